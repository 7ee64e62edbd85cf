"""Cells that hold several values, such as the hashtags of a post."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from lagnet.io.reading import SPELLED_MARKS, Reading
from lagnet.io.tables.cells import TEXT, as_text, matching
from lagnet.io.tables.frames import plain_cells
from lagnet.io.tables.nested import nested_value
from lagnet.io.tables.table import Table
from lagnet.support.messages import LagnetError, counted

#: How a list looks from outside. "[deleted]", "[[Page]]" and "{4f-2a}" are ids.
_LIST = (
    r"""(?s)^(\[\s*\]|\[\s*(u?["']|-?\d|\{|\[\s*["'\d{]|[\w.]+\(|null|None|nan|NaN).*\]"""
    r"""|\{\s*("[^"]*"|'[^']*')\s*(,.*)?\}|c\((".*|.*,.*)\)|set\(\)|character\(0\))$"""
)
_FOOTNOTE = r"^\[\d+\]$"
_OPENINGS = ("[", "{", "c(")


def holds_lists(table: Table, column: int) -> bool:
    """Whether any cell of a column is a list. One such as "[1]" is not enough to tell."""
    if table.cells[column].dtype.kind in "iufMm":
        return False
    text = table.text(column)
    if not text.str.startswith(_OPENINGS).any():
        return False
    if matching(text, rf"{_FOOTNOTE}|^$").all() or _are_bare_lists(text):
        return True
    likely = text[matching(text, _LIST) & ~matching(text, _FOOTNOTE)]
    return any(isinstance(nested_value(cell), list) for cell in likely.drop_duplicates())


def one_on_each_row(table: Table, columns: list[int], separator: str | None = None) -> Table:
    """A row for each element of the lists in `columns`, which are paired in order.

    An empty list leaves a row with an empty cell. Other cells are split at `separator`, if any.
    """
    lists = {at: _lists(table, at, separator) for at in columns}
    lengths = {at: cells.map(len).to_numpy() for at, cells in lists.items()}
    first = columns[0]
    for at in columns:
        if (unequal := lengths[at] != lengths[first]).any():
            raise table.error(
                unequal,
                f"{table.title(first)} has {counted(lengths[first][unequal][0], 'element')}, but "
                f"{table.title(at)} has {lengths[at][unequal][0]:,}. Lists are paired in order, "
                "so make them equally long.",
            )
        table = table.with_column(at, lists[at])
    table = replace(table, cells=table.cells.explode(columns))
    for at in columns:
        table = table.with_column(at, as_column(table.cells[at], table))
    return table


def as_column(values: pd.Series, table: Table) -> pd.Series:
    """Elements or fields as a column of `table`: in their own type if it is in memory."""
    values = plain_cells(values)
    if not table.in_memory:
        return as_text(values)
    # Beside a missing value, whole numbers would become floats and lose digits.
    is_uniform = pd.api.types.infer_dtype(values, skipna=False) in ("integer", "string")
    return values.infer_objects() if is_uniform else values


def given_separator(reading: Reading) -> str | None:
    """What the option `split` says stands between the items of a cell."""
    given = reading.options.get("split", "none")
    if not (isinstance(given, str) and given):
        raise LagnetError(f"{reading.flag('split')} takes a character such as ; or space, or none.")
    return None if given == "none" else SPELLED_MARKS.get(given.lower(), given)


def split(cell: str, separator: str | None) -> list[str]:
    parts = cell.split(separator) if separator else [cell]
    return [part for part in parts if part.strip()]


def _lists(table: Table, column: int, separator: str | None) -> pd.Series:
    codes, spellings = pd.factorize(table.text(column))
    text = pd.Series(spellings, dtype=TEXT)
    are_bare = _are_bare_lists(text)
    lists: list[Any] = []
    for cell, is_list in zip(text.tolist(), matching(text, _LIST), strict=True):
        if is_list:
            lists.append(nested_value(cell))
        elif are_bare:
            lists.append(split(cell[1:-1], ","))
        else:
            lists.append(split(cell, separator))
    is_wrong = np.array([not _is_flat_list(one) for one in lists])
    if is_wrong.any():
        raise table.error(
            is_wrong[codes],
            f"{table.title(column)} holds a list of lists, or a broken one. "
            "Make it a list of ids or of records.",
        )
    return pd.Series(lists, dtype=object).take(codes)


def _is_flat_list(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(element, list) for element in value)


def _are_bare_lists(text: pd.Series) -> bool:
    """Spark writes [a, b]. Since "[deleted]" is an id, all cells must be written that way."""
    return bool(matching(text, r"(?s)^(\[.*\])?$").all() and matching(text, r",|^\[\]$").any())
