"""The time step that turns the span between two adoptions into a whole-number lag."""

import math
import re
from datetime import timedelta

import numpy as np
from numpy.typing import NDArray

from lagnet.core.log import Log
from lagnet.support.flags import verbatim
from lagnet.support.messages import LagnetError, notices
from lagnet.support.time_units import SECONDS, UNITS

#: A step of a month is 31 days and one of a year 366, so that the same date of the next month or
#: year is always one step later.
_STEP_SECONDS = {
    spelling + plural: unit.longest or unit.seconds
    for name, unit in UNITS.items()
    for spelling in (name, unit.symbol, *unit.aliases.split())
    for plural in (("", "s") if len(spelling) > 1 else ("",))
}
_AMOUNT = r"\s*((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)?\s*([a-zµ]+)\s*"

#: Ticks of a calendar differ in length, by up to 31 days against 28.
_UNEVEN = 1.111
#: A wait is the time between consecutive adoptions of an item. A grid of times is the step of the
#: spreading, and not just the clock's resolution, if this share of the waits is one tick. A lower
#: share is enough where all items start together, as simulated ones do.
_TICK_SHARE = 0.05
_TICK_SHARE_FROM_ONE_START = 0.002
#: Without a grid, the step covers this share of the waits...
_COVERED = 0.9
#: ...unless that puts more pairs than this, in all and for each adoption, one step apart.
_FEW_PAIRS = 10**7
_PAIRS_PER_ADOPTION = 20


def resolve_step(log: Log, step: float | str | timedelta | None) -> float:
    """The step in the unit of `log.time`, from a number, a duration ("6h") or the data (None).

    A bare number is in the unit that the source counted time in, or seconds if it had dates.
    """
    if step is None:
        return _step_from_data(log)
    size, is_duration = parse_step(step)
    if not 0 < size < math.inf:
        raise LagnetError(f"--step must be above zero and finite, not {verbatim(step)}.")
    if is_duration and not log.dated:
        raise LagnetError(
            f"--step {str(step)!r} is a duration, but the log's times are plain numbers.\n"
            "Give the step as a number in their unit, or name that unit with --time-unit."
        )
    if log.dated and not is_duration:
        size *= log.unit
        notices.info("--step %s has no unit, and is taken as %s.", step, describe_span(log, size))
    return size


def describe_span(log: Log, span: float) -> str:
    """A span of `log.time` in words: "6 hours" in a dated log, and "0.25" in any other."""
    if not log.dated or not math.isfinite(span):
        return f"{span:.0f}" if 1e3 <= abs(span) < 1e15 else f"{span:.4g}"
    # Long spans are given in days.
    units = [unit for unit in UNITS if unit not in ("year", "month", "week")]
    unit = next((unit for unit in units if abs(span) * 1.0001 >= SECONDS[unit]), "second")
    amount = f"{float(f'{span / SECONDS[unit]:.4g}'):g}"
    return f"{amount} {unit}{'' if amount == '1' else 's'}"


def parse_step(step: float | str | timedelta) -> tuple[float, bool]:
    """The size of a step, and whether that is a duration in seconds."""
    if isinstance(step, timedelta | np.timedelta64):
        one = timedelta(seconds=1) if isinstance(step, timedelta) else np.timedelta64(1, "s")
        return float(step / one), True
    try:
        return float(step), False
    except (TypeError, ValueError):
        text = str(step)
    parts = re.findall(_AMOUNT, text.lower())
    left_over = re.sub(_AMOUNT, "", text.lower())
    is_ambiguous = re.search(r"\d\s*M\b", text)  # "1M" is a month to some and a minute to others
    has_unknown_unit = any(unit not in _STEP_SECONDS for _, unit in parts)
    if not parts or left_over or is_ambiguous or has_unknown_unit:
        raise LagnetError(
            f"--step {text!r} is neither a number nor a duration such as 90s, 15min, 6h, 2d or 1mo."
        )
    return sum(float(amount or 1) * _STEP_SECONDS[unit] for amount, unit in parts), True


def _step_from_data(log: Log) -> float:
    """Choose the step from the waits. All rules use ratios, so it scales with the unit of time."""
    firsts = log.start[:-1][log.sizes > 0]
    since_last = np.diff(log.time, prepend=0.0)
    since_last[firsts] = np.inf
    waits = since_last[(since_last > log.noise) & (since_last < np.inf)]
    if not len(waits):
        notices.warning("No item has adoptions at different times, so every lag is 0.")
        return 1.0
    one_start = len(firsts) > 1 and np.ptp(log.time[firsts]) <= log.noise
    step = _tick(waits, log.noise, _TICK_SHARE_FROM_ONE_START if one_start else _TICK_SHARE)
    reason = "the grid that the adoptions fall on"
    if step is None:
        step = float(np.quantile(waits, _COVERED, method="higher"))
        reason = "which covers 9 in 10 of the waits between an item's adoptions"
        while _is_crowded(log, since_last, step):
            step /= 2
            reason = "which keeps the busiest items from linking all their adopters"
    notices.info("The step is %s, %s. --step sets another.", describe_span(log, step), reason)
    # Add the step's own rounding error, or a span of k steps could count as k + 1.
    return step + log.noise


def _tick(waits: NDArray[np.float64], noise: float, least_share: float) -> float | None:
    """The shortest wait, if it is common and every wait is a multiple of it."""
    shortest = waits.min()
    ticks = waits[waits <= shortest * _UNEVEN]
    if len(ticks) < least_share * len(waits):
        return None
    longest = float(ticks.max())
    fewest_ticks = np.ceil(waits / (longest + noise) * (1 - 1e-12))
    return longest if (fewest_ticks * (shortest - noise) <= waits * (1 + 1e-12)).all() else None


def _is_crowded(log: Log, since_last: NDArray[np.float64], step: float) -> bool:
    """Whether so many pairs lie one step apart that scoring them would take very long."""
    allowed = max(_FEW_PAIRS, _PAIRS_PER_ADOPTION * len(since_last))
    if np.sum(log.sizes * (log.sizes - 1) // 2) <= allowed:
        return False
    # One clock for the whole log, in steps, on which items lie more than a step apart.
    clock = np.cumsum(np.minimum(since_last / step, 2.0))
    later = np.searchsorted(clock, clock + 1.000001) - np.searchsorted(clock, clock, "right")
    return bool(later.sum() > allowed)
