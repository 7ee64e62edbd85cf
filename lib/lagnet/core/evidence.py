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
    """The evidence on each pair of nodes, at a cost that follows the less active of the two."""
    moments = find_event_groups(log, 1.0)
    histories = whole_histories(moments, len(log.nodes))
    source_is_busier = log.activity[source] >= log.activity[target]
    busier = np.where(source_is_busier, source, target).astype(np.int32)
    quieter = np.where(source_is_busier, target, source).astype(np.int32)
    counts, median_lag = np.zeros((3, len(source)), np.int64), np.full(len(source), np.nan)

    def compare(pairs: NDArray) -> int:
        _compare(moments, histories, busier, quieter, pairs, counts, median_lag)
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
    moments: EventGroups,
    histories: Histories,
    busier: NDArray,
    quieter: NDArray,
    pairs: NDArray,
    counts: NDArray,
    median_lag: NDArray,
) -> None:
    """Fill in `pairs`, which come grouped by their busier node so that it is laid out once."""
    item, time, start, moment = moments.item, moments.time, histories.start[0], histories.moment
    owner, own_time = np.empty(len(moments.of_item), np.int32), np.empty(len(moments.of_item))
    owner[:], laid_out, lags = -1, -1, np.empty(len(moments.of_item))
    for pair in pairs:
        i, j = busier[pair], quieter[pair]
        if i != laid_out:
            laid_out = i
            for now in moment[start[i] : start[i + 1]]:
                owner[item[now]], own_time[item[now]] = i, time[now]
        shared = before = after = 0
        for now in moment[start[j] : start[j + 1]]:
            if owner[item[now]] == i:
                gap = time[now] - own_time[item[now]]
                before += gap > moments.noise
                after += gap < -moments.noise
                lags[shared] = abs(gap)
                shared += 1
        counts[0, pair], counts[1, pair], counts[2, pair] = shared, before, after
        if shared:
            median_lag[pair] = np.median(lags[:shared])
