"""A time in several columns: a date beside a clock, or a year, a month and a day."""

import re

import pandas as pd

from lagnet.io.tables.cells import replaced
from lagnet.io.tables.choices import given_columns
from lagnet.io.tables.kinds import known_cells
from lagnet.io.tables.table import Table
from lagnet.io.times.column import is_missing_time
from lagnet.io.vocabulary import USUAL, is_date, name_fit, words

_AFTER_CLOCK = r" ?([ap]\.?m\.?)? ?(z|[-+][\d:]+|[a-z]{3,4})?"
_CLOCK = re.compile(rf"(?i)\d\d?:\d\d(:[\d.,]+)?{_AFTER_CLOCK}")
#: 22.40, 22.40.05, 2240 and 224005, with or without their zeros. Most could be plain numbers.
_DOTTED = r"([01]?\d|2[0-3])(\.[0-5]\d?){0,2}"
_PACKED = r"(([01]?\d|2[0-3])[0-5]\d|[0-5]?\d)?[0-5]\d"
_WITHOUT_COLONS = re.compile(rf"(?i)({_DOTTED}|{_PACKED})([.,](0|\d{{3,}}))?{_AFTER_CLOCK}")
_DAY_WORD = re.compile(r"\w*date|day|dt|datum|fecha|data|jour|[dmy]{3,8}")
_CLOCK_WORD = re.compile(r"time(stamp)?|clock|tm|hour|(uhr)?zeit|heure|hora|ora|[hms]{3,6}")
#: Words in a clock's name that do not make it a duration, as "response" would.
_OF_ANY_CLOCK = re.compile(r"of|day|local|utc|gmt|event|log|stamp|start|begin|adopt\w*|creat\w*")
#: A few broken cells are errors to report, and no reason to leave a column out.
_MOST = 0.8
#: The zeros that a clock in each of these formats has lost as a number.
_ZEROS = {
    "%H%M%S": {r"^(\d+)": r"00000\1", r"^0*(\d{6})(\.0*$)?": r"\1"},
    "%H%M": {r"^(\d+)": r"000\1", r"^0*(\d{4})(\.0*$)?": r"\1"},
    "%H.%M": {r"^(\d+)$": r"\1.0", r"(\.\d)$": r"\10"},
}


def with_joined_time(table: Table) -> Table:
    """The table with the parts of its time in one column, which is then given as the time."""
    with_clock = _date_and_clock(table)
    parts = with_clock or _year_month_day(table)
    if not parts:
        return table
    table.reading.inform(f"joined {' and '.join(map(table.title, parts))} into one time.")
    first, *others = parts
    joined = parts[first]
    mark = " " if with_clock else "-"
    for at in others:
        joined = joined + mark + parts[at]
    for at in parts:
        joined = joined.mask(is_missing_time(table, at), "")
    return table.with_column(first, joined).without_columns(others).with_options(time=first + 1)


def _year_month_day(table: Table) -> dict[int, pd.Series]:
    columns = {table.plain_name(at): at for at in reversed(table.columns)}
    has_other = any(name_fit(name, "time") >= USUAL and name != "year" for name in columns)
    if has_other or table.reading.gives("time") or not {"year", "month"} <= columns.keys():
        return {}
    parts = [columns[part] for part in ("year", "month", "day") if part in columns]
    return {at: table.text(at) for at in parts}


def _date_and_clock(table: Table) -> dict[int, pd.Series]:
    """The one column of days and the one of clock times, if there are such."""
    given = given_columns(table)
    time = given.pop("time", None)
    free = table.others(given.values())
    # Naming the column of days asks for days alone.
    clocks = [at for at in free if time in (None, at) and _may_be_clock(table, at)]
    days = [at for at in free if clocks and at != time and _holds_days(table, at)]
    pairs = [(day, clock) for day in days for clock in clocks if day != clock]
    pairs = [pair for pair in pairs if _belong_together(table, *pair)] or [
        (day, clock) for day, clock in pairs if _most_match(table, clock, _CLOCK)
    ]
    if len(pairs) != 1:
        return {}
    day, clock = pairs[0]
    day_text = replaced(table.text(day), {r"[T ]00:00:00(\.0+)?$": ""})
    clock_text = table.text(clock)
    if spelling := table.reading.options.get("time_format"):
        zeros = next((_ZEROS[end] for end in _ZEROS if str(spelling).endswith(end)), {})
        day_text = replaced(day_text, {r"^(\d+)\.0$": r"\1", r"^(\d{5}|\d{7})$": r"0\1"})
        return {day: day_text, clock: replaced(clock_text, zeros)}
    if _most_match(table, clock, _CLOCK):
        return {day: day_text, clock: clock_text}
    if table.reading.gives("time_unit"):
        return {}
    raise table.reading.error(
        f"{table.title(clock)} may be a clock beside {table.title(day)}, or plain numbers.\n"
        "Join the two with --time-format, such as '%Y-%m-%d %H%M%S', or add --time-unit number."
    )


def _most_match(table: Table, column: int, pattern: re.Pattern[str]) -> bool:
    cells = known_cells(table, column)
    return sum(bool(pattern.fullmatch(cell)) for cell in cells) > _MOST * len(cells)


def _has_word(name: str, word: re.Pattern[str]) -> bool:
    return any(map(word.fullmatch, words(name)))


def _may_be_clock(table: Table, column: int) -> bool:
    name = table.name(column)
    if table.names and not name_fit(name, "time") and not _has_word(name, _CLOCK_WORD):
        return False
    is_long = any(len(cell) > 2 for cell in known_cells(table, column))
    is_numeric = is_long and _most_match(table, column, _WITHOUT_COLONS)
    return is_numeric or _most_match(table, column, _CLOCK)


def _holds_days(table: Table, column: int) -> bool:
    cells = [cell.removesuffix(" 00:00:00") for cell in known_cells(table, column)]
    is_named = _has_word(table.name(column), _DAY_WORD)
    may_be_packed = is_named if table.names else table.reading.gives("time_format")
    is_day = [
        (is_date(cell) and ":" not in cell)
        or (may_be_packed and re.fullmatch(r"\d{5,8}(\.0)?", cell))
        for cell in cells
    ]
    return sum(map(bool, is_day)) > _MOST * len(cells)


def _belong_together(table: Table, day: int, clock: int) -> bool:
    """As order_date and order_time do, and date and response_time do not."""
    if not table.names:
        return clock == day + 1 and len(table.columns) > table.reading.least_columns
    name = table.name(clock)
    subject = {word for word in words(name) if not _CLOCK_WORD.fullmatch(word)}
    others = subject - set(words(table.name(day)))
    return _has_word(name, _CLOCK_WORD) and all(map(_OF_ANY_CLOCK.fullmatch, others))
