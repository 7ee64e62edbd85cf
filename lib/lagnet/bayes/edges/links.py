"""The factor graph: which arcs could explain each adoption, and what counts against each arc."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.data.arcs import Arcs
from lagnet.bayes.data.timeline import Timeline
from lagnet.support.compiling import compiled

# The bins of lags below this are looked up in a table.
_SHORT = 256


class Links(NamedTuple):
    """The adoptions of the nodes `low:high`, each linked to the arcs that could explain it."""

    low: int
    high: int
    #: The block's `k`th adoption, in the order by node, has the links `first[k]:first[k + 1]`.
    first: NDArray[np.int64]
    #: (links,) each: the arc, counted among those into its target, and the column of its lag.
    arc: NDArray[np.uint32]
    bin: NDArray[np.uint8]
    #: (links,) The odds that all other causes of the adoption fail. Propagation writes it.
    unexplained: NDArray[np.float32]
    #: (the block's arcs, columns) The ticks in which the source had an item and the target did not
    #: follow, each weighted by the item's catchiness.
    exposure: NDArray[np.float32]


@compiled
def link(
    timeline: Timeline,
    arcs: Arcs,
    low: int,
    high: int,
    used_bins: NDArray,
    catchiness: NDArray,
    full_exposure: NDArray,
) -> Links:
    """Build the factor graph of the adoptions of the nodes `low:high`.

    The arc i → j is linked to j's adoption of an item if i adopted that item no later. The arc's
    exposure in bin b is Σ_c v_c n_cb, over the items c of i. Here v_c is catchiness, and n_cb
    counts the ticks, at a lag in bin b after i adopted c, that j ended without c. The items
    that i started count in columns of their own: see `Timeline.bin_of_column`.

    Parameters
    ----------
    used_bins : ndarray of bool, shape (bins,)
        The bins in which the kernel is above 0. Lags in the others get no link.
    catchiness : ndarray, shape (items,)
    full_exposure : ndarray, shape (nodes, columns)
        The exposure of an arc from each node to one that shares no item with it. Only the shared
        items then need a visit, to correct this.
    """
    first, bounds, horizon = timeline.first, timeline.bounds, timeline.horizon
    items, ticks, first_arc = timeline.item_by_node, timeline.tick_by_node, arcs.first
    n_bins, room, most, longest = len(bounds) - 1, 0, 0, 0
    for j in range(low, high):
        possible = 0
        for i in arcs.source[first_arc[j] : first_arc[j + 1]]:
            possible += min(first[i + 1] - first[i], first[j + 1] - first[j])
        room, most = room + possible, max(most, possible)
        longest = max(longest, first[j + 1] - first[j])
    link_first = np.zeros(first[high] - first[low] + 2, np.int64)
    link_arc, link_bin = np.empty(room, np.uint32), np.empty(room, np.uint8)
    exposure = np.empty((first_arc[high] - first_arc[low], 2 * n_bins - 1), np.float32)
    # A row for each link of the current node: its adoption, arc and bin.
    found = np.empty((most + 1, 3), np.uint32)
    of_source, of_target = np.empty(longest + 1, np.uint32), np.empty(longest + 1, np.uint32)
    place = np.full(len(timeline.horizon), -1, np.int32)
    # For later adopters and for starters, by bin: the exposures that end in it, and their ticks.
    ended, part = np.zeros((2, n_bins)), np.zeros((2, n_bins))
    short_bin, current = np.empty(_SHORT, np.uint8), 0
    for lag in range(_SHORT):
        short_bin[lag] = current
        current += lag == bounds[current + 1] and current + 1 < n_bins

    def bin_of(lag: int) -> np.uint64:
        if lag < _SHORT:
            return np.uint64(short_bin[np.uint64(lag)])
        passed = 0
        for inner in range(1, n_bins):
            passed += lag > bounds[inner]
        return np.uint64(passed)

    used = 0
    for j in range(low, high):
        for row in range(first[j], first[j + 1]):
            place[items[row]] = row
        n_found = np.uint64(0)
        for arc in range(first_arc[j], first_arc[j + 1]):
            i = arcs.source[arc]
            for k in range(_shared(items, first, i, j, place, of_source, of_target)):
                # For a shared item, exposure ends when j adopts, and not at the horizon.
                sent, received = of_source[k], of_target[k]
                left = horizon[np.uint32(items[sent])] - ticks[sent]
                b, weight = bin_of(left), catchiness[np.uint32(items[sent])]
                role = np.uint64(ticks[sent] == 0 and timeline.starter[items[sent]] == i)
                ended[role, b] -= weight
                part[role, b] -= weight * (left - bounds[b])
                lag = ticks[received] - ticks[sent]
                b = bin_of(max(lag, 0))
                ended[role, b] += weight
                part[role, b] += weight * (max(lag, 0) - 1 - bounds[b])
                found[n_found, 0] = np.int64(received) - first[low]
                found[n_found, 1] = arc - first_arc[j]
                found[n_found, 2] = b + role * np.uint64((lag > 0) * (n_bins - 1))
                n_found += np.uint64((lag >= 0) & used_bins[b])
            tied = full_exposure[i, 0]
            for starter in range(2):
                beyond = 0.0
                for c in range(n_bins - 1, 0, -1):
                    change = part[starter, c] + beyond * (bounds[c + 1] - bounds[c])
                    column = c + starter * (n_bins - 1)
                    change += full_exposure[i, column]
                    exposure[arc - first_arc[low], column] = max(change, 0.0)
                    beyond += ended[starter, c]
                    ended[starter, c] = part[starter, c] = 0
                tied += part[starter, 0] + beyond
                ended[starter, 0] = part[starter, 0] = 0
            exposure[arc - first_arc[low], 0] = max(tied, 0.0)
        # A counting sort, by adoption.
        for entry in range(n_found):
            link_first[found[entry, 0] + 1] += 1
        for row in range(first[j], first[j + 1]):
            place[items[row]] = -1
            slot = row - first[low] + 1
            link_first[slot], used = used, used + link_first[slot]
        for entry in range(n_found):
            at = link_first[found[entry, 0] + 1]
            link_first[found[entry, 0] + 1] += 1
            link_arc[at], link_bin[at] = found[entry, 1], found[entry, 2]
    unexplained = np.empty(used, np.float32)
    by_link = link_arc[:used].copy(), link_bin[:used].copy(), unexplained
    return Links(low, high, link_first, *by_link, exposure)


@compiled
def _shared(
    items: NDArray,
    first: NDArray,
    i: int,
    j: int,
    place: NDArray,
    of_source: NDArray,
    of_target: NDArray,
) -> int:
    """Find the items that the nodes `i` and `j` both adopted, and return their number.

    It scans the items of `i`, or if those are many more, searches them for each item of `j`.

    Parameters
    ----------
    items, first : ndarray of int, shapes (rows by node,) and (nodes + 1,)
        Node i adopted `items[first[i]:first[i + 1]]`, which are sorted.
    place : ndarray of int, shape (items,)
        The position in `items` of j's adoption of each item, or -1.
    of_source, of_target : ndarray of int, shape (more than the items of j,)
        Output: for each shared item, the positions in `items` of i's adoption and of j's.
    """
    count = 0
    if first[i + 1] - first[i] < 16 * (first[j + 1] - first[j]):
        for row in range(first[i], first[i + 1]):
            of_source[count], of_target[count] = row, place[items[row]]
            count += place[items[row]] >= 0
        return count
    low = first[i]
    for row in range(first[j], first[j + 1]):
        high = first[i + 1] - 1
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if items[middle] < items[row] else (low, middle)
        of_source[count], of_target[count] = low, row
        count += items[low] == items[row]
    return count
