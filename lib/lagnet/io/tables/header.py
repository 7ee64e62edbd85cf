"""The rows of a file that hold no data: titles, headers, units, totals and empty ones."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from lagnet.io.reading import Reading
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import USUAL, is_missing, is_time, is_total, name_fit, roles_named
from lagnet.support.messages import counted

_MOST_TITLE_ROWS = 50
_MOST_LABEL_ROWS = 5


def commonest(numbers: Iterable[int]) -> int:
    """The most frequent number, the largest of several, or 0 of none."""
    counts = Counter(numbers)
    return max(counts, key=lambda number: (counts[number], number), default=0)


def extent(cells: list[str]) -> int:
    """The number of cells up to the last that holds something."""
    return next((n for n in range(len(cells), 0, -1) if cells[n - 1].strip()), 0)


def most_roles_named(rows: list[list[str]], reading: Reading) -> int:
    return max((roles_named(row, reading) for row in rows[:_MOST_TITLE_ROWS]), default=0)


def split_header(sample: dict[int, list[str]], reading: Reading) -> tuple[list[str], dict]:
    """The names of the columns, if the first rows give them, and the rows below by their lines."""
    rows = [[cell.strip() for cell in row] for row in sample.values()]
    if not rows:
        return [], {}
    least = min(reading.least_columns, commonest(map(extent, rows)))
    first = next(at for at, row in enumerate(rows) if extent(row) >= least)
    wanted = reading.options.get("header", reading.options.get("layout") == "panel" or None)
    header = None if wanted is False else _header_row(rows, first, reading)
    if header is None and wanted:
        header = first
    top = first if header is None else header
    if top:
        may_be_data = sum(extent(row) == extent(rows[top]) for row in rows[:top]) > 1
        notify = reading.warn if may_be_data or header is None else reading.inform
        notify(f"skipped {counted(top, 'row')} above the table.")
    numbered = list(sample.items())
    return ([], dict(numbered[top:])) if header is None else (rows[top], dict(numbered[top + 1 :]))


def without_filler(table: Table) -> Table:
    """Drop empty rows, and the copies of the header that joining files leaves."""
    if table.in_memory:
        return table
    for cells, reason in ({}, None), (table.names, "repeating the header"):
        is_equal = np.ones(len(table), dtype=bool)
        for at in table.columns:
            if is_equal.any():
                is_equal &= (table.text(at) == cells.get(at, "")).to_numpy(bool)
        table = table.without(is_equal, reason)
    return table


def without_labels(table: Table, numeric: list[int]) -> Table:
    """Drop the rows of units or descriptions that stand between the header and the numbers."""
    if table.in_memory or not any(table.names.values()):
        return table
    for row in range(min(len(table), _MOST_LABEL_ROWS + 1)):
        filled = [cell for at in numeric if not is_missing(cell := table.cell(row, at))]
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
        table.reading.warn(f"took the last row ({label!r}) as data. Leave out a row of totals.")
        return table
    return table.without(np.arange(len(table)) == last, "of totals")


def _header_row(rows: list[list[str]], first: int, reading: Reading) -> int | None:
    named = [roles_named(row, reading) for row in rows[:_MOST_TITLE_ROWS]]
    heads_grid = _heads_a_grid(rows[first], rows[first + 1 :], reading)
    # The rows of labels in a wide table may hold words such as "name" and "date".
    is_full = all(rows[first][1 : extent(rows[first])])
    if max(named) >= (len(reading.roles) if heads_grid and is_full else 2):
        return named.index(max(named))
    if heads_grid:
        return first
    # A row of unknown names is a header if it is above a column of numbers, dates or records.
    data = next((at for at in range(first, len(named)) if any(map(_is_value, rows[at]))), first)
    above = rows[data - 1]
    below = rows[data:]
    if data == first or any(cell in row for row in below for cell in above[:9] if cell):
        return None
    for column, name in enumerate(above):
        cells = [row[column] for row in below if column < len(row) and not is_missing(row[column])]
        if not is_missing(name) and sum(map(_is_value, cells)) > 0.8 * len(cells):
            return data - 1
    return None


def _is_value(cell: str) -> bool:
    return is_time(cell) or cell.removeprefix("[").startswith(('{"', "{'"))


def _heads_a_grid(row: list[str], below: list[list[str]], reading: Reading) -> bool:
    """Whether `row` heads a wide table or a matrix: its first cell is empty or names an axis."""
    labels = [cells[0] for cells in below]
    corner = not row[0] or any(name_fit(row[0], role) >= USUAL for role in ("node", "item"))
    distinct = len({row[0], *labels}) > len(labels) and len(set(row)) >= extent(row)
    return corner and (distinct or reading.options.get("layout") == "wide") and extent(row) > 2
