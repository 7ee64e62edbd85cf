"""Quick tests of a log, which need no fit: is it thin, and does its order say anything?"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lagnet.bayes.data.timeline import Timeline
from lagnet.core.ranking import pair_keys

_SAMPLED_PAIRS = 5000
_SHUFFLES = 30
# The order is tested on this many rows, or on this share if that is more. In a smaller share of a
# large network hardly any pair recurs, however clear the order is.
_TESTED_ROWS = 100_000
_LEAST_TESTED_SHARE = 0.1


class Excess(NamedTuple):
    """How much more the same pairs recur in the true order of adoption than in shuffled ones."""

    sigmas: float
    per_adoption: float


def is_thin(timeline: Timeline) -> bool:
    """Whether most pairs of nodes that share an item share only one."""
    rng = np.random.default_rng(0)
    size = np.diff(timeline.start)
    pairs = size * (size - 1.0)
    if not pairs.any():
        return True
    item = rng.choice(len(size), _SAMPLED_PAIRS, p=pairs / pairs.sum())
    one = rng.integers(size[item])
    other = (one + rng.integers(1, size[item])) % size[item]
    ends = timeline.node[timeline.start[item] + [one, other]]
    ones = np.ones(len(timeline.node), np.int8)
    adopted = sparse.csr_array((ones, timeline.item_by_node, timeline.first))
    shared = adopted[ends[0]].multiply(adopted[ends[1]]).sum(axis=1)
    # A pair is drawn in proportion to the items that it shares.
    return bool(np.sum(shared == 1) > np.sum(1 / shared) / 2)


def excess_of_order(timeline: Timeline, first: float = np.inf) -> tuple[Excess, Excess]:
    """Among each item's `first` adopters: with the previous one alone, and with the starter too.

    A shuffle deals each node's places in its items out again. So it keeps who adopts what, and
    who is early or late. The statistic is Σ n log n, for the times n that one node follows another.
    """
    rng = np.random.default_rng(0)
    size = np.diff(timeline.start)[timeline.item]
    rows = np.flatnonzero(size > 1)[: max(_TESTED_ROWS, int(_LEAST_TESTED_SHARE * len(size)))]
    node = timeline.node[rows]
    item = timeline.item[rows]
    size = size[rows]
    earliest = (timeline.tick_start[rows] - timeline.start[item]) / size
    latest = (timeline.tick_end[rows] - timeline.start[item]) / size
    starter = np.searchsorted(item, item)
    place = np.arange(len(rows)) - starter
    second_on = np.flatnonzero((place > 0) & (place < first))
    third_on = second_on[place[second_on] > 1]
    by_node = np.argsort(node, kind="stable")

    def recurrences(shuffled: bool) -> list[float]:
        position = rng.uniform(earliest, latest)
        if shuffled:
            position[by_node] = position[np.argsort(node + rng.random(len(node)))]
        ordered = node[np.argsort(item + position)]
        after_previous = pair_keys(ordered[second_on - 1], ordered[second_on])
        after_starter = pair_keys(ordered[starter[third_on]], ordered[third_on])
        return [_recurrence(after_previous), _recurrence(np.r_[after_previous, after_starter])]

    null = np.array([recurrences(shuffled=True) for _ in range(_SHUFFLES)])
    excess = recurrences(shuffled=False) - null.mean(axis=0)
    sigmas = excess / np.maximum(null.std(axis=0), 1)
    previous, with_starter = map(Excess, sigmas, excess / max(len(second_on), 1))
    return previous, with_starter


def _recurrence(keys: NDArray) -> float:
    count = np.unique(keys, return_counts=True)[1]
    return float(np.sum(count * np.log(count)))
