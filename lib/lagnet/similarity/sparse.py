"""Sums by visiting each node's co-adopters: the way for logs where most nodes skip most items."""

import numpy as np
from numpy.typing import NDArray

from lagnet.core.event_groups import EventGroups, Histories
from lagnet.similarity.metrics import DECAYS, PairSums, lag_in_steps, weights
from lagnet.support.compiling import compiled

_N_DECAYS = len(DECAYS)


@compiled
def reach(moments: EventGroups, longest_lag: float) -> tuple[NDArray, NDArray]:
    """For each moment, the range of its item's moments that lie within `longest_lag`."""
    time, step, noise = moments.time, moments.step, moments.noise
    low, high = np.empty(len(time), np.uint32), np.empty(len(time), np.uint32)
    for item in range(len(moments.of_item) - 1):
        left = right = moments.of_item[item]
        end = moments.of_item[item + 1]
        for now in range(moments.of_item[item], end):
            while lag_in_steps(time[now] - time[left], step, noise) > longest_lag:
                left += 1
            while right < end and lag_in_steps(time[right] - time[now], step, noise) <= longest_lag:
                right += 1
            low[now], high[now] = left, right
    return low, high


@compiled
def visits_by_node(
    moments: EventGroups, low: NDArray, high: NDArray, simultaneous: bool, n_nodes: int
) -> NDArray[np.int64]:
    """How many adoptions `sums_of_rows` looks at for each node."""
    start, visits = moments.start, np.zeros(n_nodes, np.int64)
    for now in range(len(low)):
        in_reach = start[high[now]] - start[low[now]]
        if not simultaneous:
            in_reach -= start[now + 1] - start[now]
        for place in range(start[now], start[now + 1]):
            visits[moments.node[place]] += in_reach
    return visits


@compiled
def sums_of_rows(
    moments: EventGroups,
    histories: Histories,
    low: NDArray,
    high: NDArray,
    simultaneous: bool,
    rows: tuple[int, int],
    capacity: int,
) -> PairSums:
    """The pairs i < j with i in `rows` that adopted some item within reach of each other."""
    history, start, node, time = histories.start[0], moments.start, moments.node, moments.time
    first, second = np.empty(capacity, np.int32), np.empty(capacity, np.int32)
    totals = np.empty((capacity, _N_DECAYS))
    # A stale or unset place is told by `second`, so this needs no clearing between rows.
    place_of = np.empty(len(history), np.int32)
    used = 0
    for i in range(*rows):
        row_start = used
        for own in histories.moment[history[i] : history[i + 1]]:
            for other in range(low[own], high[own]):
                if other == own and not simultaneous:
                    continue
                weight = weights(lag_in_steps(time[other] - time[own], moments.step, moments.noise))
                for adoption in range(start[other], start[other + 1]):
                    j = node[adoption]
                    if j <= i:
                        continue
                    place = place_of[j]
                    if row_start <= place < used and second[place] == j:
                        for decay in range(_N_DECAYS):
                            totals[place, decay] += weight[decay]
                    else:
                        first[used], second[used], place_of[j] = i, j, used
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
    moments: EventGroups, histories: Histories, first: NDArray, second: NDArray
) -> PairSums:
    """The sums of the given pairs. Fastest when those with the same first node are adjacent."""
    sums = np.zeros((_N_DECAYS, len(first)))
    item, time, moment = moments.item, moments.time, histories.moment
    owner, own_time = np.full(len(moments.of_item), -1, np.int32), np.empty(len(moments.of_item))
    for start in histories.start:
        for pair in range(len(first)):
            i, j = first[pair], second[pair]
            if pair == 0 or i != first[pair - 1]:
                for place in range(start[i], start[i + 1]):
                    owner[item[moment[place]]] = i
                    own_time[item[moment[place]]] = time[moment[place]]
            for place in range(start[j], start[j + 1]):
                now = moment[place]
                if owner[item[now]] == i:
                    span = time[now] - own_time[item[now]]
                    weight = weights(lag_in_steps(span, moments.step, moments.noise))
                    for decay in range(_N_DECAYS):
                        sums[decay, pair] += weight[decay]
    return PairSums(first, second, sums)
