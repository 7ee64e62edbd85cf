"""Find the pairs that deserve a place among the candidates, one node at a time.

A pair that is not yet a candidate is scored about as belief propagation would score it: by what
it adds to the causes that are known, less its hazard over its exposure.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.arcs import Arcs
from lagnet.bayes.propagation import TIE_WEIGHT
from lagnet.bayes.timeline import Timeline, cumulative
from lagnet.bayes.transmission import Transmission
from lagnet.support.compiling import compiled

_HUB_TRIALS = 10_000_000
# The columns of a node's sums: all the evidence for its arc into the node in hand, and for the
# arc back, the exposure that shared items spare it and the logarithms of its messages.
_INWARD, _SPARED, _MESSAGES = range(3)


class Search(NamedTuple):
    """What a round of screening knows, and how much it may bring."""

    #: (bins,) each: the evidence against an arc per tick, and its chance of transmitting in one.
    against: NDArray[np.float64]
    chance: NDArray[np.float32]
    #: (items,) It is 0 for the items that are not to be looked at.
    catchiness: NDArray[np.float64]
    #: (rows,) each: the odds that all known causes fail, times catchiness and susceptibility, and
    #: the evidence against an arc from the row's node to one that never adopts the item.
    unexplained: NDArray[np.float32]
    until_end: NDArray[np.float32]
    #: (nodes,) each. `exposure` sums `until_end`, and a pair's prior log-odds sums `prior`.
    susceptibility: NDArray[np.float64]
    exposure: NDArray[np.float64]
    prior: NDArray[np.float64]
    #: Nodes that are tried even with those that share no item with them.
    hubs: NDArray[np.int32]
    directed: bool
    #: Each node names at most `most` partners, whose log-odds exceed `floor`.
    most: int
    floor: float

    @classmethod
    def of(
        cls,
        edges: Transmission,
        unexplained: NDArray,
        items: NDArray,
        prior: NDArray,
        directed: bool,
        most: int,
        floor: float,
    ) -> Self:
        """`unexplained` is (rows,), and `items` (items,) says which to look at."""
        timeline, susceptibility = edges.timeline, edges.susceptibility.value
        against, chance = edges.against, -np.expm1(-edges.kernel).astype(np.float32)
        catchiness = edges.catchiness.value * items
        scaled = unexplained * catchiness[timeline.item] * susceptibility[timeline.node]
        until_end = _until_end(timeline, against, catchiness)
        exposure = np.bincount(timeline.node, until_end, timeline.n_nodes).astype(float)
        hubs = np.argsort(exposure - prior, kind="stable")[: _HUB_TRIALS // timeline.n_nodes]
        return cls(
            against,
            chance,
            catchiness,
            scaled.astype(np.float32),
            until_end,
            susceptibility,
            exposure,
            prior,
            hubs.astype(np.int32),
            directed,
            most,
            floor,
        )


@compiled
def _until_end(timeline: Timeline, against: NDArray, catchiness: NDArray) -> NDArray[np.float32]:
    """See `Search.until_end`."""
    by_row = np.zeros(len(timeline.node), np.float32)
    for row, item in enumerate(timeline.item):
        left = timeline.horizon[item] - timeline.tick[row]
        by_row[row] = catchiness[item] * cumulative(timeline.bounds, against, left)
    return by_row


@compiled
def nominate(
    timeline: Timeline, known: Arcs, search: Search, low: int, high: int
) -> NDArray[np.int32]:
    """(high - low, most) The best new partners of each of the nodes `low:high`, padded with -1."""
    node, tick, tick_end, bounds = timeline.node, timeline.tick, timeline.tick_end, timeline.bounds
    against, unexplained, until_end = search.against, search.unexplained, search.until_end
    n_nodes, n_bins = len(search.prior), len(against)
    before = np.array([cumulative(bounds, against, bounds[b]) for b in range(n_bins)])
    sums, logs = np.zeros((n_nodes, 4), np.float32), np.empty(n_nodes, np.float32)
    seen, everyone = np.full(n_nodes, -1, np.int32), np.arange(n_nodes).astype(np.int32)
    partners = np.full((high - low, search.most), -1, np.int32)
    scores = np.full((high - low, search.most), search.floor)
    for j in range(low, high):
        visits, susceptibility = 0, search.susceptibility[j]
        for row in timeline.row_by_node[timeline.first[j] : timeline.first[j + 1]]:
            item, now = timeline.item[row], tick[row]
            catchiness = search.catchiness[item]
            if not catchiness:
                continue
            begin, end = timeline.start[item], timeline.start[item + 1]
            visits, b = visits + end - begin, n_bins - 1
            while begin < end:  # over the ticks at which the item was adopted
                then, first, last = tick[begin], np.uint64(begin), np.uint64(tick_end[begin])
                while abs(then - now) <= bounds[b]:
                    b -= 1
                while abs(then - now) > bounds[b + 1]:
                    b += 1
                waited = catchiness * (before[b] + against[b] * (abs(then - now) - 1 - bounds[b]))
                chance, weight = search.chance[b], np.float32(1.0 if b else TIE_WEIGHT)
                inward = susceptibility * until_end[begin]
                if then <= now:
                    inward += weight * _log1p(chance * unexplained[row]) - susceptibility * waited
                add_in, spared = (
                    np.float32(inward),
                    np.float32(until_end[row] - waited * (then > now)),
                )
                for other in range(first, last):
                    sums[np.uint32(node[other]), _INWARD] += add_in
                    sums[np.uint32(node[other]), _SPARED] += spared
                if then >= now and chance:
                    # Two loops, since the first can then be vectorised.
                    for other in range(first, last):
                        logs[other - first] = weight * _log1p(chance * unexplained[other])
                    for other in range(first, last):
                        sums[np.uint32(node[other]), _MESSAGES] += logs[other - first]
                begin = tick_end[begin]

        seen[j] = j
        for i in known.source[known.first[j] : known.first[j + 1]]:
            seen[i] = j
        if 2 * visits > n_nodes:
            _choose(everyone, j, search, sums, seen, scores[j - low], partners[j - low])
            continue
        _choose(search.hubs, j, search, sums, seen, scores[j - low], partners[j - low])
        for item in timeline.item_by_node[timeline.first[j] : timeline.first[j + 1]]:
            if search.catchiness[item]:
                met = node[timeline.start[item] : timeline.start[item + 1]]
                _choose(met, j, search, sums, seen, scores[j - low], partners[j - low])
    return partners


@compiled
def _choose(
    met: NDArray,
    j: int,
    search: Search,
    sums: NDArray,
    seen: NDArray,
    scores: NDArray,
    partners: NDArray,
) -> None:
    """Move the best of the nodes `met` into `scores` and `partners` (most,), and clear their sums.

    `sums` is (nodes, 4). `seen` (nodes,) holds `j` for those that were tried or are known.
    """
    prior, exposure, susceptibility = search.prior, search.exposure, search.susceptibility
    for i in met:
        into = sums[i, _INWARD] - exposure[i] * susceptibility[j]
        out_of = sums[i, _MESSAGES] + (sums[i, _SPARED] - exposure[j]) * susceptibility[i]
        score = prior[i] + prior[j] + (max(into, out_of) if search.directed else into + out_of)
        sums[i, _INWARD] = sums[i, _SPARED] = sums[i, _MESSAGES] = 0
        if score > scores[-1] and seen[i] != j:
            at = len(scores) - 1
            while at and scores[at - 1] < score:
                scores[at], partners[at] = scores[at - 1], partners[at - 1]
                at -= 1
            scores[at], partners[at] = score, i
        seen[i] = j


@compiled
def _log1p(x: np.float32) -> np.float32:
    """log(1 + x) to within 0.002, from the bits of the float. The library's is too slow here."""
    bits = np.float32(x + np.float32(1)).view(np.int32)
    rest = np.int32(bits & 0x7FFFFF | 0x3F800000).view(np.float32) - np.float32(1)
    curve = np.float32(0.98745) + rest * (np.float32(0.11412) * rest - np.float32(0.40842))
    return np.float32((bits >> 23) - 127) * np.float32(0.693147) + rest * curve
