"""Where a table starts below its titles, and whether its first row names the columns."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from lagnet.io.reading import Reading
from lagnet.io.vocabulary import USUAL, is_missing, is_time, name_fit, roles_named
from lagnet.support.messages import counted

_MOST_TITLE_ROWS = 50


class Row(NamedTuple):
    number: int
    cells: list[str]


def commonest(numbers: Iterable[int]) -> int:
    """The most frequent number, the largest of several, or 0 of none."""
    counts = Counter(numbers)
    return max(counts, key=lambda number: (counts[number], number), default=0)


def extent(cells: list[str]) -> int:
    """The number of cells up to the last that holds something."""
    return next((n for n in range(len(cells), 0, -1) if cells[n - 1].strip()), 0)


def most_roles_named(sample: list[Row], reading: Reading) -> int:
    rows = ([cell.strip() for cell in row.cells] for row in sample[:_MOST_TITLE_ROWS])
    return max((roles_named(row, reading) for row in rows), default=0)


def split_header(sample: list[Row], reading: Reading) -> tuple[list[str], list[Row]]:
    """The names of the columns, if the first rows of a table give them, and the rows below."""
    rows = [[cell.strip() for cell in row.cells] for row in sample]
    if not rows:
        return [], []
    least = min(reading.least_columns, commonest(map(extent, rows)))
    first = next((at for at, row in enumerate(rows) if extent(row) >= least), 0)
    wanted = reading.options.get("header")
    header = None if wanted is False else _header_row(rows, first, reading)
    is_panel = reading.options.get("layout") == "panel"
    if header is None and (wanted or (wanted is None and is_panel)):
        header = first
    if header is None:
        if first:
            reading.warn(f"skipped {counted(first, 'row')} above the table.")
        return [], sample[first:]
    if header:
        may_be_data = sum(extent(row) == extent(rows[header]) for row in rows[:header]) > 1
        notify = reading.warn if may_be_data else reading.inform
        notify(f"skipped {counted(header, 'row')} above the header.")
    return rows[header], sample[header + 1 :]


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
