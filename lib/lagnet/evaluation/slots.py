"""Count scores by where they fall among those of the true edges, without sorting or keeping them.

The edges' scores divide the axis into intervals, called *slots*. Slot 0 holds zero. Each other even
slot holds the scores that tie with an edge's, and the odd slots hold those in between.

A *bucket* is the scores that share their leading bits. Most buckets lie within one slot, so their
scores are counted with no search. The others are buffered and searched in batches, one metric at a
time, so that the metric's slots stay in the processor's cache.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.evaluation.alike import merge_alike
from lagnet.similarity.metrics import CLASSES, TIE, PairSums, pair_factors
from lagnet.support.compiling import compiled

_N_CLASSES = len(CLASSES)
_CHUNK = 256
_MOST_WAITING = 2**14
_BUCKETS_PER_EDGE = 6
_MOST_BUCKETS = 2**22
_ABOVE_ZERO = 1e-300
#: The count of a bucket that spans several slots starts here, and so stays negative.
_SPLIT = -(2**62)


class Slots(NamedTuple):
    """The slots of each metric, and the counts so far."""

    #: (metrics, slots) each. Slot `s` holds the scores from `ends[s - 1]` to below `ends[s]`.
    #: `edges` counts the true edges in it, and `pairs` all pairs.
    ends: NDArray[np.float64]
    edges: NDArray[np.int64]
    pairs: NDArray[np.int64]
    #: (metrics,) each. A score's bucket is `(its bits - origin) >> shift`.
    origin: NDArray[np.int64]
    shift: NDArray[np.int64]
    #: (metrics, buckets) The first slot that each bucket overlaps.
    lowest: NDArray[np.uint32]
    #: (metrics,) The slots below this one cannot change precision, and are counted only for AUC.
    floor: NDArray[np.int64]
    #: (metrics, capacity) each: the buffered scores, and the pairs that have each one.
    waiting: NDArray[np.float64]
    waiting_copies: NDArray[np.int32]
    #: (metrics,) The number of buffered scores.
    n_waiting: NDArray[np.int64]


@compiled
def cut_slots(sorted_scores: NDArray) -> Slots:
    """Make the slots and buckets of each metric, with the edges counted and no pair yet.

    An edge's score s > 0 gives the slot from s(1 - TIE) to s(1 + TIE). Slots that overlap merge.

    Parameters
    ----------
    sorted_scores : ndarray of float, shape (metrics, edges)
        The scores of the true edges, ascending within each row.
    """
    n_metrics, n_edges = sorted_scores.shape
    ends = np.full((n_metrics, 2 * n_edges + 2), np.inf)
    edges = np.zeros(ends.shape, np.int64)
    pairs = np.zeros(ends.shape, np.int64)
    lowest = np.empty((n_metrics, min(_BUCKETS_PER_EDGE * n_edges + 8, _MOST_BUCKETS)), np.uint32)
    origin = np.zeros(n_metrics, np.int64)
    shift = np.zeros(n_metrics, np.int64)
    for metric in range(n_metrics):
        end = ends[metric]
        tie = 0
        end[0] = _ABOVE_ZERO
        for score in sorted_scores[metric]:
            if score * (1 - TIE) >= end[tie]:
                tie += 2
                end[tie - 1] = score * (1 - TIE)
            if tie:
                end[tie] = score * (1 + TIE)
            edges[metric, tie] += 1
        # Positive floats sort as their bits do, which spreads the buckets on a log scale.
        bits = end.view(np.int64)
        first = bits[min(1, tie)]
        while (bits[tie] - first) >> shift[metric] >= lowest.shape[1] - 2:
            shift[metric] += 1
        origin[metric] = first - (1 << shift[metric])
        bucket = 0
        for slot in range(1, tie + 1):
            while bucket <= (bits[slot] - origin[metric]) >> shift[metric]:
                lowest[metric, bucket] = slot
                bucket += 1
        lowest[metric, bucket:] = tie + 1
    waiting = np.empty((n_metrics, min(n_edges + 2 * _CHUNK, _MOST_WAITING)))
    floor = np.ones(n_metrics, np.int64)
    n_waiting = np.zeros(n_metrics, np.int64)
    copies = np.ones(waiting.shape, np.int32)
    return Slots(ends, edges, pairs, origin, shift, lowest, floor, waiting, copies, n_waiting)


def empty_buckets(slots: Slots) -> NDArray[np.int64]:
    """(metrics, buckets) Counts of 0, or `_SPLIT` for a bucket that overlaps several slots."""
    buckets = np.zeros(slots.lowest.shape, np.int64)
    np.multiply(slots.lowest[:, :-1] != slots.lowest[:, 1:], _SPLIT, out=buckets[:, :-1])
    return buckets


@compiled
def count_best_scores(slots: Slots, pairs: PairSums, activity: NDArray, table: NDArray) -> None:
    """Score a batch of pairs by every metric, and count those that reach `slots.floor`.

    A pair's score is `pairs.sums[decay, pair]` times the factor of the metric's class.

    Parameters
    ----------
    activity : ndarray of int, shape (nodes,)
        The number of items that each node adopted.
    table : ndarray of int, shape (metrics, 2)
        Each metric's class and decay, as in `Metric`.
    """
    n_pairs = len(pairs.first)
    factors = np.empty((_N_CLASSES, _CHUNK))
    waiting = slots.waiting
    n_waiting = slots.n_waiting
    sums = pairs.sums
    for start in range(0, n_pairs, _CHUNK):
        pair_factors(pairs, activity, start, factors)
        size = np.uint64(min(_CHUNK, n_pairs - start))
        offset = np.uint64(start)
        for metric in range(len(table)):
            family = table[metric, 0]
            decay = table[metric, 1]
            floor = slots.floor[metric]
            low, high = slots.ends[metric, floor - 1], slots.ends[metric, floor]
            kept = np.uint64(n_waiting[metric])
            reached = 0
            above = 0
            for pair in range(size):
                reached += sums[decay, offset + pair] * factors[family, pair] >= low
            for pair in range(size if reached else np.uint64(0)):
                above += sums[decay, offset + pair] * factors[family, pair] >= high
            # Most pairs may tie in the floor's slot, so those are not buffered.
            slots.pairs[metric, floor] += reached - above
            for pair in range(size if above else np.uint64(0)):
                score = sums[decay, offset + pair] * factors[family, pair]
                if score >= high:
                    waiting[metric, kept] = score
                    kept += np.uint64(1)
            n_waiting[metric] = kept
            if n_waiting[metric] + _CHUNK > waiting.shape[1]:
                _place_waiting(slots, metric)


@compiled
def count_all_scores(
    slots: Slots, buckets: NDArray, pairs: PairSums, activity: NDArray, table: NDArray
) -> None:
    """As `count_best_scores`, but count every score above zero, as AUC needs.

    `activity` and `table` are as there. `buckets` (metrics, buckets) holds the counts by bucket,
    and is updated in place.
    """
    factors = np.empty((_N_CLASSES, _CHUNK))
    scores = np.empty(_CHUNK)
    found = np.empty(_CHUNK, np.uint32)
    bits = scores.view(np.int64)
    last = buckets.shape[1] - 1
    waiting = slots.waiting
    n_waiting = slots.n_waiting
    waiting_copies = slots.waiting_copies
    for decay in range(len(pairs.sums)):
        distinct, copies = merge_alike(pairs, activity, decay)
        for start in range(0, len(copies), _CHUNK):
            pair_factors(distinct, activity, start, factors)
            size = np.uint64(min(_CHUNK, len(copies) - start))
            offset = np.uint64(start)
            for metric in range(len(table)):
                if table[metric, 1] != decay:
                    continue
                family = table[metric, 0]
                kept = np.uint64(n_waiting[metric])
                origin = slots.origin[metric]
                shift = slots.shift[metric]
                for pair in range(size):
                    scores[pair] = distinct.sums[decay, offset + pair] * factors[family, pair]
                for pair in range(size):
                    found[pair] = min(max(bits[pair] - origin, 0) >> shift, last)
                for pair in range(size):
                    bucket = found[pair]
                    more = copies[offset + pair]
                    buckets[metric, bucket] = count = buckets[metric, bucket] + more
                    waiting[metric, kept] = scores[pair]
                    waiting_copies[metric, kept] = more
                    kept += np.uint64(count < 0)
                n_waiting[metric] = kept
                if n_waiting[metric] + _CHUNK > waiting.shape[1]:
                    _place_waiting(slots, metric)


@compiled
def _place_waiting(slots: Slots, metric: int) -> None:
    """Find the slot of each buffered score of `metric`, count it there, and empty the buffer."""
    scores = slots.waiting[metric][: slots.n_waiting[metric]]
    slots.n_waiting[metric] = 0
    ends = slots.ends[metric]
    lowest = slots.lowest[metric]
    counts = slots.pairs[metric]
    origin = slots.origin[metric]
    shift = slots.shift[metric]
    bits = scores.view(np.int64)
    found = np.empty(len(scores), np.uint32)
    copies = slots.waiting_copies[metric]
    for pair in range(len(scores)):
        found[pair] = min(max(bits[pair] - origin, 0) >> shift, len(lowest) - 1)
    for pair in range(len(scores)):
        found[pair] = lowest[found[pair]]
    for pair in range(len(scores)):
        score = scores[pair]
        slot = np.uint64(found[pair])
        # Two steps without a branch settle nearly every score.
        slot += np.uint64(score >= ends[slot])
        slot += np.uint64(score >= ends[slot])
        while score >= ends[slot]:
            slot += np.uint64(1)
        counts[slot] += copies[pair]


@compiled
def raise_floors(slots: Slots, top: float) -> None:
    """Raise each floor to the slot that holds the `top`th best pair so far.

    Precision depends only on the best `top` pairs, so lower scores need not be counted.
    """
    for metric in range(len(slots.floor)):
        _place_waiting(slots, metric)
        above = 0
        for slot in range(slots.ends.shape[1] - 1, 0, -1):
            above += slots.pairs[metric, slot]
            if above >= top:
                slots.floor[metric] = slot
                break


@compiled
def finish_counting(slots: Slots, buckets: NDArray) -> None:
    """Add the buffered scores, and the counts in `buckets` (metrics, buckets), to `slots.pairs`."""
    for metric in range(len(slots.floor)):
        _place_waiting(slots, metric)
    for metric in range(len(buckets)):
        for bucket in range(buckets.shape[1]):
            if buckets[metric, bucket] > 0:
                slots.pairs[metric, slots.lowest[metric, bucket]] += buckets[metric, bucket]
