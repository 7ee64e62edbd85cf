"""Find new candidate pairs, one node at a time.

A pair that is not yet a candidate is scored about as belief propagation would score it: by what
it adds to the causes that are known, less its hazard over its exposure.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.data.arcs import Arcs
from lagnet.bayes.data.timeline import Timeline, cumulative
from lagnet.bayes.edges.propagation import TIE_WEIGHT
from lagnet.bayes.edges.transmission import Transmission
from lagnet.support.compiling import compiled
from lagnet.support.vectors import add_four

# The columns of `sums[i]`, over the items that i shares with the current node j. For i → j and
# then for j → i: the exposure that they remove, and the logarithms of the arc's messages.
_UNEXPOSED_IN, _MESSAGES_IN, _UNEXPOSED_OUT, _MESSAGES_OUT = range(4)
# Added for every shared item, so that pairs which share one can be told from those that do not.
_TRACE = 1e-20


class Search(NamedTuple):
    """The inputs and limits of one round of screening."""

    #: (bins,) each: the evidence against an arc per tick, and its chance of transmitting in one.
    loss_kernel: NDArray[np.float64]
    chance: NDArray[np.float32]
    #: (items,) It is 0 for the items that are not to be looked at.
    transmissibility: NDArray[np.float64]
    #: (rows,) each: the odds that all known causes fail, times transmissibility and susceptibility,
    #: and the evidence against an arc from the row's node to one that never adopts the item.
    unexplained: NDArray[np.float32]
    until_end: NDArray[np.float32]
    #: (nodes,) each. `exposure` sums `until_end`.
    susceptibility: NDArray[np.float64]
    exposure: NDArray[np.float64]
    #: Multiplies the hazard from an item's starter.
    lead: float
    #: (nodes,) A pair's prior log-odds are the sum of its nodes'.
    prior: NDArray[np.float64]
    directed: bool
    #: Each node gets at most `most` partners, whose log-odds exceed `floor`.
    most: int
    floor: float

    @classmethod
    def of(
        cls, transmission: Transmission, unexplained: NDArray, items: NDArray, *rest: Any
    ) -> Self:
        """`items` (items,) says which to look at, and `rest` are the fields from `prior` on."""
        timeline = transmission.timeline
        susceptibility = transmission.susceptibility.value
        loss_kernel, lead = transmission.loss_kernel, transmission.lead
        chance = -np.expm1(-transmission.kernel).astype(np.float32)
        transmissibility = transmission.transmissibility.value * items
        scaled = unexplained * transmissibility[timeline.item] * susceptibility[timeline.node]
        until_end = _until_end(timeline, loss_kernel, transmissibility)
        until_end[timeline.node == timeline.starter[timeline.item]] *= lead
        exposure = np.bincount(timeline.node, until_end, timeline.n_nodes).astype(float)
        by_row = scaled.astype(np.float32), until_end
        return cls(
            loss_kernel, chance, transmissibility, *by_row, susceptibility, exposure, lead, *rest
        )


@compiled
def _until_end(
    timeline: Timeline, loss_kernel: NDArray, transmissibility: NDArray
) -> NDArray[np.float32]:
    """(rows,) The item's `transmissibility`, times the sum of `loss_kernel` until the log ends."""
    by_row = np.zeros(len(timeline.node), np.float32)
    for row, item in enumerate(timeline.item):
        left = timeline.horizon[item] - timeline.tick[row]
        by_row[row] = transmissibility[item] * cumulative(timeline.bounds, loss_kernel, left)
    return by_row


@compiled
def best_partners(
    timeline: Timeline, known: Arcs, search: Search, low: int, high: int
) -> NDArray[np.int32]:
    """For each node j in `low:high`, find the likeliest new candidates that share an item.

    The evidence for an arc is Σ log(1 + p U) over the items in which its target followed, minus
    its hazard over its exposure. Here p is its chance of transmitting, and U the odds that all
    known causes fail. A pair's score is its prior log-odds plus the evidence of both arcs, or of
    the better one if arcs are directed. `known` holds the current candidates.

    Returns
    -------
    ndarray of int, shape (high - low, search.most)
        The partners whose score exceeds `search.floor`, best first, padded with -1.
    """
    node = timeline.node
    bounds = timeline.bounds
    n_nodes = len(search.prior)
    before = np.array([cumulative(bounds, search.loss_kernel, bound) for bound in bounds[:-1]])
    sums = np.zeros((n_nodes, 4), np.float32)
    logs = np.empty(n_nodes, np.float32)
    seen = np.full(n_nodes, -1, np.int32)
    everyone = np.arange(n_nodes).astype(np.int32)
    partners = np.full((high - low, search.most), -1, np.int32)
    scores = np.full((high - low, search.most), search.floor)
    for j in range(low, high):
        visits = _sum_over_items(timeline, search, j, before, sums, logs)
        seen[j] = j
        for i in known.source[known.first[j] : known.first[j + 1]]:
            seen[i] = j
        if 2 * visits > n_nodes:
            _keep_best(everyone, j, search, sums, seen, scores[j - low], partners[j - low])
            continue
        for item in timeline.item_by_node[timeline.first[j] : timeline.first[j + 1]]:
            if search.transmissibility[item]:
                nodes = node[timeline.start[item] : timeline.start[item + 1]]
                _keep_best(nodes, j, search, sums, seen, scores[j - low], partners[j - low])
    return partners


@compiled
def _sum_over_items(
    timeline: Timeline, search: Search, j: int, before: NDArray, sums: NDArray, logs: NDArray
) -> int:
    """Fill the `sums` of j's co-adopters, from the loss `before` each bin. `logs` is scratch."""
    node = timeline.node
    tick = timeline.tick
    tick_end = timeline.tick_end
    bounds = timeline.bounds
    loss_kernel = search.loss_kernel
    unexplained = search.unexplained
    until_end = search.until_end
    n_bins = len(loss_kernel)
    zero = np.float32(0)
    visits = 0
    for row in timeline.row_by_node[timeline.first[j] : timeline.first[j + 1]]:
        item = timeline.item[row]
        now = tick[row]
        transmissibility = search.transmissibility[item]
        if not transmissibility:
            continue
        begin, end = timeline.start[item], timeline.start[item + 1]
        visits += end - begin
        b = n_bins - 1
        while begin < end:  # over the ticks at which the item was adopted
            then = tick[begin]
            first = np.uint64(begin)
            last = np.uint64(tick_end[begin])
            while abs(then - now) <= bounds[b]:
                b -= 1
            while abs(then - now) > bounds[b + 1]:
                b += 1
            waited = transmissibility * (
                before[b] + loss_kernel[b] * (abs(then - now) - 1 - bounds[b])
            )
            chance = search.chance[b]
            weight = np.float32(1.0 if b else TIE_WEIGHT)
            if b and not min(then, now) and timeline.starter[item] >= 0:
                waited *= search.lead
                chance *= np.float32(search.lead)
            inward = np.float32(until_end[begin] - waited * (then <= now))
            outward = np.float32(until_end[row] - waited * (then > now))
            message = weight * _log1p(chance * unexplained[row]) if then <= now else zero
            message += np.float32(_TRACE)
            if then >= now and chance:
                # Two loops, since the first can then be vectorised.
                for other in range(first, last):
                    logs[other - first] = weight * _log1p(chance * unexplained[other])
                for other in range(first, last):
                    add_four(sums, node[other], (inward, message, outward, logs[other - first]))
            else:
                for other in range(first, last):
                    add_four(sums, node[other], (inward, message, outward, zero))
            begin = tick_end[begin]
    return visits


@compiled
def _keep_best(
    nodes: NDArray,
    j: int,
    search: Search,
    sums: NDArray,
    seen: NDArray,
    scores: NDArray,
    partners: NDArray,
) -> None:
    """Score each of `nodes` as a partner of `j`, and insert it into j's list if it is good enough.

    Parameters
    ----------
    nodes : ndarray of int, shape (any,)
    sums : ndarray, shape (nodes, 4)
        The columns are listed at the top of this file. Used rows are reset to 0.
    seen : ndarray of int, shape (nodes,)
        Holds j for the nodes to skip: j, its candidates and those already scored. It is updated.
    scores, partners : ndarray, shape (search.most,)
        The best so far, best first. They are updated.
    """
    prior = search.prior
    exposure = search.exposure
    susceptibility = search.susceptibility
    for i in nodes:
        if not sums[i, _MESSAGES_IN]:
            continue
        into = (exposure[i] - sums[i, _UNEXPOSED_IN]) * susceptibility[j]
        out_of = (exposure[j] - sums[i, _UNEXPOSED_OUT]) * susceptibility[i]
        into, out_of = sums[i, _MESSAGES_IN] - into, sums[i, _MESSAGES_OUT] - out_of
        score = prior[i] + prior[j] + (max(into, out_of) if search.directed else into + out_of)
        sums[i, 0] = sums[i, 1] = sums[i, 2] = sums[i, 3] = 0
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
