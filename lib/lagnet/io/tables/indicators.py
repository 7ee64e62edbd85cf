"""Columns of 0 and 1 that say which rows are adoptions, or which pairs are edges."""

import re
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.io.tables.cells import matching, nfkc
from lagnet.io.tables.choices import given_column, given_columns
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import MISSING, NO, YES, ZERO


class Answers(NamedTuple):
    """What each row of a column says. A missing value is none of these."""

    yes: NDArray[np.bool_]
    no: NDArray[np.bool_]
    other: NDArray[np.bool_]

    @classmethod
    def of(cls, table: Table, column: int) -> Self:
        codes, spellings = pd.factorize(table.text(column))
        cells = nfkc(spellings.to_series())
        yes = matching(cells, YES)
        no = matching(cells, NO) | matching(cells, ZERO)
        other = ~(yes | no | matching(cells, MISSING))
        return cls(yes[codes], no[codes], other[codes])

    @property
    def is_binary(self) -> bool:
        return bool((self.yes | self.no).any() and not self.other.any())

    @property
    def is_indicator(self) -> bool:
        return bool(self.yes.any() and not self.yes.all() and not self.other.any())


def is_indicator(table: Table, column: int) -> bool:
    """Whether a column holds both 0 and 1, and no more. Its first cells rule out most quickly."""
    return len(set(table.sample(column))) <= 6 and Answers.of(table, column).is_indicator


def indicators_among(table: Table, columns: list[int], option: str) -> dict[int, NDArray[np.bool_]]:
    """The rows that say yes, in each of `columns` that holds 0 and 1."""
    found = {}
    for column in columns:
        answers = Answers.of(table, column)
        if answers.is_indicator:
            found[column] = answers.yes
        elif answers.yes.any() and answers.no.any():
            table.reading.warn(
                f"kept the rows with {table.title(column)} 0, as that column also holds "
                f"{table.first(answers.other, column)} ({table.place(int(answers.other.argmax()))})"
                f". Make it 0 and 1 to drop them, or add {table.reading.flag(option)} none."
            )
    return found


def given_indicator(table: Table, option: str) -> tuple[int, NDArray[np.bool_]]:
    """The column that an option names, and its rows that say yes."""
    column = given_column(table, option)
    answers = Answers.of(table, column)
    if answers.other.any():
        raise table.error(
            answers.other,
            f"{table.title(column)} holds {table.first(answers.other, column)}, but "
            f"{table.reading.flag(option)} needs a column of 0 and 1, or of false and true.",
        )
    return column, answers.yes


def columns_called(table: Table, pattern: str) -> list[int]:
    """Those whose name, as plain words, fits `pattern`, and which were given no role."""
    taken = given_columns(table).values()
    named = [at for at in table.columns if re.fullmatch(pattern, table.plain_name(at))]
    return [at for at in named if at not in taken]
