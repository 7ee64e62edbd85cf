"""A log's times as the user has them, so that simulated times can come back in the same form."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from lagnet.core.log import Log
from lagnet.io.tables.cells import TEXT
from lagnet.io.times.column import Times
from lagnet.io.times.dates import split_dates
from lagnet.io.times.zones import parse_zone
from lagnet.support.time_units import DAY

_MONTH = 365.25 / 12 * DAY
# A tick this near to a number of months or days is one. 30 days are no month.
_SLACK = 0.005


@dataclass(frozen=True, eq=False)
class UsersLog(Log):
    #: Numbers, dates or durations, indexed by their value in `time`. The first is the earliest.
    typed_times: pd.Series | None = None


def typed_times(cells: pd.Series, times: Times, *, every: bool) -> pd.Series | None:
    """The earliest time, or `every` one. None for dates written as numbers, or with no zone."""
    rows = (
        np.unique(times.since, return_index=True)[1] if every else np.array([times.since.argmin()])
    )
    since = times.since[rows]
    values = pa.array(cells.take(rows))
    if pa.types.is_date(values.type):
        values = values.cast(pa.timestamp("ms"))
    typed = values.to_pandas().set_axis(since)
    if typed.dtype.kind in "mM":
        return typed
    if times.unit and cells.dtype == TEXT:
        zone = parse_zone(split_dates(cells.take([times.since.argmax()]))["zone"].iloc[0])
        if zone is not None:
            instants = pd.to_datetime(np.rint((times.origin + since) * 1e6), unit="us", utc=True)
            return pd.Series(instants.tz_convert(zone), since)
    typed = pd.to_numeric(typed, errors="coerce")
    is_as_read = np.allclose(typed * (times.unit or 1.0), times.origin + since, 1e-12, times.noise)
    return typed if is_as_read else None


def users_times(given: Log, rows: NDArray, lag: NDArray, fitted: Log, tick: float) -> pd.Series:
    """The times that lie `lag` after those of these `rows`, in the form that `given` had.

    The lags are multiples of the `tick` of the `fitted` log.
    """
    typed = _typed(given)
    time = given.time[rows]
    before = np.searchsorted(typed.index, time, side="right") - 1
    base = typed.iloc[before].reset_index(drop=True)
    lag = time - typed.index[before].values + lag
    if base.dtype.kind not in "mM":
        is_whole = base.dtype.kind in "iu" and _typed(fitted).dtype.kind in "iu"
        lag = lag / given.unit
        return base.astype(np.int64) + np.rint(lag).astype(np.int64) if is_whole else base + lag
    if base.dtype.kind == "M" and _is_multiple(tick, _MONTH):
        return _later(base, "months", np.rint(lag / _MONTH))
    if base.dtype.kind == "M" and _is_multiple(tick, DAY):
        return _later(base, "days", np.rint(lag / DAY))
    return base + np.rint(lag.round(0 if tick >= 1 else 6) * 1e6).astype("timedelta64[us]")


def time_of(row: Log, log: Log) -> float:
    """The time of a log's only `row`, on the clock of `log`. A date with no zone takes log's."""
    zone = getattr(_typed(log).dtype, "tz", None)
    moment = _typed(row).iloc[0]
    if zone is not None and isinstance(moment, pd.Timestamp) and moment.tz is None:
        return moment.tz_localize(zone, True, "shift_forward").timestamp() - log.origin
    return row.origin - log.origin


def _is_multiple(tick: float, period: float) -> bool:
    return abs(tick - period * round(tick / period)) < _SLACK * tick


def _typed(log: Log) -> pd.Series:
    if isinstance(log, UsersLog) and log.typed_times is not None:
        return log.typed_times
    earliest = np.datetime64(round(log.origin * 1e6), "us") if log.dated else log.origin
    return pd.Series([earliest], [0.0])


def _later(dates: pd.Series, unit: str, counts: NDArray) -> pd.Series:
    """On the calendar, so that a change to summer time leaves the time of day as it is."""
    later = dates.dt.tz_localize(None)
    for count, rows in pd.Series(counts).groupby(counts).indices.items():
        later.iloc[rows] += pd.DateOffset(**{unit: int(count)})
    return later.dt.tz_localize(dates.dt.tz, np.ones(len(later), bool), "shift_forward")
