"""Tables with a column for each item: of times in a wide table, and of 0 and 1 in a panel."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.io.logs.long import node_and_time, with_all_values
from lagnet.io.tables.columns import given_column, given_columns
from lagnet.io.tables.header import without_labels
from lagnet.io.tables.kinds import YES, answers, holds_times, is_binary, is_row_counter
from lagnet.io.tables.labels import labels_of
from lagnet.io.tables.table import SAMPLE_ROWS, Table
from lagnet.io.times.column import Times, is_missing_time, parse_times
from lagnet.io.times.parts import with_joined_time
from lagnet.io.vocabulary import (
    POSSIBLE,
    SERIAL_DAY,
    USUAL,
    is_date,
    is_time,
    is_total,
    is_zero,
    name_fit,
)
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
    others = [at for at in table.columns if at != label and not is_row_counter(table, at)]
    timed = [at for at in others if _kind(table, at) != "text"]
    if len(timed) < 2 or len(timed) * 2 <= len(others):
        return False
    # One column of dates beside numbers is the time of a long table.
    if [_kind(table, at) for at in timed].count("date") == 1 and all(map(table.sample, timed)):
        return False
    # So are a few full columns of numbers, behind one more or an index.
    is_numeric_label = holds_times(table, label) and not name_fit(table.name(label), role)
    is_full = not any(is_missing_time(table, at).any() for at in others[:4])
    return not (len(others) <= 3 and is_numeric_label and is_full) and table.text(label).is_unique


def from_wide(table: Table) -> Table:
    """The node, item and time of each cell that holds a time."""
    reading = table.reading
    reading.refuse("a wide table", "time", "status", "zone")
    label, down = _label_column(table)
    reading.inform(f"read a wide table, with a row for each {down}. If not, use --layout long.")
    table = without_labels(
        table, [at for at in table.others([label]) if _kind(table, at) != "text"]
    )
    columns = _timed_columns(table, label)
    _mention_skipped(table, [label, *columns], "times of adoption")
    rows = {at: np.flatnonzero(~is_missing_time(table, at, zeros=False)) for at in columns}
    rows = {at: some for at, some in rows.items() if len(some)}
    if not rows:
        raise reading.error("the log is empty: its wide table holds no times.")
    long = _melted(table, label, rows, table.stacked(rows).cells[0])
    if (is_never := is_missing_time(long, 2)).any():
        reading.inform(f"took {counted(is_never.sum(), 'zero')} among the dates as no adoption.")
    elif len(long) == len(table) * len(rows) and long.matches(2, r"^0([.,]0*)?$").any():
        if is_binary(long, 2):
            raise reading.error("the cells hold only 0 and 1. Give the time of each adoption.")
        reading.warn("took each 0 as an adoption at time 0. Leave a cell empty for no adoption.")
    return long.without(is_never).select([0, 1, 2] if down == "node" else [1, 0, 2])


def from_panel(table: Table) -> tuple[Table, Times]:
    """Each node's first 1 in each column. The times are read from all periods together."""
    reading = table.reading
    reading.refuse("a panel", "item", "status", "split", "zone")
    table = with_joined_time(table)
    node, time = node_and_time(table.without_columns(_without_role(table)))
    table = with_all_values(without_labels(table, [time]), {"node": node, "time": time})
    items = [at for at in table.others([node, time]) if is_binary(table, at)]
    items = [at for at in items if not is_total(table.name(at))]
    _mention_skipped(table, [node, time, *items], "items, which have only 0 and 1")
    nodes = labels_of(table, node).codes
    times = parse_times(table, time)
    since = pd.Series(times.since)
    firsts = {}
    for at in items:
        says_yes = answers(table, at) == YES
        firsts[at] = since[says_yes].groupby(nodes[says_yes]).idxmin().to_numpy(int)
    rows = np.concatenate([[], *firsts.values()]).astype(int)
    if not len(rows):
        raise reading.error("a panel needs a column of 0 and 1 for each item, and some 1 in it.")
    if from_start := (since == since.groupby(nodes).transform("min")).iloc[rows].sum():
        reading.warn(
            f"counted {counted(from_start, 'cell')} with a 1 in the node's first period as adopted "
            "then, although the adoption may be older."
        )
    earliest = float(times.since[rows].min())
    times = times._replace(since=times.since[rows] - earliest, origin=times.origin + earliest)
    return _melted(table, node, firsts, table.cells[time].take(rows)), times


def _melted(table: Table, label: int, rows: dict[int, NDArray], times: pd.Series) -> Table:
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


def _mention_skipped(table: Table, used: list[int], what: str) -> None:
    if skipped := [at for at in table.others(used) if not is_row_counter(table, at)]:
        table.reading.warn(f"left out {', '.join(map(table.title, skipped))}, as not {what}.")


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


def _kind(table: Table, column: int) -> str:
    """What a column holds: "text", "date", "year" or "number", or "" if only zeros or nothing."""
    known = table.known(column)
    times = [cell for cell in known if is_time(cell)]
    if len(times) * 2 < len(known):
        return "text"
    if any(map(is_date, times)):
        return "date"
    times = [cell for cell in times if not is_zero(cell)]
    if not times:
        return ""
    return "year" if sum(bool(_YEAR.fullmatch(c)) for c in times) * 2 > len(times) else "number"


def _timed_columns(table: Table, label: int) -> list[int]:
    """The columns of times, and not those of text, totals, or codes beside dates or years."""
    kinds = {at: _kind(table, at) for at in table.others([label]) if not is_row_counter(table, at)}
    usual = max(("date", "year", "number"), key=list(kinds.values()).count)
    found = []
    for at, kind in kinds.items():
        cells = table.known(at)
        is_full = len(cells) == min(len(table), SAMPLE_ROWS)
        is_named = _CODES.search(table.plain_name(at)) and len(set(cells)) == len(cells)
        if usual == "date":
            is_code = kind not in ("date", "") and not all(re.match(SERIAL_DAY, c) for c in cells)
        else:
            is_code = kind == "number" and is_full and bool(is_named or usual == "year")
        is_sum = is_total(table.name(at)) and not table.in_memory
        if kind != "text" and not is_code and not is_sum:
            found.append(at)
    return found


def _without_role(table: Table) -> list[int]:
    """The columns of a panel that are neither node nor time. Two periods may be called 0 and 1."""
    given = given_columns(table)
    free = [at for at in table.columns if at not in given.values()]
    unfit = [at for at in free if is_total(table.name(at)) or is_binary(table, at)]
    others = [table.name(at) for at in free if at not in unfit]
    for role, least in ("node", USUAL), ("time", POSSIBLE):
        if role not in given and not any(name_fit(name, role) for name in others):
            unfit = [at for at in unfit if name_fit(table.name(at), role) < least]
    return unfit
