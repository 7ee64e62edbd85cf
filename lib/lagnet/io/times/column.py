"""A column of times, of whatever kind, as the time since the earliest."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from lagnet.io.reading import TIME_UNITS
from lagnet.io.tables.cells import TEXT, as_text, matching
from lagnet.io.tables.kinds import holds_numbers
from lagnet.io.tables.table import Table
from lagnet.io.times.dates import SERIAL_1970, by_format, parse_dates
from lagnet.io.times.numbers import parse_numbers
from lagnet.io.vocabulary import MISSING, SERIAL_DAY, is_date, words

#: Unix time from 1979 to 2103, in seconds. Its ranges in the four units do not overlap.
_UNIX_RANGE = 3e8, 4.2e9
_UNIX_UNITS = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
_MONTH = r"(1[6-9]|20)\d\d(0[1-9]|1[0-2])"
_PACKED_DATE = rf"^{_MONTH}(0[1-9]|[12]\d|3[01])(([01]\d|2[0-3])([0-5]\d){{1,2}})?$"
_DOTTED_MONTH = r"^(0[1-9]|1[0-2])\.(19|20)\d\d$"
#: A spreadsheet's 0, as it is and in a cell that has the format of a date.
_NO_DATE = ("0", "0.0", "00:00:00")


class Times(NamedTuple):
    #: In seconds if `unit` is known.
    since: NDArray[np.float64]
    #: The rounding error of a difference.
    noise: float
    #: The seconds in one unit of the source's times. None for plain numbers.
    unit: float | None
    #: The earliest time, in the unit of `since`.
    origin: float


def time_cells(table: Table, column: int) -> pd.Series:
    """Whole numbers, doubles, dates and durations in their type, and all else as text."""
    cells = table.cells[column]
    if isinstance(cells.dtype, pd.PeriodDtype):
        return cells.dt.to_timestamp()
    # A float32 stands for the decimal that it shows.
    is_double = cells.dtype.kind == "f" and cells.dtype.itemsize == 8
    return cells if is_double or cells.dtype.kind in "iuMm" else table.text(column)


def is_missing_time(table: Table, column: int, *, zeros: bool = True) -> NDArray[np.bool_]:
    """Which cells are empty or say "never". Among dates, `zeros` do."""
    cells = time_cells(table, column)
    if cells.dtype.kind == "f":
        return ~np.isfinite(cells.to_numpy(float, na_value=np.nan))
    if cells.dtype != TEXT:
        return cells.isna().to_numpy()
    missing = matching(cells, MISSING)
    is_zero = cells.isin(_NO_DATE).to_numpy()
    if zeros and is_zero.any():
        others = cells[~is_zero & ~missing].head(20).tolist()
        if others and all(is_date(cell) and ":" not in cell[:4] for cell in others):
            return missing | is_zero
    return missing


def parse_times(table: Table, column: int) -> Times:
    """The times of a column that has no missing ones."""
    reading = table.reading
    cells = time_cells(table, column)
    if cells.dtype.kind in "Mm":
        reading.refuse("dates", "time_unit")
        reading.refuse("times that are not text", "date_order", "time_format")
        return _from_stamps(pa.array(cells))
    if reading.gives("time_format") and (dates := by_format(table, column)) is not None:
        reading.refuse("dates in a given format", "time_unit", "date_order")
        return _from_stamps(pa.array(dates))
    if cells.dtype != TEXT:
        return _from_numbers(pa.array(cells).to_numpy(), table, column)
    if _holds_only_numbers(table, column):
        return _from_numbers(parse_numbers(table, column), table, column)
    reading.refuse("dates", "time_unit")
    return _from_stamps(parse_dates(table, cells))


def _holds_only_numbers(table: Table, column: int) -> bool:
    """Months such as 01.2024 are dates, and so are a spreadsheet's days beside any date."""
    first = table.cell(0, column)
    if re.match(_DOTTED_MONTH, first) and table.matches(column, _DOTTED_MONTH).all():
        return False
    if any(re.match(SERIAL_DAY, cell) for cell in table.sample(column)):
        table = table.without(table.matches(column, SERIAL_DAY))
    return holds_numbers(table, column) or not len(table)


def _from_numbers(values: NDArray, table: Table, column: int) -> Times:
    reading = table.reading
    table.refuse(~np.isfinite(values), column, "is too large for a time. Mend that cell.")
    is_whole = values.dtype.kind in "iu" or ((values % 1 == 0) & (abs(values) <= 2**53)).all()
    if is_whole and values.dtype != np.uint64:
        values = values.astype(np.int64, copy=False)
    given = reading.options.get("time_unit")
    if is_whole and not given and (dates := _packed_dates(values, table)) is not None:
        return _from_stamps(parse_dates(table, dates))
    reading.refuse("plain numbers, which --time-format reads as dates", "date_order")
    name = given or _likely_unit(values, table, column)
    unit = TIME_UNITS.get(name)
    times = _from_ticks(values, unit) if is_whole else _from_floats(values, unit)
    if name == "d" and not given:
        return times._replace(origin=times.origin - SERIAL_1970 * TIME_UNITS["d"])
    return times


def _packed_dates(values: NDArray[np.int64], table: Table) -> pd.Series | None:
    """Numbers such as 20240131 or 202401 as text, if all are dates."""
    if not 160_001 <= values.min() <= values.max() < 21e12 or len(str(values[0])) in (10, 13):
        return None
    # Months within one year are consecutive integers, so they can stay numbers.
    are_months = values.max() < 10**6 and np.ptp(values) > 12
    text = as_text(pd.Series(values * 100 + 1 if are_months else values))
    if not matching(text, _PACKED_DATE).all():
        return None
    table.reading.inform(f"took times such as {values[0]} as dates. --time-unit number keeps them.")
    return text


def _likely_unit(values: NDArray, table: Table, column: int) -> str:
    """The unit in which all the values are Unix times or spreadsheet days, or "number"."""
    reading = table.reading
    if 20_000 <= values.min() <= values.max() <= 60_000:
        if "date" in words(table.name(column)):
            reading.inform("took the dates as a spreadsheet's count of days.")
            return "d"
        reading.inform("took the times as numbers. For a spreadsheet's days, add --time-unit 'd'.")
    for name, spelled in _UNIX_UNITS.items():
        low, high = (limit / TIME_UNITS[name] for limit in _UNIX_RANGE)
        inside = (values >= low) & (values <= high)
        if inside.all():
            reading.inform(f"took the times as Unix time in {spelled}. --time-unit sets another.")
            return name
        if inside.mean() > 0.5 and values[inside].max() < 1.5 * values[inside].min():
            odd = f"{table.first(~inside, column)} ({table.place(~inside)})"
            reading.warn(f"took the times as plain numbers, since {odd} is no Unix time in {name}.")
    return "number"


def _from_stamps(stamps: pa.Array) -> Times:
    if pa.types.is_date(stamps.type):
        stamps = stamps.cast(pa.timestamp("ms"))
    ticks = stamps.cast(pa.int64()).to_numpy()
    return _from_ticks(ticks, TIME_UNITS[stamps.type.unit])._replace(unit=1.0)


def _from_ticks(ticks: NDArray, unit: float | None) -> Times:
    """Subtract the minimum before converting the integers to floats, so that no digit is lost."""
    first = ticks.min()
    since = (ticks - first).view(np.uint64)
    if unit is None or unit >= 1:
        return _with_noise(since * (unit or 1.0), unit, int(first) * (unit or 1.0))
    per_second = round(1 / unit)
    seconds, rest = np.divmod(since, per_second)
    return _with_noise(seconds + rest / per_second, unit, int(first) / per_second)


def _from_floats(values: NDArray[np.float64], unit: float | None) -> Times:
    """Subtract the minimum, then round away the error of floats."""
    since = values - values.min()
    error = float(np.spacing(abs(values).max()))
    noise = 4 * error
    for decimals in range(16):
        if 10.0**-decimals < 4 * error:
            break
        parts = since[:999], since  # the first few rule out most choices quickly
        if all(abs(part.round(decimals) - part).max() <= 1.5 * error for part in parts):
            since = since.round(decimals)
            noise = _with_noise(since, None, 0.0).noise
            break
    scale = unit or 1
    return Times(since * scale, noise * scale, unit, float(values.min()) * scale)


def _with_noise(since: NDArray[np.float64], unit: float | None, origin: float) -> Times:
    """Times whose `noise` is 0 if they are exact integers, and else that of one rounding."""
    is_exact = since.max() <= 2**53 and (since == np.floor(since)).all()
    return Times(since, 0.0 if is_exact else 4 * float(np.spacing(since.max())), unit, origin)
