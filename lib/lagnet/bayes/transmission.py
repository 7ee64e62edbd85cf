"""How items cross an edge: the kernel, each item's catchiness and each node's susceptibility."""

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.arcs import Arcs
from lagnet.bayes.prior import Strangers
from lagnet.bayes.propagation import MOST_HAZARD, TIE_WEIGHT, Tallies
from lagnet.bayes.shrinkage import Multipliers
from lagnet.bayes.timeline import Timeline, cumulative
from lagnet.support.compiling import compiled

# Before any data: an edge's hazard over all lags, and the part of it in ties where all rows tie.
_FIRST_HAZARD, _FIRST_TIE_SHARE = 0.3, 0.05
_FIRST_CATCHINESS_SHAPE, _FIRST_SUSCEPTIBILITY_SHAPE = 5.0, 10.0
# The weakest edge worth the name carries this many of an average node's items, or 5% of them.
_LEAST_CARRIED, _STRONG_ENOUGH = 2.0, 0.05
# Fainter arcs add little to an item's exposure, and much to its cost.
_FAINT = 0.02


class Transmission:
    def __init__(self, timeline: Timeline, ties: bool) -> None:
        self.timeline, widths = timeline, np.diff(timeline.bounds)
        # On a coarse clock most lags are likely to be short. On a fine one, no scale is favoured.
        share = 1 / np.arange(1.0, len(widths)) ** (2 if widths[1] == 1 else 0)
        tied = ties * np.mean(np.diff(timeline.tick_end) == 0)
        share = np.r_[_FIRST_TIE_SHARE * tied, share / share.sum()]
        #: (bins,) The hazard per tick of a typical edge. A bin at 0 stays there, and has no links.
        self.kernel = self._first_kernel = _FIRST_HAZARD * share / share.sum() / widths
        self.catchiness = Multipliers.equal(len(timeline.horizon), _FIRST_CATCHINESS_SHAPE)
        self.susceptibility = Multipliers.equal(timeline.n_nodes, _FIRST_SUSCEPTIBILITY_SHAPE)
        #: (nodes, bins) The exposure that a node gives one that shares no item with it.
        self.reach = _reach(timeline, self.catchiness.value)

    @property
    def against(self) -> NDArray[np.float64]:
        """(bins,) The evidence against an arc from each tick of its exposure."""
        return np.r_[TIE_WEIGHT * self.kernel[0], self.kernel[1:]]

    @property
    def strangers(self) -> Strangers:
        return Strangers(np.einsum("nb,b->n", self.reach, self.against), self.susceptibility.value)

    def learn_kernel(self, tallies: Tallies, hidden: NDArray) -> float:
        """Scale each bin by its gain over its loss, and give the whole loss.

        `hidden` (nodes,) counts the arcs out of each node that are not candidates.
        """
        kernel, gain = self.kernel, tallies.gain.sum(axis=0)
        loss = tallies.loss.sum(axis=0) + np.einsum("n,nb->b", hidden, self.reach) * kernel
        # One made-up transmission pulls each bin toward the first guess.
        lead = (kernel + 1e-300) / (kernel + self._first_kernel + 2e-300)
        ratio = np.clip((gain + 1 - lead) / (loss + lead + 1e-300), 0.05, 4)
        # Scaling the odds of a transmission, not its hazard, is exact when it has no rival.
        self.kernel = np.minimum(np.log1p(np.expm1(kernel) * ratio), MOST_HAZARD)
        return float(loss.sum())

    def rule_out_powerless_edges(self) -> None:
        """Very many very weak edges would only be the crowd again."""
        n_rows = len(self.timeline.node)
        least = min(_LEAST_CARRIED * self.timeline.n_nodes / n_rows, _STRONG_ENOUGH)
        if hazard := np.einsum("nb,b->", self.reach, self.kernel) / n_rows:
            self.kernel = np.minimum(self.kernel * max(1, least / hazard), MOST_HAZARD)

    def learn_susceptibility(self, tallies: Tallies) -> None:
        now = self.susceptibility
        hits = np.diff(np.r_[0, np.cumsum(tallies.hits, dtype=float)][self.timeline.first])
        exposure = np.maximum(hits + (tallies.loss - tallies.gain).sum(axis=1), 0)
        exposure *= (hits.sum() + 1e-9) / (exposure.sum() + 1e-9)  # the kernel has the common part
        self.susceptibility, mean = now.refit(hits, exposure / now.value, _clarity(tallies))
        self.kernel = self.kernel * mean

    def learn_catchiness(self, tallies: Tallies, arcs: Arcs, belief: NDArray) -> None:
        """Links hold exposures at the old catchiness, so they must be made anew after this."""
        now, timeline, outward = self.catchiness, self.timeline, belief[arcs.reverse]
        kept = np.flatnonzero(outward > _FAINT)
        first, target = np.searchsorted(kept, arcs.first), arcs.source[kept]
        weight = outward[kept] * self.susceptibility.value[target]
        loss = now.value * _exposure_of_items(timeline, first, target, weight, self.kernel)
        hits = np.bincount(timeline.item_by_node, tallies.hits, len(loss))
        gain = np.bincount(timeline.item_by_node, tallies.slope, len(loss))
        exposure = loss * (gain.sum() + 1e-9) / (loss.sum() + 1e-9) + np.maximum(hits - gain, 0)
        self.catchiness, mean = now.refit(hits, exposure / now.value, _clarity(tallies), steps=3)
        self.kernel = self.kernel * mean
        self.reach = _reach(timeline, self.catchiness.value)

    def drop_idle_bins(self, tallies: Tallies, links: NDArray) -> None:
        """Lags with many `links` (bins,), at which next to nothing is passed on, only cost time."""
        kernel = self.kernel
        hits = tallies.gain.sum(axis=0) * np.expm1(kernel) / np.maximum(kernel, 1e-300)
        idle = hits < hits.sum() * np.minimum(0.01, 0.1 * links / max(links.sum(), 1))
        self.kernel = kernel * ~idle


def _clarity(tallies: Tallies) -> float:
    hits = tallies.hits.sum(dtype=float)
    return float(np.sum(tallies.hits * tallies.slope, dtype=float) / max(hits, 1e-9))


@compiled
def _reach(timeline: Timeline, catchiness: NDArray) -> NDArray[np.float64]:
    """(nodes, bins) The ticks from a node's adoptions to the log's end, weighted by catchiness."""
    bounds = timeline.bounds
    reach = np.zeros((len(timeline.first) - 1, len(bounds) - 1))
    for row, item in enumerate(timeline.item):
        left = timeline.horizon[item] - timeline.tick[row]
        for b in range(len(bounds) - 1):
            ticks = max(min(left, bounds[b + 1]) - bounds[b], 0)
            reach[timeline.node[row], b] += catchiness[item] * ticks
    return reach


@compiled
def _exposure_of_items(
    timeline: Timeline, first: NDArray, target: NDArray, weight: NDArray, kernel: NDArray
) -> NDArray[np.float64]:
    """(items,) The hazard of the arcs, at a catchiness of 1, in the ticks with no adoption.

    The arcs out of node `i` are `first[i]:first[i + 1]` of `target` and `weight`.
    """
    bounds, node, tick = timeline.bounds, timeline.node, timeline.tick
    exposure, adopts_at = np.zeros(len(timeline.horizon)), np.full(len(first) - 1, -1, np.int64)
    for item, horizon in enumerate(timeline.horizon):
        rows = range(timeline.start[item], timeline.start[item + 1])
        for row in rows:
            adopts_at[node[row]] = tick[row]
        for row in rows:
            never = 0.0
            for a in range(first[node[row]], first[node[row] + 1]):
                then = adopts_at[target[a]]
                if then < 0:
                    never += weight[a]
                elif then > tick[row]:
                    exposure[item] += weight[a] * cumulative(bounds, kernel, then - tick[row] - 1)
            exposure[item] += never * cumulative(bounds, kernel, horizon - tick[row])
        for row in rows:
            adopts_at[node[row]] = -1
    return exposure
