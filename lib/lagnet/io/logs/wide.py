"""A wide table: nodes by items, or items by nodes, with times in the cells."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.io.tables.choices import given_column
from lagnet.io.tables.filler import without_labels
from lagnet.io.tables.kinds import holds_times, is_row_counter, known_cells
from lagnet.io.tables.table import SAMPLE_ROWS, Table
from lagnet.io.times.column import is_missing_time
from lagnet.io.vocabulary import SERIAL_DAY, USUAL, is_date, is_time, is_total, is_zero, name_fit
from lagnet.support.messages import counted

_AXES = ("node", "item")
_CODES = re.compile(r"\b(id|code|fips|iso|icpsr|zip|ccode)$")
_YEAR = re.compile(r"(1[5-9]|20)\d\d([.,]\d*)?")


def is_wide(table: Table) -> bool:
    """Whether each row has a distinct label, and most other columns hold times but no role."""
    reading = table.reading
    if not table.names or reading.gives("time", "status") or all(map(reading.gives, _AXES)):
        return False
    names = table.names.values()
    named = {role for role in reading.roles for name in names if name_fit(name, role) >= USUAL}
    if "time" in named or named == set(_AXES):
        return False
    label, role = _label_column(table)
    others = _other_columns(table, label)
    kinds = {at: _kind(table, at) for at in others}
    timed = [at for at in others if kinds[at] != "text"]
    if len(timed) < 2 or len(timed) * 2 <= len(others):
        return False
    # One column of dates beside numbers is the time of a long table.
    if list(kinds.values()).count("date") == 1 and all(map(table.sample, timed)):
        return False
    # So are a few full columns of numbers, behind one more or an index.
    is_numeric_label = holds_times(table, label) and not name_fit(table.name(label), role)
    is_full = not any(is_missing_time(table, at).any() for at in others[:4])
    if len(others) <= 3 and is_numeric_label and is_full:
        return False
    return table.text(label).is_unique


def from_wide(table: Table) -> Table:
    """The node, item and time of each cell that holds a time."""
    reading = table.reading
    reading.refuse("a wide table", "time", "status", "zone")
    label, down = _label_column(table)
    across = "item" if down == "node" else "node"
    reading.inform(
        f"read a wide table, with the {down}s in {table.title(label)} and a column for each "
        f"{across}. If not, use {reading.flag('layout')} long."
    )
    table = without_labels(
        table, [at for at in table.others([label]) if _kind(table, at) != "text"]
    )
    columns = _timed_columns(table, label)
    missing = {at: is_missing_time(table, at) for at in columns}
    rows = {at: np.flatnonzero(~missing[at]) for at in columns if not missing[at].all()}
    texts = [at for at in columns if table.cells[at].dtype.kind not in "iufMm"]
    if zeros := sum(table.matches(at, "^0")[missing[at]].sum() for at in texts):
        reading.inform(f"took {counted(zeros, 'zero')} among the dates as no adoption.")
    if not rows:
        raise reading.error("the log is empty: its wide table holds no times.")
    long = melted(table, label, rows, table.stacked(rows).cells[0])
    long = long.without(is_missing_time(long, 2))  # the 0 of a column that has no date
    if len(long) == len(table) * len(rows):
        _check_zeros(long)
    return long if down == "node" else long.select([1, 0, 2])


def melted(table: Table, label: int, rows: dict[int, NDArray], times: pd.Series) -> Table:
    """A long table of some `rows` of each column: their `label`, its name, and `times`.

    `DataFrame.melt` would first make a row for every empty cell.
    """
    if table.labels is None:
        names = pd.Index([table.name(at) if table.names else str(at) for at in rows])
    else:
        names = table.labels[list(rows)].infer_objects()
    cells = table.cells[label].take(np.concatenate(list(rows.values()))).to_frame(0)
    cells[1] = pd.Series(names).repeat([len(some) for some in rows.values()]).set_axis(cells.index)
    cells[2] = times.set_axis(cells.index)
    return replace(table, cells=cells, names={})


def _label_column(table: Table) -> tuple[int, str]:
    """The column that labels the rows, and whether those are nodes or items."""
    for role in _AXES:
        if table.reading.gives(role):
            return given_column(table, role), role
    for at in table.columns:
        for role in _AXES:
            if name_fit(table.name(at), role) >= USUAL and (at < 2 or not holds_times(table, at)):
                return at, role
    is_second = len(table.columns) > 1 and is_row_counter(table, 0) and not holds_times(table, 1)
    at = 1 if is_second else 0
    return at, max(_AXES, key=lambda role: name_fit(table.name(at), role))


def _other_columns(table: Table, label: int) -> list[int]:
    return [at for at in table.columns if at != label and not is_row_counter(table, at)]


def _kind(table: Table, column: int) -> str:
    """What most cells of a column are: "date", "year", "number" or "text". Else it is "empty"."""
    cells = known_cells(table, column)
    times = [cell for cell in cells if is_time(cell)]
    if len(times) * 2 < len(cells):
        return "text"
    kinds = Counter(_kind_of_time(cell) for cell in times if not is_zero(cell))
    return kinds.most_common(1)[0][0] if kinds else "empty"


def _kind_of_time(cell: str) -> str:
    if is_date(cell):
        return "date"
    return "year" if _YEAR.fullmatch(cell) else "number"


def _timed_columns(table: Table, label: int) -> list[int]:
    """The columns of times, and not those of text, codes or totals."""
    kinds = {at: _kind(table, at) for at in _other_columns(table, label) if table.sample(at)}
    usual = max(("date", "year", "number"), key=list(kinds.values()).count)
    left_out = [at for at, kind in kinds.items() if _is_no_time(table, at, kind, usual)]
    totals = [at for at in kinds if is_total(table.name(at)) and at not in left_out]
    if totals and table.in_memory:
        title = table.title(totals[0])
        table.reading.warn(f"took {title} as data. If it holds totals, leave it out.")
    else:
        left_out += totals
    if left_out:
        titles = ", ".join(map(table.title, left_out))
        table.reading.warn(f"left out {titles}, as not times of adoption.")
    return [at for at in kinds if at not in left_out]


def _is_no_time(table: Table, column: int, kind: str, usual: str) -> bool:
    """Text, numbers among dates or years, or numbers with the name and the look of codes."""
    cells = known_cells(table, column)
    if kind == "text":
        return True
    if usual == "date":
        return kind in ("year", "number") and not all(re.match(SERIAL_DAY, c) for c in cells)
    is_full = len(cells) == min(len(table), SAMPLE_ROWS)
    if usual == "year" and kind == "number" and is_full:
        return True
    is_named = _CODES.search(table.plain_name(column))
    return bool(is_named) and is_full and len(set(cells)) == len(cells) and kind != "year"


def _check_zeros(table: Table) -> None:
    """In a wide table with no empty cell, 0 may stand for "never"."""
    if table.matches(2, r"^[01]([.,]0*)?$").all():
        raise table.reading.error(
            "the cells hold only 0 and 1, which say who adopted but not when.\n"
            "Put the time of each adoption in its cell, and leave the others empty."
        )
    if table.matches(2, r"^0([.,]0*)?$").any():
        table.reading.warn(
            "took each 0 as an adoption at time 0. Leave a cell empty for no adoption."
        )
