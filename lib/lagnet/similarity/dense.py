"""Each pair's W, in vector instructions. Fastest where most pairs share many items.

Each adoption of another node is compared with a whole strip at once. `strips` defines the terms.

The three decays of `formulas` are restated here, since division is slow. The sum of 1/lag is
carried as one fraction, which is divided only before it could overflow:

    n/d + 1/lag = (n·lag + d) / (d·lag)
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lagnet.core.event_groups import EventGroups, Histories
from lagnet.similarity.metrics import STEP_MARGIN, PairSums, lag_in_steps
from lagnet.similarity.strips import FULL_BYTE, WIDTH, Lanes, pairs_of_totals, strip_times
from lagnet.support.compiling import compiled

GROUPS_PER_RUN = 16384
# A float64 overflows at 2**1024.
_FLOAT_BITS = 1000


class Plan(NamedTuple):
    #: How many lags can be multiplied before a float, or a count of one byte, might overflow.
    terms: int
    #: Whether times are whole steps, as in a simulated log, so that a lag needs no rounding.
    whole: bool


def plan(groups: EventGroups) -> Plan:
    longest = lag_in_steps(np.ptp(groups.time), groups.step, groups.noise)
    whole = groups.step == 1 and not groups.noise and not (groups.time % 1).any()
    return Plan(max(min(int(_FLOAT_BITS / math.log2(longest + 2)), FULL_BYTE), 1), bool(whole))


def _history_adder(_: Any, whole: Any, arrays: Any, places: Any, grid: Any) -> Any:
    """Add up the weights between some of one node's adoptions and each node of the strip.

    whole : `Plan.whole`, as a literal, so that each value gets a loop of its own.
    arrays : The histories' event groups (adoptions,); each group's item and time (groups,); the
        strip's times and whether it adopted, each (items of the run × WIDTH,); and each decay's
        totals (nodes × WIDTH,).
    places : The node's place in the totals; its start and stop in the histories, at most
        `Plan.terms` apart; and the run's first item.
    grid : Steps per unit of time, and the rounding error of the times.
    """

    def generate(context: Any, b: Any, signature: Any, values: Any) -> None:
        lanes = Lanes(context, b)
        floats = Lanes.floats
        history, item, time, strip_time, strip_has, *totals = lanes.data(arrays, values[1])
        node, start, stop, first_item = cgutils.unpack_tuple(b, values[2])
        shared, ones, numerator, denominator = (
            cgutils.alloca_once_value(b, first)
            for first in (Lanes.bytes(0), Lanes.bytes(0), floats(0.0), floats(1.0))
        )
        with cgutils.for_range_slice(b, start, stop, start.type(1)) as (place, _):
            group = lanes.index(history, place)
            row = b.sub(lanes.index(item, group), first_item)
            lag = lanes.spans(strip_time, row, b.load(b.gep(time, [group])))
            if not whole.literal_value:
                lag = lanes.in_steps(lag, values[3])
            counts = lanes.above_zero(lag)
            n = b.load(numerator)
            d = b.load(denominator)
            b.store(b.select(counts, lanes.call("fmuladd", n, lag, d), n), numerator)
            b.store(b.select(counts, b.fmul(d, lag), d), denominator)
            b.store(b.add(b.load(ones), lanes.is_one(lag)), ones)
            has = b.load(lanes.row(strip_has, row, Lanes.bytes), align=1)
            b.store(b.add(b.load(shared), has), shared)
        power_law = b.fdiv(b.load(numerator), b.load(denominator))
        lanes.add_to(totals, node, power_law, b.load(shared), b.load(ones))

    return types.void(whole, arrays, places, grid), generate


_add_history: Any = intrinsic(prefer_literal=True)(_history_adder)


@compiled
def sums_of_strip(groups: EventGroups, histories: Histories, strip: int, plan: Plan) -> PairSums:
    """W for the pairs i < j, with i among the `WIDTH` nodes from `strip` on.

    histories : Divided by `strips.runs_of_items`.

    Returns the pairs in order of j. Any whose sums are all 0 are to be ignored.
    """
    n_rows = histories.start.shape[1] - 1 - strip
    totals = np.zeros((3, n_rows * WIDTH))
    by_decay = totals[0], totals[1], totals[2]
    grid = STEP_MARGIN / groups.step, groups.noise
    for run in range(len(histories.start)):
        times = strip_times(groups, histories, run, strip)
        arrays = (histories.group, groups.item, groups.time, times, times == times, *by_decay)
        start = histories.start[run][strip:]
        first_item = histories.first_item[run]
        for row in range(n_rows):
            for place in range(start[row], start[row + 1], plan.terms):
                places = row, place, min(place + plan.terms, start[row + 1]), first_item
                if plan.whole:
                    _add_history(True, arrays, places, grid)
                else:
                    _add_history(False, arrays, places, grid)
    return pairs_of_totals(totals, strip)
