"""A long table: a row for each adoption, with any number of other columns."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lagnet.io.logs.censoring import without_censored
from lagnet.io.tables.columns import choose_columns, given_column
from lagnet.io.tables.table import Table
from lagnet.io.times.column import is_missing_time
from lagnet.io.vocabulary import USUAL, is_date, is_missing, name_fit, words
from lagnet.support.messages import notices

_CLOCK = re.compile(r"(?i)\d\d?:\d\d(:[\d.,]+)? ?([ap]\.?m\.?)? ?(z|[-+][\d:]+)?")
_MIDNIGHT = r"[T ]00:00:00(\.0+)?$"


def from_long(table: Table) -> Table:
    """The columns of the node, the item and the time."""
    table = without_censored(table)
    if parts := _date_and_clock(table):
        table = _with_joined_time(table, parts, " ")
    elif parts := _year_month_day(table):
        table = _with_joined_time(table, parts, "-")
    return _without_units(table.select(choose_columns(table, parts[0] if parts else None)))


def _date_and_clock(table: Table) -> list[int]:
    """The one column of days and the one of clock times, if there are such."""
    days, clocks = [], []
    for at in range(len(table.columns)):
        cells = [re.sub(_MIDNIGHT, "", c) for c in table.sample(at)[:20] if not is_missing(c)]
        if cells and all(is_date(cell) and ":" not in cell for cell in cells):
            days.append(at)
        elif cells and all(map(_CLOCK.fullmatch, cells)):
            clocks.append(at)
    if "time" in table.reading.options:  # naming the column of days asks for days alone
        clocks = [at for at in clocks if at == given_column(table, "time")]
    elif table.names:
        clocks = [at for at in clocks if name_fit(table.name(at), "time")]
    return days + clocks if len(days) == len(clocks) == 1 else []


def _year_month_day(table: Table) -> list[int]:
    names = [" ".join(words(name)) for name in table.names or ()]
    other_times = [name for name in names if name_fit(name, "time") >= USUAL and name != "year"]
    if other_times or "time" in table.reading.options or not {"year", "month"} <= {*names}:
        return []
    return [names.index(part) for part in ("year", "month", "day") if part in names]


def _with_joined_time(table: Table, parts: list[int], separator: str) -> Table:
    """Join the columns `parts` into the first of them. The time is null if any part is missing."""
    titles = " and ".join(map(table.title, parts))
    notices.info("%s: joined %s into one time.", table.reading.name, titles)
    texts = [pc.if_else(is_missing_time(table, at), None, table.text(at)) for at in parts]
    texts[0] = pc.replace_substring_regex(texts[0], _MIDNIGHT, "")
    columns = list(table.columns)
    columns[parts[0]] = pc.binary_join_element_wise(*texts, separator)
    for at in parts[1:]:  # so that they are not chosen for another role
        columns[at] = pa.chunked_array([pa.nulls(len(table), pa.string())])
    return replace(table, columns=columns)


def _without_units(table: Table) -> Table:
    """Drop a row of units or of descriptions right below the header."""
    if table.in_memory or len(table) < 2 or not any(table.names or ()):
        return table
    time = table.cell(0, 2)
    if re.search(r"\d", time) or is_missing(time) or not re.search(r"\d", table.cell(1, 2)):
        return table
    return table.without(np.arange(len(table)) == 0, "of units below the header")
