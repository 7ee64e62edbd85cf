"""A column of dates, with or without clock times and zones, as timestamps.

All the cells together must settle the order of day and month. Each may have a zone of its own.
"""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from lagnet.io.tables.cells import TEXT, matching, replaced
from lagnet.io.tables.table import Table
from lagnet.io.times.days import ORDERS, day_numbers
from lagnet.io.times.zones import parse_zone
from lagnet.io.vocabulary import SERIAL_DAY
from lagnet.support.messages import LagnetError
from lagnet.support.time_units import DAY

#: The day by which spreadsheets number 1 January 1970.
SERIAL_1970 = 25_569
_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(?P<zone>Z|[-+][\d:]+)?)?")
_PARTS = (
    r"^(?:(?P<day>|.*?\D)(?P<hour>\d{1,6})[:h](?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,6})\d*)?)? ?(?P<half>(?i:[ap]\.?m\b\.?))? *"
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


def parse_dates(table: Table, text: pd.Series) -> pa.Array:
    """`text` has a cell for each row of `table`."""
    if first := _ISO.fullmatch(text.iloc[0]):
        with suppress(pa.ArrowInvalid):  # Arrow is many times faster, if all are written alike
            return pa.array(text).cast(pa.timestamp("ns", "UTC" if first["zone"] else None))
    text = text.set_axis(table.cells.index)
    distinct = replace(table, cells=text.drop_duplicates().to_frame(0))
    parts = split_dates(_without_serials(distinct))
    seconds = _clock(distinct, parts)
    if (parts["day"] != "").any():
        seconds += (_days(distinct, parts["day"]) * DAY).astype(np.int64)
    else:
        table.reading.warn("the times have no dates, so all count from one midnight.")
    seconds = _in_utc(distinct, seconds, parts["zone"])
    ticks = seconds * 10**6 + _whole(parts["fraction"].str.pad(6, "right", "0"))
    return pa.array(ticks[pd.factorize(text)[0]], pa.timestamp("us"))


def by_format(table: Table, column: int) -> pd.Series | None:
    """The dates as the option `time_format` spells them. None if it is inherited, and fits none."""
    spelling = table.reading.options["time_format"]
    if not isinstance(spelling, str) or "%" not in spelling:
        raise LagnetError("--time-format takes the codes of strptime, such as '%d-%m-%Y %H.%M'.")
    text = table.text(column).astype(str)
    try:
        dates = pd.to_datetime(text, format=spelling, errors="coerce", utc="%z" in spelling.lower())
    except (ValueError, re.error) as error:
        raise LagnetError(f"--time-format {spelling!r} is no format: {error}") from error
    wrong = dates.isna().to_numpy() | ~table.matches(column, r"\d")
    if wrong.all() and "time_format" in table.reading.inherited:
        return None
    table.refuse(wrong, column, f"does not fit --time-format {spelling!r}.")
    return dates


def split_dates(text: pd.Series) -> pd.DataFrame:
    """The `day`, the parts of the clock, and the `zone` of each cell, as text."""
    parts = replaced(text, _CLOCKS).str.extract(_PARTS)
    return parts.assign(day=parts["day"] + parts["only_day"] + parts["year"])


def _without_serials(table: Table) -> pd.Series:
    """A spreadsheet writes its number for the day wherever a cell has lost its format."""
    text = table.text(0).reset_index(drop=True)
    is_serial = matching(text, SERIAL_DAY)
    if not is_serial.any():
        return text
    days = text[is_serial].str.replace(",", ".").astype(float)
    dates = pd.to_datetime(((days - SERIAL_1970) * DAY).round(), unit="s")
    table.reading.inform("took the numbers among the dates as a spreadsheet's count of days.")
    return text.mask(is_serial, dates.astype(str).astype(TEXT))


def _whole(digits: pd.Series) -> NDArray[np.int64]:
    return pa.array(digits.str.pad(1, "left", "0")).cast(pa.int64()).to_numpy()


def _clock(table: Table, parts: pd.DataFrame) -> NDArray[np.int64]:
    """The seconds since midnight. Without a day, the hours may go past 24."""
    hour, minute, second = (_whole(parts[name]) for name in ("hour", "minute", "second"))
    is_am = matching(parts["half"], "(?i)^a")
    is_pm = matching(parts["half"], "(?i)^p")
    has_day = matching(parts["day"], ".")
    wrong = (minute > 59) | (second > 60) | (has_day & (hour > 24)) | (is_am & (hour > 12))
    table.refuse(
        wrong, 0, "is not a time of day. Mend it, or name its spelling with --time-format."
    )
    hour = np.where(is_am | is_pm, hour % 12 + 12 * is_pm, hour)
    return (hour * 60 + minute) * 60 + second


def _days(table: Table, day: pd.Series) -> NDArray[np.float64]:
    given = table.reading.options.get("date_order")
    orders = [given] if given else list(ORDERS)
    codes, distinct = pd.factorize(day)
    # Beside the name of a month, as in 15-Jan-24, the year comes last.
    if not given and matching(pd.Series(distinct), r"\pL{3}").any():
        orders.remove("ymd")
    days = day_numbers(pd.Series(distinct), orders)
    invalid = np.isnan(days)
    what = f"a date in the order {given}" if given else "a date or a number"
    cure = "Or choose another column with --time, or name the dates' spelling with --time-format."
    table.refuse(
        invalid[:, codes].min(axis=0), 0, f"is not {what}. Mend or empty that cell.\n{cure}"
    )
    complaint = "has its day and month in another order than other dates. Write them all one way."
    table.refuse(invalid[invalid.sum(axis=1).argmin()][codes], 0, complaint)
    fitting = np.flatnonzero(~invalid.any(axis=1))
    choices = " or ".join(f"--date-order {orders[at]}" for at in fitting)
    complaint = f"can be read in several orders of day, month and year. Choose with {choices}."
    table.refuse((np.ptp(days[fitting], axis=0) > 0)[codes], 0, complaint)
    return days[fitting[0]][codes]


def _in_utc(table: Table, local: NDArray[np.int64], zones: pd.Series) -> NDArray[np.int64]:
    codes, distinct = pd.factorize(zones)
    names = distinct.tolist()
    seconds = local.copy()
    for code, name in enumerate(names):
        cells = codes == code
        zone = parse_zone(name, names)
        if not name and len(names) > 1:
            place = table.place(cells)
            table.reading.warn(f"took times with no zone ({place}) as UTC, as others have one.")
        # One zone throughout shifts every time alike, so it need not be known.
        is_harmless = not name or (len(names) == 1 and re.fullmatch(r"[A-Z]{3,5}|Uhr", name))
        if zone is None and not is_harmless:
            table.refuse(cells, 0, "has no clear time zone. Write it as an offset, such as +01:00.")
        # An hour that summer time repeats is taken as the first of the two.
        is_first = np.ones(cells.sum(), bool)
        clocks = pd.DatetimeIndex(local[cells].astype("datetime64[s]"))
        seconds[cells] = clocks.tz_localize(zone or UTC, is_first, "shift_forward").asi8
    return seconds
