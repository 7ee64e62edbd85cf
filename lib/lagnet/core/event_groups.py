"""A log indexed for the kernels. A moment is one item at one time, with all who adopted then."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.core.log import Log
from lagnet.support.compiling import compiled


class EventGroups(NamedTuple):
    """EventGroups in the log's order: those of item `a` start at `of_item[a]`."""

    of_item: NDArray[np.int64]
    item: NDArray[np.uint32]
    time: NDArray[np.float64]
    #: The adopters of moment `m` are `node[start[m]:start[m + 1]]`.
    start: NDArray[np.int64]
    node: NDArray[np.int32]
    step: float
    noise: float


class Histories(NamedTuple):
    """Each node's moments, for one run of items after another.

    In the run of items from `first_item[r]`, node `i` has `moment[start[r, i]:start[r, i + 1]]`.
    """

    first_item: NDArray[np.int64]
    start: NDArray[np.int64]
    moment: NDArray[np.uint32]


def find_event_groups(log: Log, step: float) -> EventGroups:
    begins = np.ones(len(log.time) + 1, dtype=bool)
    np.not_equal(log.time[1:], log.time[:-1], out=begins[1:-1])
    begins[log.start] = True
    start = np.flatnonzero(begins)
    of_item = np.searchsorted(start, log.start)
    item = np.repeat(np.arange(len(log.items), dtype=np.uint32), np.diff(of_item))
    node = np.require(log.node, np.int32, ["C", "W"])
    return EventGroups(
        of_item, item, log.time[start[:-1]], start, node, float(step), float(log.noise)
    )


def whole_histories(moments: EventGroups, n_nodes: int) -> Histories:
    """Histories with all items in a single run."""
    return find_histories(moments, n_nodes, np.array([0, len(moments.of_item) - 1]))


@compiled
def find_histories(moments: EventGroups, n_nodes: int, first_item: NDArray) -> Histories:
    start = np.zeros((len(first_item) - 1, n_nodes + 1), np.int64)
    moment = np.empty(len(moments.node), np.uint32)
    for run in range(len(start)):
        low, high = moments.of_item[first_item[run]], moments.of_item[first_item[run + 1]]
        counts = np.zeros(n_nodes + 1, np.int64)
        counts[0] = moments.start[low]
        for node in moments.node[moments.start[low] : moments.start[high]]:
            counts[node + 1] += 1
        free = np.cumsum(counts)
        for node in range(n_nodes + 1):
            start[run, node] = free[node]
        for now in range(low, high):
            for node in moments.node[moments.start[now] : moments.start[now + 1]]:
                moment[free[node]] = now
                free[node] += 1
    return Histories(first_item, start, moment)
