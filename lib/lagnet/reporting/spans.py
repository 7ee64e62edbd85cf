"""Spans of a log's time, such as lags, in units that suit its clock."""

from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.core.log import Log
from lagnet.support.time_units import DAY, SECONDS, UNITS

PLAIN_UNIT = "time unit"
_DATED_UNITS = ("year", "day", "hour", "minute", "second", "millisecond", "microsecond")
# How far whole calendar months or years can lie from a multiple of their mean length.
_CALENDAR_SLACK = 4 * DAY
# A log in months or years may have a few stray dates.
_LEAST_ON_CALENDAR = 0.9


class Spans(NamedTuple):
    #: The name of the clock's own unit, in which a span of 0 is given.
    finest: str

    @classmethod
    def of(cls, log: Log) -> Self:
        if not log.dated:
            return cls(PLAIN_UNIT)
        times, rows = np.unique(log.time, return_counts=True)
        if len(times) == 1:
            return cls("day")
        for unit in "year", "month":
            if _share_on_calendar(times, rows, SECONDS[unit]) >= _LEAST_ON_CALENDAR:
                return cls(unit)
        return cls(_largest_unit(_DATED_UNITS[1:], np.diff(times).min()))

    @property
    def counts_months_or_years(self) -> bool:
        return self.finest in ("month", "year")

    def unit(self, span: float) -> tuple[str, float]:
        """The name and size of the unit that suits `span`."""
        if self.finest == PLAIN_UNIT:
            return PLAIN_UNIT, 1.0
        span = self.evened(span)
        name = _largest_unit(_DATED_UNITS, span) if span else self.finest
        if self.counts_months_or_years and name != "year" and 2 * span >= SECONDS[self.finest]:
            name = self.finest
        return name, SECONDS[name]

    def evened(self, span: Any) -> Any:
        """A span, or an array of them, as if all months and years were equally long."""
        if self.finest == PLAIN_UNIT:
            return span
        tick = SECONDS["year"]
        slack = DAY
        if self.counts_months_or_years:  # a median may lie halfway between two
            tick = SECONDS[self.finest] / 2
            slack = _CALENDAR_SLACK
        even = (span + tick / 2) // tick * tick
        is_near = (even > 0) & (abs(span - even) <= slack)
        return is_near * even + (1 - is_near) * span

    def words(self, span: float) -> str:
        """Such as "6 hours" or "1 time unit"."""
        amount, unit = self._measured(span)
        return f"{amount} {unit}{'' if amount == '1' else 's'}"

    def brief(self, span: float) -> str:
        """Such as "6 h", for an axis. That of plain numbers names their unit in its title."""
        amount, unit = self._measured(span)
        return f"{amount} {UNITS[unit].symbol}" if span and unit != PLAIN_UNIT else amount

    def _measured(self, span: float) -> tuple[str, str]:
        unit, size = self.unit(span)
        amount = self.evened(span) / size
        return f"{amount:{',.0f' if 100 <= amount < 1e7 else '.3g'}}", unit


def _share_on_calendar(times: NDArray, rows: NDArray, tick: float) -> float:
    """The share of the other rows that lie whole ticks from the commonest time, one date a tick."""
    offsets = times - times[rows.argmax()]
    ticks = np.round(offsets / tick)
    is_whole = (ticks != 0) & (np.abs(offsets - ticks * tick) <= _CALENDAR_SLACK)
    on_calendar = pd.Series(rows[is_whole]).groupby(ticks[is_whole]).max().sum()
    return on_calendar / (rows.sum() - rows.max())


def _largest_unit(units: tuple[str, ...], span: float) -> str:
    return next((unit for unit in units if span * 1.0001 >= SECONDS[unit]), units[-1])
