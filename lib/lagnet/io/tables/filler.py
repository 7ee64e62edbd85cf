"""Rows of a file that hold no data: empty ones, repeated headers, labels and totals."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lagnet.io.reading import quoted
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import is_missing, is_time, is_total

_MOST_LABEL_ROWS = 5


def without_filler(table: Table) -> Table:
    """Drop empty rows, and the copies of the header that joining files leaves."""
    if table.in_memory:
        return table
    table = table.without(_rows_equal_to(table, {}))
    if any(table.names.values()):
        return table.without(_rows_equal_to(table, table.names), "repeating the header")
    return table


def without_labels(table: Table, numeric: Sequence[int]) -> Table:
    """Drop the rows of units or descriptions that stand between the header and the numbers."""
    if table.in_memory or not any(table.names.values()):
        return table
    for row in range(min(len(table), _MOST_LABEL_ROWS + 1)):
        cells = [table.cell(row, at) for at in numeric]
        filled = [cell for cell in cells if not is_missing(cell)]
        # A lone cell with a digit, such as "about 2", is more likely a broken number.
        is_broken = len(filled) == 1 and re.search(r"\d", filled[0])
        if not filled or is_broken or any(map(is_time, filled)):
            return table.without(np.arange(len(table)) < row, "of units or labels below the header")
    return table


def without_total(table: Table) -> Table:
    """Drop a last row labelled as a total, unless that label also occurs in another row."""
    last = len(table) - 1
    column = next((at for at in table.columns if table.cell(last, at)), table.columns[0])
    label = table.cell(last, column)
    if last == 0 or not is_total(label) or (table.text(column) == label).sum() > 1:
        return table
    if table.in_memory:
        table.reading.warn(
            f"took {table.place(last)} ({quoted(label)}) as data. If it holds totals, leave it out."
        )
        return table
    return table.without(np.arange(len(table)) == last, "of totals")


def _rows_equal_to(table: Table, cells: dict[int, str]) -> NDArray[np.bool_]:
    equal = np.ones(len(table), dtype=bool)
    for column in table.columns:
        if equal.any():
            equal &= (table.text(column) == cells.get(column, "")).to_numpy(bool)
    return equal
