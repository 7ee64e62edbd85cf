"""`order`, a baseline with no step and no model: how near two nodes are in the order of adoption.

Each adoption shares one unit among the item's other adopters, in inverse proportion to their
distance in the order. Simultaneous adopters count as far apart as any order of them would allow.
A pair's score is the signed Poisson deviance of its sum from what its nodes' totals would give.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from lagnet.core.event_groups import EventGroups, Histories, find_event_groups, whole_histories
from lagnet.core.log import Log
from lagnet.core.ranking import Ranking
from lagnet.similarity.ranking import BestSoFar
from lagnet.similarity.sweep import batches_of_rows, refuse_past_limit
from lagnet.support.compiling import compiled
from lagnet.support.messages import progress
from lagnet.support.threads import in_threads

# The rough seconds of one core for each ordered pair of an item's adopters.
_VISIT = 1e-8


class Nearness:
    """The scores of the pairs that share an item, in batches."""

    def __init__(self, log: Log) -> None:
        sizes = log.sizes
        n_nodes = len(log.nodes)
        refuse_past_limit(log, _VISIT * float(sizes @ sizes), "a one-step metric such as TCOS1")
        self._groups = find_event_groups(log, 1.0)
        self._histories = whole_histories(self._groups, n_nodes)
        self._shares, self._totals = _shares_and_totals(self._groups, n_nodes)
        visits = np.bincount(log.node, np.repeat(sizes, sizes), n_nodes).astype(np.int64)
        self._batches = list(batches_of_rows(visits))

    def batches(
        self, threads: int = 1, floor: Callable[[], float] = lambda: -np.inf
    ) -> Iterator[Ranking]:
        """`floor` is asked before each batch, which then has only the pairs that score above it."""
        given = self._groups, self._histories, self._shares, self._totals, self._totals.sum()
        results = in_threads(
            lambda batch: _scores_of_rows(*given, floor(), *batch[1:]), self._batches, threads
        )
        with progress("Scoring pairs", sum(batch[0] for batch in self._batches)) as advance:
            for batch, result in zip(self._batches, results, strict=True):
                advance(batch[0])
                yield result

    def best(self, count: int, threads: int = 1) -> Ranking:
        best = BestSoFar(count, floor=-np.inf)
        for batch in self.batches(threads, lambda: best.floor):
            best.add(batch)
        return best.ranking()


@compiled
def _shares_and_totals(groups: EventGroups, n_nodes: int) -> tuple[NDArray, NDArray]:
    """(groups,) What an adopter gives to one at distance 1, and (nodes,) each node's total."""
    start = groups.start
    shares = np.zeros(len(groups.time))
    totals = np.zeros(n_nodes)
    for item in range(len(groups.of_item) - 1):
        low, high = groups.of_item[item], groups.of_item[item + 1]
        if start[high] - start[low] > 1:
            places = start[low : high + 1].astype(np.float64)
            shares[low:high] = 1 / _received(places, np.ones(high - low))
            received = _received(places, shares[low:high])
            for own in range(low, high):
                for adoption in range(start[own], start[own + 1]):
                    totals[groups.node[adoption]] += 1 + received[own - low]
    return shares, totals


@compiled
def _received(start: NDArray, given: NDArray) -> NDArray[np.float64]:
    """(groups,) For an adopter in each group of one item: the others' `given` over their distance.

    The distance runs from the first place of the earlier group to the last place of the later one.
    `start` (groups + 1,) has each group's first place, and then the end of the item.
    """
    first, last = start[:-1], start[1:] - 1
    received = given * (last > first)  # from its own group
    for other in range(len(given)):
        weight = given[other] * (last[other] - first[other] + 1)
        for own in range(other):
            received[own] += weight / (last[other] - first[own])
        later = received[other + 1 :]
        ends = last[other + 1 :]
        for own in range(len(later)):
            later[own] += weight / (ends[own] - first[other])
    return received


@compiled
def _scores_of_rows(
    groups: EventGroups,
    histories: Histories,
    shares: NDArray,
    totals: NDArray,
    whole: float,
    floor: float,
    rows: tuple[int, int],
    capacity: int,
) -> Ranking:
    """The pairs i < j with i in `range(*rows)` that share an item and score above `floor`.

    `shares` and `totals` are from `_shares_and_totals`, and `whole` is the sum of the totals.
    `capacity` is an upper bound on their number. It is not checked.
    """
    history = histories.start[0]
    start = groups.start
    first, second = np.empty(capacity, np.int32), np.empty(capacity, np.int32)
    scores = np.empty(capacity)
    of_row = np.zeros(len(totals))
    used = 0
    everyone = np.arange(len(totals)).astype(np.int32)

    def collect(i: int, nodes: NDArray, used: int) -> int:
        for j in nodes:
            seen = of_row[j]
            usual = totals[j] * (totals[i] / whole) + 1e-9
            of_row[j] = 0
            # The square over `usual` bounds the deviance, and spares most pairs the logarithm.
            if j > i and seen and (seen - usual) ** 2 > floor * usual:
                deviance = np.sign(seen - usual) * (seen * np.log(seen / usual) - seen + usual)
                first[used], second[used] = i, j
                scores[used] = np.rint(deviance * 1e9) / 1e9  # so that rounding breaks no tie
                used += scores[used] > floor
        return used

    for i in range(*rows):
        own_groups = histories.group[history[i] : history[i + 1]]
        visits = 0
        for own in own_groups:
            low, high = groups.of_item[groups.item[own]], groups.of_item[groups.item[own] + 1]
            visits += start[high] - start[low]
            for other in range(low, high):
                apart = max(start[other + 1] - start[own], start[own + 1] - start[other]) - 1
                weight = (shares[own] + shares[other]) / max(apart, 1)
                for adoption in range(np.uint64(start[other]), np.uint64(start[other + 1])):
                    of_row[np.uint32(groups.node[adoption])] += weight
        if 4 * visits > len(totals):
            used = collect(i, everyone, used)
            continue
        for item in groups.item[own_groups]:
            adopters = groups.node[start[groups.of_item[item]] : start[groups.of_item[item + 1]]]
            used = collect(i, adopters, used)
    return Ranking(first[:used].copy(), second[:used].copy(), scores[:used].copy())
