"""A panel: a row for each node and period, and a column of 0 and 1 for each item."""

import numpy as np
import pandas as pd

from lagnet.io.logs.long import node_and_time, with_all_values
from lagnet.io.logs.wide import melted
from lagnet.io.tables.choices import given_columns
from lagnet.io.tables.filler import without_labels
from lagnet.io.tables.indicators import Answers
from lagnet.io.tables.kinds import is_row_counter
from lagnet.io.tables.labels import labels_of
from lagnet.io.tables.table import Table
from lagnet.io.times.column import Times, parse_times
from lagnet.io.times.parts import with_joined_time
from lagnet.io.vocabulary import POSSIBLE, USUAL, is_total, name_fit
from lagnet.support.messages import counted


def from_panel(table: Table) -> tuple[Table, Times]:
    """Each node's first 1 in each column. The times are read from all periods together."""
    reading = table.reading
    reading.refuse("a panel", "item", "status", "split", "zone")
    table = with_joined_time(table)
    node, time = node_and_time(table.without_columns(_without_role(table)))
    table = with_all_values(without_labels(table, [time]), {"node": node, "time": time})
    items = [at for at in table.others([node, time]) if _is_item(table, at)]
    if not items:
        raise reading.error("a panel needs a column of 0 and 1 for each item, and this has none.")
    _mention_skipped(table, [node, time, *items])
    nodes = labels_of(table, node).codes
    times = parse_times(table, time)
    since = pd.Series(times.since)
    firsts = {}
    for at in items:
        yes = Answers.of(table, at).yes
        firsts[at] = since[yes].groupby(nodes[yes]).idxmin().to_numpy(int)
    rows = np.concatenate(list(firsts.values()))
    if not len(rows):
        raise reading.error("the log is empty: no cell of the panel is 1.")
    is_first_period = (since == since.groupby(nodes).transform("min")).to_numpy()
    if from_start := is_first_period[rows].sum():
        reading.warn(
            f"counted {counted(from_start, 'cell')} with a 1 in the node's first period as adopted "
            "then, although the adoption may be older."
        )
    long = melted(table, node, firsts, table.cells[time].take(rows)).with_options(split="none")
    earliest = float(times.since[rows].min())
    return long, times._replace(since=times.since[rows] - earliest, origin=times.origin + earliest)


def _is_item(table: Table, column: int) -> bool:
    return not is_total(table.name(column)) and Answers.of(table, column).is_binary


def _without_role(table: Table) -> list[int]:
    """The columns that are neither the node nor the time. Two periods may be numbered 0 and 1."""
    given = given_columns(table)
    free = [at for at in table.columns if at not in given.values()]
    unfit = [at for at in free if is_total(table.name(at)) or _is_item(table, at)]
    others = [table.name(at) for at in free if at not in unfit]
    for role, least in ("node", USUAL), ("time", POSSIBLE):
        if role not in given and not any(name_fit(name, role) for name in others):
            unfit = [at for at in unfit if name_fit(table.name(at), role) < least]
    return unfit


def _mention_skipped(table: Table, used: list[int]) -> None:
    skipped = [at for at in table.others(used) if not is_row_counter(table, at)]
    if skipped:
        titles = ", ".join(_with_odd_cell(table, at) for at in skipped)
        table.reading.warn(f"skipped {titles}. An item's column has only 0 and 1.")


def _with_odd_cell(table: Table, column: int) -> str:
    """A column's title, and its first other cell if nearly all are 0 or 1."""
    other = Answers.of(table, column).other
    if not 0 < other.mean() <= 0.1:
        return table.title(column)
    place = table.place(int(other.argmax()))
    return f"{table.title(column)} ({place} has {table.first(other, column)})"
