"""Each pair's W, by visiting each node's co-adopters. Fastest where most nodes skip most items.

An event group is all the adoptions of one item at one time. `core.event_groups` gives the arrays
of `EventGroups` and `Histories`.
"""

import numpy as np
from numpy.typing import NDArray

from lagnet.core.event_groups import EventGroups, Histories
from lagnet.similarity.metrics import DECAYS, PairSums, lag_in_steps, weights
from lagnet.support.compiling import compiled

_N_DECAYS = len(DECAYS)


@compiled
def lag_windows(groups: EventGroups, max_lag: float) -> tuple[NDArray, NDArray]:
    """For each event group, the groups of the same item that are within `max_lag` steps.

    Returns `low` and `high`, each (groups,). The window of group g is `range(low[g], high[g])`.
    """
    time = groups.time
    step = groups.step
    noise = groups.noise
    low, high = np.empty(len(time), np.uint32), np.empty(len(time), np.uint32)
    for item in range(len(groups.of_item) - 1):
        left = right = groups.of_item[item]
        end = groups.of_item[item + 1]
        for group in range(groups.of_item[item], end):
            while lag_in_steps(time[group] - time[left], step, noise) > max_lag:
                left += 1
            while right < end and lag_in_steps(time[right] - time[group], step, noise) <= max_lag:
                right += 1
            low[group], high[group] = left, right
    return low, high


@compiled
def visits_by_node(
    groups: EventGroups, low: NDArray, high: NDArray, simultaneous: bool, n_nodes: int
) -> NDArray[np.int64]:
    """(nodes,) How many adoptions `sums_of_rows` visits for each node, which measures its cost.

    low, high : (groups,) From `lag_windows`.
    simultaneous : Whether adoptions at lag 0 are visited.
    """
    start = groups.start
    visits = np.zeros(n_nodes, np.int64)
    for group in range(len(low)):
        in_window = start[high[group]] - start[low[group]]
        if not simultaneous:
            in_window -= start[group + 1] - start[group]
        for place in range(start[group], start[group + 1]):
            visits[groups.node[place]] += in_window
    return visits


@compiled
def sums_of_rows(
    groups: EventGroups,
    histories: Histories,
    low: NDArray,
    high: NDArray,
    simultaneous: bool,
    rows: tuple[int, int],
    capacity: int,
) -> PairSums:
    """W for the pairs i < j with i in `range(*rows)`, summed over the lags inside the windows.

    histories : With all items in one run.
    low, high : (groups,) From `lag_windows`.
    simultaneous : Whether to include lag 0, which only the static decay counts.
    capacity : An upper bound on the number of pairs. It is not checked.

    Returns the pairs that have such a lag, in order of i, with sums of shape (decays, pairs).
    """
    history = histories.start[0]
    start = groups.start
    node = groups.node
    time = groups.time
    first, second = np.empty(capacity, np.int32), np.empty(capacity, np.int32)
    totals = np.empty((capacity, _N_DECAYS))
    # Where the pair (i, j) is in the output, by j. Never cleared: an entry is valid only if it
    # points into the current row, at a pair whose `second` is j.
    place_of = np.empty(len(history), np.int32)
    used = 0
    for i in range(*rows):
        row_start = used
        for own in histories.group[history[i] : history[i + 1]]:
            for other in range(low[own], high[own]):
                if other == own and not simultaneous:
                    continue
                weight = weights(lag_in_steps(time[other] - time[own], groups.step, groups.noise))
                for adoption in range(start[other], start[other + 1]):
                    j = node[adoption]
                    if j <= i:
                        continue
                    place = place_of[j]
                    if row_start <= place < used and second[place] == j:
                        for decay in range(_N_DECAYS):
                            totals[place, decay] += weight[decay]
                    else:
                        first[used] = i
                        second[used] = j
                        place_of[j] = used
                        for decay in range(_N_DECAYS):
                            totals[used, decay] = weight[decay]
                        used += 1
    sums = np.empty((_N_DECAYS, used))
    for place in range(used):
        for decay in range(_N_DECAYS):
            sums[decay, place] = totals[place, decay]
    return PairSums(first[:used], second[:used], sums)


@compiled
def sums_of_pairs(
    groups: EventGroups, histories: Histories, first: NDArray, second: NDArray
) -> PairSums:
    """W for the given pairs, over all lags, with sums of shape (decays, pairs).

    first, second : (pairs,) Their nodes. Fastest when equal values of `first` are adjacent.
    """
    sums = np.zeros((_N_DECAYS, len(first)))
    item = groups.item
    time = groups.time
    history = histories.group
    # By item: the latest `first` node that adopted it, and when.
    adopter = np.full(len(groups.of_item), -1, np.int32)
    adopted_at = np.empty(len(groups.of_item))
    for start in histories.start:
        for pair in range(len(first)):
            i, j = first[pair], second[pair]
            if pair == 0 or i != first[pair - 1]:
                for place in range(start[i], start[i + 1]):
                    adopter[item[history[place]]] = i
                    adopted_at[item[history[place]]] = time[history[place]]
            for place in range(start[j], start[j + 1]):
                group = history[place]
                if adopter[item[group]] == i:
                    span = time[group] - adopted_at[item[group]]
                    weight = weights(lag_in_steps(span, groups.step, groups.noise))
                    for decay in range(_N_DECAYS):
                        sums[decay, pair] += weight[decay]
    return PairSums(first, second, sums)
