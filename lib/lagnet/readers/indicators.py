"""Columns of 0 and 1 that say which rows count: an adoption's status, and a pair's tie."""

import re

import numpy as np
from numpy.typing import NDArray

from lagnet.readers.columns import given_column
from lagnet.readers.reading import quoted
from lagnet.readers.table import Table
from lagnet.readers.vocabulary import MISSING, is_missing, words

_YES, _NO = r"(?i)^(1([.,]0*)?|true|t|yes|y)$", r"(?i)^(0([.,]0*)?|false|f|no|n)$"


def indicator(table: Table, column: int) -> NDArray[np.bool_] | None:
    """The rows that say yes, if the others say no or nothing, and there are some of each."""
    if not all(
        re.match(_YES, c) or re.match(_NO, c) or is_missing(c) for c in table.sample(column)
    ):
        return None
    yes = table.matches(column, _YES)
    return yes if 0 < yes.sum() < len(yes) and (yes | _says_no(table, column)).all() else None


def given_indicator(table: Table, option: str) -> tuple[int, NDArray[np.bool_]]:
    """The column that an option names, and its rows that say yes."""
    column = given_column(table, option)
    yes = table.matches(column, _YES)
    if (other := ~yes & ~_says_no(table, column)).any():
        row = int(other.argmax())
        raise table.error(
            row,
            f"{table.title(column)} holds {quoted(table.cell(row, column))}, but "
            f"{table.reading.flag(option)} needs a column of 0 and 1, or of false and true.",
        )
    return column, yes


def columns_called(table: Table, pattern: str) -> list[int]:
    """Those whose name, as plain words, fits `pattern`, and which were given no role."""
    reading = table.reading
    taken = [given_column(table, role) for role in reading.roles if role in reading.options]
    names = enumerate(" ".join(words(name)) for name in table.names or ())
    return [at for at, name in names if re.fullmatch(pattern, name) and at not in taken]


def _says_no(table: Table, column: int) -> NDArray[np.bool_]:
    return table.matches(column, _NO) | table.matches(column, MISSING)
