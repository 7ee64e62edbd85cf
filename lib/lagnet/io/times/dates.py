"""A column of dates, with or without clock times and zones, as seconds and nanoseconds.

All the cells together must settle the order of day and month. Each may have a zone of its own.
"""

import re
from dataclasses import dataclass
from datetime import UTC, tzinfo
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from lagnet.io.tables.cells import TEXT, matching, replaced
from lagnet.io.tables.table import Table
from lagnet.io.times.days import ORDERS, day_numbers
from lagnet.io.times.zones import parse_zone
from lagnet.io.vocabulary import SERIAL_DAY
from lagnet.support.messages import LagnetError, counted

#: The day by which spreadsheets number 1 January 1970.
SERIAL_1970 = 25_569
_DAY = 86_400

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(?P<zone>Z|[-+][\d:]+)?)?")
_PARTS = (
    r"^(?:(?P<day>|.*?\D)(?P<hour>\d{1,6})[:h](?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9})\d*)?)? ?(?P<half>(?i:[ap]\.?m\b\.?))? *"
    r"(?P<zone>.*?)(?P<year> \d{4})?|(?P<only_day>(?s:.*)))$"
)
#: 20240131T0930, 31/Jan/2024:09:30 and 9 AM, and the same as `_PARTS` takes them.
_CLOCKS = {
    r"[\s\pZ]+": " ",
    r"^(\d{8})[T _-]?(\d\d)(\d\d)(\d\d)": r"\1 \2:\3:\4",
    r"^(\d{8})[T _-]?(\d\d)(\d\d)": r"\1 \2:\3",
    r"^([^:]*\d{4}):(\d\d?:\d\d)": r"\1 \2",
    r" (\d\d?) ?((?i:[ap]m))\b": r" \1:00\2",
}


class Instants(NamedTuple):
    #: Since 1970.
    seconds: NDArray[np.int64]
    nanoseconds: NDArray[np.int64]


def parse_dates(table: Table, text: pd.Series) -> Instants:
    """`text` has a cell for each row of `table`."""
    if (instants := _parse_iso(text)) is not None:
        return instants
    codes, distinct = pd.factorize(text)
    column = _Spellings(table, pd.Series(distinct), codes)
    parts = split_dates(_without_serials(column))
    seconds = _clock(column, parts)
    if (parts["day"] != "").any():
        seconds += _days(column, parts["day"]) * _DAY
    else:
        table.reading.warn("the times have no dates, so all count from one midnight.")
    seconds = _in_utc(column, seconds, parts["zone"])
    nanoseconds = _whole(parts["fraction"].str.pad(9, "right", "0"))
    return Instants(seconds[codes], nanoseconds[codes])


def by_format(table: Table, text: pd.Series) -> pd.Series | None:
    """The dates as the option `time_format` spells them. None if it is inherited, and fits none."""
    flag = table.reading.flag("time_format")
    spelling = table.reading.options["time_format"]
    if not isinstance(spelling, str) or "%" not in spelling:
        raise LagnetError(f"{flag} takes the codes of strptime, such as '%d-%m-%Y %H.%M'.")
    has_zone = "%z" in spelling.lower()
    try:
        dates = pd.to_datetime(text.astype(str), format=spelling, errors="coerce", utc=has_zone)
    except (ValueError, re.error) as error:
        raise LagnetError(f"{flag} {spelling!r} is no format: {error}") from error
    wrong = dates.isna().to_numpy() | ~matching(text, r"\d")
    if wrong.all() and "time_format" in table.reading.inherited:
        return None
    if wrong.any():
        raise table.error(wrong, f"{text[wrong].iloc[0]!r} does not fit {flag} {spelling!r}.")
    return dates


def split_dates(text: pd.Series) -> pd.DataFrame:
    """The `day`, the parts of the clock, and the `zone` of each cell, as text."""
    parts = replaced(text, _CLOCKS).str.extract(_PARTS)
    return parts.assign(day=parts["day"] + parts["only_day"] + parts["year"])


def zone_of(date: str) -> tzinfo | None:
    """The zone that a date names, if any.

    >>> print(zone_of("2024-03-01T10:00:00+05:30"), zone_of("1 March 2024"))
    UTC+05:30 None
    """
    return parse_zone(split_dates(pd.Series([date], dtype=TEXT))["zone"].iloc[0])


@dataclass(frozen=True)
class _Spellings:
    """The distinct cells of a column. An error names the first row that has a bad one."""

    table: Table
    text: pd.Series
    codes: NDArray[np.intp]

    def refuse(self, wrong: NDArray[np.bool_], complaint: str) -> None:
        if wrong.any():
            raise self.table.error(
                wrong[self.codes], f"{self.text[wrong].iloc[0][:60]!r} {complaint}"
            )

    def count(self, chosen: NDArray[np.bool_], noun: str) -> str:
        """How many rows have these spellings, and where."""
        rows = chosen[self.codes]
        return f"{counted(rows.sum(), noun)} (the first is {self.table.place(int(rows.argmax()))})"


def _parse_iso(text: pd.Series) -> Instants | None:
    """Arrow is many times faster, where all cells are ISO dates and all or none have a zone."""
    first = _ISO.fullmatch(text.iloc[0])
    if first is None:
        return None
    try:
        stamps = pa.array(text).cast(pa.timestamp("ns", "UTC" if first["zone"] else None))
    except pa.ArrowInvalid:
        return None
    return Instants(*np.divmod(stamps.cast(pa.int64()).to_numpy(), 10**9))


def _without_serials(column: _Spellings) -> pd.Series:
    """A spreadsheet writes its number for the day wherever a cell has lost its format."""
    is_serial = matching(column.text, SERIAL_DAY)
    if not is_serial.any():
        return column.text
    days = column.text[is_serial].str.replace(",", ".").astype(float)
    dates = pd.to_datetime(((days - SERIAL_1970) * _DAY).round(), unit="s")
    numbers = column.count(is_serial, "number")
    column.table.reading.inform(f"took {numbers} among the dates as a spreadsheet's count of days.")
    return column.text.mask(is_serial, dates.astype(str).astype(TEXT))


def _whole(digits: pd.Series) -> NDArray[np.int64]:
    return pa.array(digits.str.pad(1, "left", "0")).cast(pa.int64()).to_numpy()


def _clock(column: _Spellings, parts: pd.DataFrame) -> NDArray[np.int64]:
    """The seconds since midnight. Without a day, the hours may go past 24."""
    hour = _whole(parts["hour"])
    minute = _whole(parts["minute"])
    second = _whole(parts["second"])
    is_am = matching(parts["half"], "(?i)^a")
    is_pm = matching(parts["half"], "(?i)^p")
    has_day = matching(parts["day"], ".")
    wrong = (minute > 59) | (second > 60) | (has_day & (hour > 24)) | (is_am & (hour > 12))
    column.refuse(wrong, "is not a time of day. Mend it, or name its spelling with --time-format.")
    hour = np.where(is_am | is_pm, hour % 12 + 12 * is_pm, hour)
    return (hour * 60 + minute) * 60 + second


def _days(column: _Spellings, day: pd.Series) -> NDArray[np.int64]:
    reading = column.table.reading
    given = reading.options.get("date_order")
    orders = [given] if given else list(ORDERS)
    codes, distinct = pd.factorize(day)
    # Beside the name of a month, as in 15-Jan-24, the year comes last.
    if not given and matching(pd.Series(distinct), r"\pL{3}").any():
        orders.remove("ymd")
    days = day_numbers(pd.Series(distinct), orders)
    invalid = np.isnan(days)
    what = f"a date in the order {given}" if given else "a date or a number"
    column.refuse(
        (invalid.sum(axis=0) == len(orders))[codes],
        f"is not {what}. Mend or empty that cell.\nOr choose another column with "
        f"{reading.flag('time')}, or name the dates' spelling with {reading.flag('time_format')}.",
    )
    column.refuse(
        invalid[invalid.sum(axis=1).argmin()][codes],
        "has its day and month in another order than other dates. Write them all one way.",
    )
    fitting = np.flatnonzero(~invalid.any(axis=1))
    choices = " or ".join(f"{reading.flag('date_order')} {orders[at]}" for at in fitting)
    column.refuse(
        (np.ptp(days[fitting], axis=0) > 0)[codes],
        f"can be read in several orders of day, month and year. Choose with {choices}.",
    )
    return days[fitting[0]].astype(np.int64)[codes]


def _in_utc(column: _Spellings, local: NDArray[np.int64], zones: pd.Series) -> NDArray[np.int64]:
    codes, distinct = pd.factorize(zones)
    names = distinct.tolist()
    seconds = local.copy()
    for code, name in enumerate(names):
        cells = codes == code
        zone = parse_zone(name, names)
        if not name and len(names) > 1:
            bare = column.count(cells, "time")
            column.table.reading.warn(f"took {bare} with no time zone as UTC, as others have one.")
        # One zone throughout shifts every time alike, so it need not be known.
        is_harmless = not name or (len(names) == 1 and re.fullmatch(r"[A-Z]{3,5}|Uhr", name))
        if zone is None and not is_harmless:
            column.refuse(cells, "has no clear time zone. Write it as an offset, such as +01:00.")
        # An hour that summer time repeats is taken as the first of the two.
        is_first = np.ones(cells.sum(), bool)
        clocks = pd.DatetimeIndex(local[cells].astype("datetime64[s]"))
        seconds[cells] = clocks.tz_localize(zone or UTC, is_first, "shift_forward").asi8
    return seconds
