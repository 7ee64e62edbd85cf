"""What the log says about a pair: the items that both adopted, who was first, and by how long."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.core.event_groups import EventGroups, Histories, find_event_groups, whole_histories
from lagnet.core.log import Log
from lagnet.support.compiling import compiled
from lagnet.support.messages import progress
from lagnet.support.threads import in_threads

_BATCH_PAIRS = 2**16


class Evidence(NamedTuple):
    """One entry for each pair. An item that both adopted at once counts as neither's first."""

    shared_items: NDArray[np.int64]
    source_first: NDArray[np.int64]
    target_first: NDArray[np.int64]
    #: Of the absolute gaps, in the unit of the log's times. NaN where no item is shared.
    median_lag: NDArray[np.float64]


def gather_evidence(log: Log, source: NDArray, target: NDArray, *, threads: int = 1) -> Evidence:
    """The evidence on each pair. A pair's cost is proportional to its less active node's items."""
    groups = find_event_groups(log, 1.0)
    histories = whole_histories(groups, len(log.nodes))
    source_is_busier = log.activity[source] >= log.activity[target]
    busier = np.where(source_is_busier, source, target).astype(np.int32)
    quieter = np.where(source_is_busier, target, source).astype(np.int32)
    counts = np.zeros((3, len(source)), np.int64)
    median_lag = np.full(len(source), np.nan)

    def compare(pairs: NDArray) -> int:
        _compare(groups, histories, busier, quieter, pairs, counts, median_lag)
        return len(pairs)

    batches = np.split(np.argsort(busier), range(_BATCH_PAIRS, len(source), _BATCH_PAIRS))
    with progress("Gathering evidence", len(source)) as advance:
        for n_pairs in in_threads(compare, batches, threads):
            advance(n_pairs)
    if log.noise:  # so that 0.3 - 0.2 prints as 0.1
        median_lag = median_lag.round(-math.ceil(math.log10(log.noise)))
    source_first, target_first = np.where(source_is_busier, counts[1:], counts[:0:-1])
    return Evidence(counts[0], source_first, target_first, median_lag)


@compiled
def _compare(
    groups: EventGroups,
    histories: Histories,
    busier: NDArray,
    quieter: NDArray,
    pairs: NDArray,
    counts: NDArray,
    median_lag: NDArray,
) -> None:
    """Compare the adoption times of the two nodes of each of `pairs`, over their shared items.

    Parameters
    ----------
    busier, quieter : ndarray of int, shape (all pairs,)
        The node of each pair that adopted more items, and the other node.
    pairs : ndarray of int, shape (batch,)
        The pairs to compare, grouped by busier node, so that its times are indexed only once.
    counts : ndarray of int, shape (3, all pairs)
        Output: the shared items, and those that the busier node, or the other, adopted first.
    median_lag : ndarray of float, shape (all pairs,)
        Output: the median of |t_i - t_j|. Unchanged where no item is shared.
    """
    item = groups.item
    time = groups.time
    start = histories.start[0]
    group_of = histories.group
    adopter = np.empty(len(groups.of_item), np.int32)
    own_time = np.empty(len(groups.of_item))
    adopter[:] = -1
    indexed = -1
    lags = np.empty(len(groups.of_item))
    for pair in pairs:
        i, j = busier[pair], quieter[pair]
        if i != indexed:
            indexed = i
            for group in group_of[start[i] : start[i + 1]]:
                adopter[item[group]] = i
                own_time[item[group]] = time[group]
        shared = before = after = 0
        for group in group_of[start[j] : start[j + 1]]:
            if adopter[item[group]] == i:
                gap = time[group] - own_time[item[group]]
                before += gap > groups.noise
                after += gap < -groups.noise
                lags[shared] = abs(gap)
                shared += 1
        counts[0, pair] = shared
        counts[1, pair] = before
        counts[2, pair] = after
        if shared:
            median_lag[pair] = np.median(lags[:shared])
