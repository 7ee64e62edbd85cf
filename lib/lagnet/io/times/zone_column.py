"""A column that gives the time zone of each row."""

import re

import pandas as pd

from lagnet.io.tables.cells import TEXT, as_text, matching, replaced
from lagnet.io.tables.choices import given_column
from lagnet.io.tables.kinds import known_cells
from lagnet.io.tables.table import Table
from lagnet.io.times.dates import by_format, split_dates
from lagnet.io.times.zones import parse_zone

_ZONE_NAME = re.compile(r"\b(tz|(time ?|zeit)zone|(utc|gmt|time) ?offset)\b")
#: Hours such as 5.5, and the same as an offset.
_HOURS = {r"^(\d)": r"+\1", r"\.0*$": "", r"\.50*$": ":30", r"\.75$": ":45"}


def with_zones(table: Table, time: int, taken: list[int]) -> Table:
    """The table with each row's zone after its time, if an option names a column of zones."""
    reading = table.reading
    if not reading.gives("zone"):
        _refuse_unused_zones(table, time, taken)
    if reading.options.get("zone", "none") == "none":
        return table
    column = given_column(table, "zone")
    if reading.gives("time_format") and (dates := by_format(table, table.text(time))) is not None:
        table = table.with_column(time, as_text(dates)).with_options(time_format=None)
    if not _holds_local_times(table, time):
        reading.refuse("times that have a zone, or no clock", "zone")
        return table
    if (unclear := table.matches(column, r"^[-+]?\d{3}(\.0*)?$")).any():
        cell = table.first(unclear, column)
        raise table.error(unclear, f"the offset {cell} has no clear unit. Write it like +01:00.")
    text = table.text(time)
    text = text.where(matching(text, r"\d[:.h]\d\d|(?i:[ap]m)"), text + " 00:00")
    return table.with_column(time, text + " " + replaced(table.text(column), _HOURS))


def _refuse_unused_zones(table: Table, time: int, taken: list[int]) -> None:
    """The times may be local to these zones, or all in UTC. Only the user knows which."""
    flag = table.reading.flag("zone")
    for column in table.others(taken):
        if not _holds_zones(table, column) or table.text(column).nunique() < 2:
            continue
        spelling = str(table.reading.options.get("time_format", "")).lower()
        if _holds_local_times(table, time) or ("%h" in spelling and "%z" not in spelling):
            raise table.reading.error(
                f"{table.title(column)} holds time zones, and {table.title(time)} has none.\n"
                f"If the times are local, add {flag} {table.name(column) or column + 1!r}. "
                f"If all are on one clock, add {flag} 'none'."
            )


def _holds_zones(table: Table, column: int) -> bool:
    cells = set(known_cells(table, column))
    name = table.plain_name(column)
    if _ZONE_NAME.search(name):
        return True
    if "offset" in name and all(re.fullmatch(r"[-+]?(1[0-4]|\d)(\.\d+)?", c) for c in cells):
        return True
    return bool(cells) and all(
        re.search(r"[A-Z:]|^[-+]0", c) and parse_zone(c, cells) for c in cells
    )


def _holds_local_times(table: Table, time: int) -> bool:
    parts = split_dates(pd.Series(known_cells(table, time), dtype=TEXT))
    return bool((parts["hour"] != "").any() and (parts["zone"] == "").all())
