"""The page's two column charts, over bins of lag: how often each occurs, and the learned kernel."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.core.log import Log
from lagnet.reporting.layout import text_width
from lagnet.reporting.picture import SCREENS
from lagnet.reporting.spans import PLAIN_UNIT, Spans
from lagnet.support.time_units import SECONDS

_MOST_BINS = 18
_MOST_DECADES = 4
_ROUND_AMOUNTS = {
    "µs": (1, 10, 100),
    "ms": (1, 10, 100),
    "s": (1, 3, 10, 30),
    "min": (1, 3, 10, 30),
    "h": (1, 3, 8),
    "d": (1, 3, 7, 14, 30, 60, 150),
    "y": (1, 2, 5, 10, 30, 100, 300),
}
_ROUND_DURATIONS = [n * SECONDS[unit] for unit, amounts in _ROUND_AMOUNTS.items() for n in amounts]
_ROUND_MONTHS = [n * SECONDS["month"] for n in (1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 3600)]


class Column(NamedTuple):
    label: str
    tooltip: str
    #: One for each series, as shares of the chart's height.
    heights: list[float]
    #: Set apart, as the kernel's column for simultaneous adopters.
    is_simultaneous: bool = False
    #: Taller than the chart.
    is_cut: bool = False


class Chart(NamedTuple):
    columns: list[Column]
    #: The label of each grid line, by its share of the height.
    ticks: dict[float, str]
    #: The title of the axis of lags.
    axis: str
    #: How many columns lie within one step, where the method has a step.
    within_step: int | None = None
    #: The unit of time that a rate is given for.
    per: str | None = None

    @property
    def strides(self) -> dict[str, int]:
        """For each kind of screen, the least n at which labels on every nth column fit."""
        ems = (max(text_width(column.label) for column in self.columns) + 0.5) * len(self.columns)
        return {
            name: math.ceil(ems * font / (width - 50)) for name, (width, font) in SCREENS.items()
        }


def lag_chart(log: Log, series: dict[str, NDArray], step: float | None) -> Chart:
    """The share of each series' lags in each bin. The first bin holds simultaneous adoptions."""
    spans = Spans.of(log)
    series = {name: spans.evened(lags) for name, lags in series.items()}
    step = step and spans.evened(step)
    ends = _bin_ends(log, spans, np.concatenate(list(series.values())), step)
    margins = ends * (1 + 1e-9) + log.noise
    shares = [
        np.bincount(np.searchsorted(margins, lags), minlength=len(ends)) / max(len(lags), 1)
        for lags in series.values()
    ]
    marks = _round_marks(np.max(shares))
    bins = [_interval(spans, *bounds) for bounds in pairwise([0, *ends])]
    columns = [
        Column(
            spans.brief(end),
            f"{span}: " + ", ".join(f"{s:.1%} {name}" for s, name in zip(row, series, strict=True)),
            list(row / marks[-1]),
        )
        for end, span, row in zip(ends, bins, np.transpose(shares), strict=True)
    ]
    ticks = {mark / marks[-1]: f"{100 * mark:g}%" for mark in marks}
    within_step = None if step is None else int((ends <= step * 1.001).sum())
    return Chart(columns, ticks, _axis(log), within_step)


def kernel_chart(log: Log, kernel: pd.DataFrame) -> Chart:
    """The hazard in each of the kernel's bins, on a logarithmic scale."""
    low, high = kernel["lag_from"].to_numpy(), kernel["lag_to"].to_numpy()
    spans = Spans.of(log)
    per, size = spans.unit(np.median(high[high > 0]) if high.any() else 0)
    hazards = kernel["hazard"].to_numpy() * size
    decades = np.log10(np.maximum(hazards, 1e-300))
    # On a fine clock, the hazard within one time stamp could flatten all the other columns.
    lagged = decades[(high > 0) & (hazards > 0)]
    top = math.ceil(min(decades.max(), lagged.max() + 1 if len(lagged) else math.inf))
    bottom = max(math.ceil(decades.min()) - 1, top - _MOST_DECADES)
    heights = np.maximum(decades - bottom, 0) / (top - bottom)
    columns = [
        Column(
            spans.brief(end),
            f"{_interval(spans, start, end)}: {hazard:.3g} per {per}",
            [min(height, 1)],
            is_simultaneous=not end,
            is_cut=height > 1,
        )
        for start, end, hazard, height in zip(low, high, hazards, heights, strict=True)
    ]
    ticks = {(n - bottom) / (top - bottom): _power_of_ten(n) for n in range(bottom, top + 1)}
    return Chart(columns, ticks, _axis(log), per=per)


def _axis(log: Log) -> str:
    return "Lag, up to" if log.dated else f"Lag in {PLAIN_UNIT}s, up to"


def _interval(spans: Spans, low: float, high: float) -> str:
    if not high:
        return "Simultaneous"
    return f"Over {spans.words(low)}, up to {spans.words(high)}"


def _bin_ends(log: Log, spans: Spans, lags: NDArray, step: float | None) -> NDArray[np.float64]:
    """0, then round numbers up to the longest lag: every whole one if those are few."""
    lags = lags[lags > log.noise]
    if not len(lags):
        return np.zeros(1)
    low, high = np.quantile(lags, 0.02, method="lower"), lags.max()
    whole = not log.dated and (lags % 1 == 0).all()
    round_numbers: Sequence[float]
    if whole and high <= _MOST_BINS:
        round_numbers = range(1, _MOST_BINS + 1)
        low = 1
    elif whole and high <= 2**13:
        round_numbers = [2**power for power in range(14)]
    elif spans.counts_months_or_years and high <= _ROUND_MONTHS[-1]:
        round_numbers = _ROUND_MONTHS
        low = max(low, SECONDS[spans.finest])
        high = max(high, low)
    elif log.dated and high <= _ROUND_DURATIONS[-1]:
        round_numbers = _ROUND_DURATIONS
    else:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        round_numbers = [digit * 10.0**power for power in powers for digit in (1, 2, 5)]
    first, last = np.searchsorted(round_numbers, np.array([low, high]) * (1 - 1e-10) - log.noise)
    ends = np.array(round_numbers[first : last + 1], dtype=float)
    ends = ends[:: -math.ceil(len(ends) / _MOST_BINS)]
    if step is not None:
        ends = np.r_[step, ends[~np.isclose(ends, step, rtol=1e-10, atol=2 * log.noise)]]
    return np.sort(np.r_[0, ends])


def _round_marks(highest: float) -> NDArray[np.floating]:
    gap = next(gap for gap in (0.02, 0.05, 0.1, 0.2) if highest <= 5 * gap)
    return gap * np.arange(max(math.ceil(highest / gap - 1e-9), 1) + 1)


def _power_of_ten(power: int) -> str:
    if -4 < power < 4:
        return f"{10.0**power:g}"
    return "10" + str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
