"""A long table: a row for each adoption, with any number of other columns."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from lagnet.io.logs.censoring import status_columns, without_censored, without_late
from lagnet.io.logs.checks import doubtful_columns
from lagnet.io.logs.episodes import STREAM
from lagnet.io.tables.cells import TEXT, replaced
from lagnet.io.tables.choices import given_columns
from lagnet.io.tables.columns import choose_columns
from lagnet.io.tables.filler import without_labels
from lagnet.io.tables.kinds import is_row_counter
from lagnet.io.tables.lists import given_separator, holds_lists, one_on_each_row, split
from lagnet.io.tables.table import Table
from lagnet.io.times.column import is_missing_time
from lagnet.io.times.parts import with_joined_time
from lagnet.io.times.zone_column import with_zones
from lagnet.io.vocabulary import LITERAL, POSSIBLE, USUAL, is_date, name_fit


def from_long(table: Table) -> Table:
    """The columns of the node, the item and the time, and then those that the last check needs."""
    is_stream = table.reading.cuts_episodes and table.reading.options.get("item") == "none"
    if is_stream:
        table = table.with_options(item=None)
    names_time = table.reading.gives("time")
    statuses = status_columns(table)
    table = with_joined_time(without_censored(table, statuses))
    if is_stream or _lacks_item(table):
        node, time = node_and_time(table)
        if table.reading.cuts_episodes and not is_stream:
            _mention_possible_item(table, [node, time])
        item = max(table.columns) + 1
        table = table.with_column(item, _made_up_items(table))
    else:
        node, item, time = choose_columns(table)
    columns = [node, item, time]
    is_time_settled = names_time or name_fit(table.name(time), "time") == LITERAL
    statuses = [at for at in statuses if at in table.columns and at not in columns]
    table = without_labels(_with_lists_paired(table, columns, statuses), [time])
    table = with_all_values(table, {"node": node, "item": item, "time": time})
    table = without_late(with_zones(table, time, columns), node, item, time)
    return table.select(columns + doubtful_columns(table, columns, is_time_settled=is_time_settled))


def node_and_time(table: Table) -> list[int]:
    """The columns of these two, in a table that has none for the item."""
    return choose_columns(replace(table, reading=replace(table.reading, roles=("node", "time"))))


def with_all_values(table: Table, columns: Mapping[str, int]) -> Table:
    """The rows that have a value for each of the roles in `columns`."""
    for role, column in columns.items():
        missing = is_missing_time(table, column) if role == "time" else table.is_empty(column)
        if missing.all():
            raise table.reading.error(
                f"the log is empty: no row has a value for the {role}. "
                f"Choose another column with {table.reading.flag(role)}."
            )
        table = table.without(missing, f"with no {role}")
    return table


def _lacks_item(table: Table) -> bool:
    """Whether no column is the item, where episodes or a row's lists can stand for it."""
    given = given_columns(table)
    cuts = table.reading.cuts_episodes
    filled = table.others([])
    if "item" in given:
        return False
    if not cuts:
        times = [at for at in filled if at == given.get("time") or name_fit(table.name(at), "time")]
        if not any(holds_lists(table, at) for at in times):
            return False
        if sum(holds_lists(table, at) for at in filled) < 2:
            return False
    if len(filled) < 3:
        return True
    if len(filled) == 3 and not (cuts and table.names):
        return False
    # Among the many columns of a server's log, one called "message" or "url" is no item.
    least = USUAL if cuts and len(filled) > 3 else POSSIBLE
    return all(name_fit(table.name(at), "item") < least for at in table.others(given.values()))


def _mention_possible_item(table: Table, used: list[int]) -> None:
    varied = [at for at in table.others(used) if len(set(table.sample(at))) > 1]
    others = [at for at in varied if not is_row_counter(table, at)]
    likely = [at for at in others if len(others) == 1 or name_fit(table.name(at), "item")]
    if likely:
        table.reading.warn(
            f"took no column as the item. If {table.title(likely[0])} is, use --item. "
            "If not, add --item none."
        )


def _made_up_items(table: Table) -> pd.Series:
    """One item for all rows if that is to be cut, and else the row's number."""
    if table.reading.cuts_episodes:
        return pd.Series(STREAM, table.cells.index, TEXT)
    table.reading.inform(f"took each {table.counts} as one item.")
    return pd.Series(np.arange(len(table)) + 1)


def _with_lists_paired(table: Table, columns: list[int], statuses: list[int]) -> Table:
    """A row for each element of a list of times, with the same element of the other lists."""
    time = columns[2]
    # Only among times can a tuple, or PostgreSQL's {1,2}, be told from an id.
    brackets = {(cell[0], cell[-1]) for cell in table.sample(time)}
    if brackets in ({("(", ")")}, {("{", "}")}):
        opening, closing = brackets.pop()
        square = {rf"^\{opening}(.*)\{closing}$": r"[\1]"}
        for at in columns + statuses:
            table = table.with_column(at, replaced(table.text(at), square))
    paired = _paired_with(table, time, columns + statuses)
    if not paired:
        return table
    titles = " and ".join(map(table.title, paired))
    table.reading.inform(f"took the lists in {titles} element by element.")
    table = one_on_each_row(table, paired, given_separator(table.reading))
    return without_censored(table, [at for at in statuses if at in paired])


def _paired_with(table: Table, time: int, columns: list[int]) -> list[int]:
    """The columns whose lists go with a list of times. So do cells that `split` cuts alike."""
    if holds_lists(table, time):
        return [at for at in columns if holds_lists(table, at)]
    separator = given_separator(table.reading)
    if separator is None:
        return []
    sizes = {at: [len(split(cell, separator)) for cell in table.sample(at)] for at in columns}
    alike = [at for at in columns if sizes[at] == sizes[time]]
    is_date_and_clock = all(map(is_date, table.sample(time))) and len(set(sizes[time])) == 1
    is_list = max(sizes[time], default=0) > 1 and not is_date_and_clock
    return alike if is_list and len(alike) > 1 else []
