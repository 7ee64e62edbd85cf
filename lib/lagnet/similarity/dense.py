"""Each pair's W, in vector instructions. Fastest where most pairs share many items.

A strip is `WIDTH` consecutive nodes, one in each lane of a vector, and a run is a range of items.
Each adoption of another node is compared with the whole strip at once.

The three decays of `formulas` are restated here, since division is slow. The sum of 1/lag is
carried as one fraction, which is divided only before it could overflow:

    n/d + 1/lag = (n·lag + d) / (d·lag)
"""

import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from lagnet.core.event_groups import EventGroups, Histories
from lagnet.similarity.metrics import (
    ONE_STEP,
    POWER_LAW,
    STATIC,
    STEP_MARGIN,
    PairSums,
    lag_in_steps,
)
from lagnet.support.compiling import compiled

WIDTH = 32
# Limits on a run, so that its times fit the second-level cache.
_RUN_GROUPS, _RUN_ITEMS = 16384, 1024
# A float64 overflows at 2**1024, and a count of one byte above 255.
_FLOAT_BITS, _FULL_BYTE = 1000, 255


class Plan(NamedTuple):
    #: How many lags can be multiplied before a float, or a count of one byte, might overflow.
    terms: int
    #: Whether times are whole steps, as in a simulated log, so that a lag needs no rounding.
    whole: bool


def plan(groups: EventGroups) -> Plan:
    longest = lag_in_steps(np.ptp(groups.time), groups.step, groups.noise)
    whole = groups.step == 1 and not groups.noise and not (groups.time % 1).any()
    return Plan(max(min(int(_FLOAT_BITS / math.log2(longest + 2)), _FULL_BYTE), 1), bool(whole))


def runs_of_items(groups: EventGroups) -> NDArray[np.int64]:
    """(runs + 1,) The first item of each run, then the number of items."""
    n_items, firsts = len(groups.of_item) - 1, [0]
    while firsts[-1] < n_items:
        filled = np.searchsorted(groups.of_item, groups.of_item[firsts[-1]] + _RUN_GROUPS)
        firsts.append(min(int(filled), firsts[-1] + _RUN_ITEMS, n_items))
    return np.array(firsts)


class _Lanes:
    """LLVM instructions on vectors of `WIDTH` lanes, which numba cannot keep in registers."""

    floats, bytes = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(8), WIDTH)

    def __init__(self, builder: Any) -> None:
        self._builder = builder

    def row(self, data: Any, index: Any, kind: Any) -> Any:
        return self._builder.gep(self._builder.bitcast(data, kind.as_pointer()), [index])

    def repeat(self, value: Any) -> Any:
        first = self._builder.insert_element(self.floats(None), value, ir.IntType(32)(0))
        return self._builder.shuffle_vector(
            first, first, ir.VectorType(ir.IntType(32), WIDTH)(None)
        )

    def call(self, name: str, *operands: Any) -> Any:
        kind = ir.FunctionType(self.floats, [self.floats] * len(operands))
        module = self._builder.module
        function = cgutils.get_or_insert_function(module, kind, f"llvm.{name}.v{WIDTH}f64")
        return self._builder.call(function, operands)


def _history_adder(_: Any, whole: Any, inputs: Any, places: Any, grid: Any, out: Any) -> Any:
    """Add to `out` the weights between some of one node's adoptions and each node of the strip.

    whole : `Plan.whole`, as a literal, so that each value gets a loop of its own.
    inputs : The histories' event groups (adoptions,); each group's item and time (groups,); and
        the strip's times and whether it adopted, each (items of the run × WIDTH,).
    places : The start and stop in the histories, at most `Plan.terms` apart, and the run's
        first item.
    grid : Steps per unit of time, and the rounding error of the times.
    out : (decays, WIDTH)
    """

    def generate(context: Any, b: Any, signature: Any, values: Any) -> None:
        lanes, floats = _Lanes(b), _Lanes.floats
        history, item, time, strip_time, strip_has = (
            context.make_array(kind)(context, b, array).data
            for kind, array in zip(inputs, cgutils.unpack_tuple(b, values[1]), strict=True)
        )
        start, stop, first_item = cgutils.unpack_tuple(b, values[2])
        per_step, noise = map(lanes.repeat, cgutils.unpack_tuple(b, values[3]))
        shared, ones, numerator, denominator = (
            cgutils.alloca_once_value(b, first)
            for first in (_Lanes.bytes(0), _Lanes.bytes(0), floats(0.0), floats(1.0))
        )
        with cgutils.for_range_slice(b, start, stop, start.type(1)) as (place, _):
            group = b.zext(b.load(b.gep(history, [place])), place.type)
            row = b.sub(b.zext(b.load(b.gep(item, [group])), place.type), first_item)
            strip_row = b.load(lanes.row(strip_time, row, floats), align=8)
            lag = lanes.call("fabs", b.fsub(strip_row, lanes.repeat(b.load(b.gep(time, [group])))))
            if not whole.literal_value:
                lag = lanes.call("ceil", b.fmul(b.fsub(lag, noise), per_step))
            # A node that did not adopt the item has NaN, which fails both comparisons.
            counts = b.fcmp_ordered(">", lag, floats(0.0))
            is_one = b.zext(b.fcmp_ordered("==", lag, floats(1.0)), _Lanes.bytes)
            n, d = b.load(numerator), b.load(denominator)
            b.store(b.select(counts, lanes.call("fmuladd", n, lag, d), n), numerator)
            b.store(b.select(counts, b.fmul(d, lag), d), denominator)
            b.store(b.add(b.load(ones), is_one), ones)
            has = b.load(lanes.row(strip_has, row, _Lanes.bytes), align=1)
            b.store(b.add(b.load(shared), has), shared)
        sums = {
            STATIC: b.uitofp(b.load(shared), floats),
            POWER_LAW: b.fdiv(b.load(numerator), b.load(denominator)),
            ONE_STEP: b.uitofp(b.load(ones), floats),
        }
        totals = context.make_array(out)(context, b, values[4]).data
        for decay, addend in sums.items():
            total = lanes.row(totals, start.type(decay), floats)
            b.store(b.fadd(b.load(total, align=8), addend), total, align=8)

    return types.void(whole, inputs, places, grid, out), generate


_add_history: Any = intrinsic(prefer_literal=True)(_history_adder)


@compiled
def _strip_times(groups: EventGroups, histories: Histories, run: int, strip: int) -> NDArray:
    """(items of the run × WIDTH,) When each node of the strip adopted each item, or NaN.

    The strip begins at node `strip`. Each item's row starts on a 64-byte cache line.
    """
    first_item, start = histories.first_item[run], histories.start[run]
    size = (histories.first_item[run + 1] - first_item) * WIDTH
    buffer = np.full(size + 8, np.nan)
    skip = -np.intp(buffer.ctypes.data) % 64 // 8
    times = buffer[skip : skip + size]
    for lane in range(min(WIDTH, len(start) - 1 - strip)):
        for group in histories.group[start[strip + lane] : start[strip + lane + 1]]:
            times[(groups.item[group] - first_item) * WIDTH + lane] = groups.time[group]
    return times


@compiled
def sums_of_strip(groups: EventGroups, histories: Histories, strip: int, plan: Plan) -> PairSums:
    """W for the pairs i < j that share an item, with i among the `WIDTH` nodes from `strip` on.

    histories : Divided by `runs_of_items`.

    Returns the pairs in order of j. Their sums are the first columns of a (decays, any) array.
    """
    totals = np.zeros((histories.start.shape[1] - 1 - strip, 3, WIDTH))
    grid = STEP_MARGIN / groups.step, groups.noise
    for run in range(len(histories.start)):
        times = _strip_times(groups, histories, run, strip)
        inputs = histories.group, groups.item, groups.time, times, times == times
        start = histories.start[run][strip:]
        for row in range(len(totals)):
            for place in range(start[row], start[row + 1], plan.terms):
                places = place, min(place + plan.terms, start[row + 1]), histories.first_item[run]
                if plan.whole:
                    _add_history(True, inputs, places, grid, totals[row])
                else:
                    _add_history(False, inputs, places, grid, totals[row])
    return _pairs_with_shared_items(totals, strip)


@compiled
def _pairs_with_shared_items(totals: NDArray, strip: int) -> PairSums:
    """List the pairs i < j of `totals` that share an item.

    totals : (nodes from `strip` on, decays, WIDTH) W for i = strip + lane and j = strip + row.
    """
    room = len(totals) * WIDTH
    first, second, sums = np.empty(room, np.int32), np.empty(room, np.int32), np.empty((3, room))
    used = np.uint64(0)
    for row in range(len(totals)):
        for lane in range(min(WIDTH, row)):
            first[used], second[used] = strip + lane, strip + row
            for decay in range(3):
                sums[decay, used] = totals[row, decay, lane]
            # No branch: a pair that shares nothing is overwritten by the next.
            used += np.uint64(totals[row, STATIC, lane] > 0)
    return PairSums(first[:used], second[:used], sums)
