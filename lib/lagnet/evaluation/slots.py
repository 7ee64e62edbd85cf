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

from lagnet.similarity.metrics import CLASSES, TIE, PairSums, pair_factors
from lagnet.support.compiling import compiled

_N_CLASSES = len(CLASSES)
_CHUNK, _MOST_WAITING = 256, 2**14
_BUCKETS_PER_EDGE, _MOST_BUCKETS = 6, 2**22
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
    #: (metrics,) Scores below this cannot change precision, and are counted only for AUC.
    floor: NDArray[np.float64]
    #: (metrics, capacity) and (metrics,): the buffered scores, and their number.
    waiting: NDArray[np.float64]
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
    edges, pairs = np.zeros(ends.shape, np.int64), np.zeros(ends.shape, np.int64)
    lowest = np.empty((n_metrics, min(_BUCKETS_PER_EDGE * n_edges + 8, _MOST_BUCKETS)), np.uint32)
    origin, shift = np.zeros(n_metrics, np.int64), np.zeros(n_metrics, np.int64)
    for metric in range(n_metrics):
        end, tie = ends[metric], 0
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
    floor, n_waiting = np.full(n_metrics, _ABOVE_ZERO), np.zeros(n_metrics, np.int64)
    return Slots(ends, edges, pairs, origin, shift, lowest, floor, waiting, n_waiting)


def empty_buckets(slots: Slots) -> NDArray[np.int64]:
    """(metrics, buckets) Counts of 0, or `_SPLIT` for a bucket that overlaps several slots."""
    buckets = np.zeros(slots.lowest.shape, np.int64)
    np.multiply(slots.lowest[:, :-1] != slots.lowest[:, 1:], _SPLIT, out=buckets[:, :-1])
    return buckets


@compiled
def count_scores(
    slots: Slots, buckets: NDArray, pairs: PairSums, activity: NDArray, table: NDArray
) -> None:
    """Score a batch of pairs by every metric, and add them to the counts.

    A pair's score is `pairs.sums[decay, pair]` times the factor of the metric's class.

    Parameters
    ----------
    buckets : ndarray of int, shape (metrics, buckets) or (0, 0)
        The counts by bucket, updated in place with every score above zero. If it is empty, as
        when AUC is not wanted, only the scores that reach `slots.floor` are counted.
    activity : ndarray of int, shape (nodes,)
        The number of items that each node adopted.
    table : ndarray of int, shape (metrics, 2)
        Each metric's class and decay, as in `Metric`.
    """
    n_pairs, factors = len(pairs.first), np.empty((_N_CLASSES, _CHUNK))
    scores, found = np.empty(_CHUNK), np.empty(_CHUNK, np.uint32)
    bits, last = scores.view(np.int64), slots.lowest.shape[1] - 1
    waiting, n_waiting, sums = slots.waiting, slots.n_waiting, pairs.sums
    for start in range(0, n_pairs, _CHUNK):
        pair_factors(pairs, activity, start, factors)
        size, offset = np.uint64(min(_CHUNK, n_pairs - start)), np.uint64(start)
        for metric in range(len(table)):
            family, decay, floor = table[metric, 0], table[metric, 1], slots.floor[metric]
            kept, above = np.uint64(n_waiting[metric]), 0
            for pair in range(size):
                scores[pair] = sums[decay, offset + pair] * factors[family, pair]
                above += scores[pair] >= floor
            if len(buckets):
                origin, shift = slots.origin[metric], slots.shift[metric]
                for pair in range(size):
                    found[pair] = min(max(bits[pair] - origin, 0) >> shift, last)
                for pair in range(size):
                    buckets[metric, found[pair]] += 1
                # A loop of its own, or each count would wait for the address of the last store.
                for pair in range(size):
                    waiting[metric, kept] = scores[pair]
                    kept += np.uint64(buckets[metric, found[pair]] < 0)
                buckets[metric, 0] -= np.int64(size) - above  # those were zeros
            elif above:
                for pair in range(size):
                    waiting[metric, kept] = scores[pair]
                    kept += np.uint64(scores[pair] >= floor)
            n_waiting[metric] = kept
            if n_waiting[metric] + _CHUNK > waiting.shape[1]:
                _place_waiting(slots, metric)


@compiled
def _place_waiting(slots: Slots, metric: int) -> None:
    """Find the slot of each buffered score of `metric`, count it there, and empty the buffer."""
    scores = slots.waiting[metric][: slots.n_waiting[metric]]
    slots.n_waiting[metric] = 0
    ends, lowest, counts = slots.ends[metric], slots.lowest[metric], slots.pairs[metric]
    origin, shift, bits = slots.origin[metric], slots.shift[metric], scores.view(np.int64)
    found = np.empty(len(scores), np.uint32)
    for pair in range(len(scores)):
        found[pair] = min(max(bits[pair] - origin, 0) >> shift, len(lowest) - 1)
    for pair in range(len(scores)):
        found[pair] = lowest[found[pair]]
    for pair in range(len(scores)):
        score, slot = scores[pair], np.uint64(found[pair])
        # Two steps without a branch settle nearly every score.
        slot += np.uint64(score >= ends[slot])
        slot += np.uint64(score >= ends[slot])
        while score >= ends[slot]:
            slot += np.uint64(1)
        counts[slot] += 1


@compiled
def raise_floors(slots: Slots, top: float) -> None:
    """Raise each floor to the start of the slot that holds the `top`th best pair so far.

    Precision depends only on the best `top` pairs, so lower scores need not be counted.
    """
    for metric in range(len(slots.floor)):
        _place_waiting(slots, metric)
        above = 0
        for slot in range(slots.ends.shape[1] - 1, 0, -1):
            above += slots.pairs[metric, slot]
            if above >= top:
                slots.floor[metric] = slots.ends[metric, slot - 1]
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
