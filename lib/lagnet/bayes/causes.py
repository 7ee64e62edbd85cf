"""A cause of adoptions other than the network: outside, the crowd or the group.

Its hazard for a node is the node's activity, times an appeal, times the sum of a kernel over the
lags from its sources. A *pool* is one item in one group, and a *moment* one tick of a pool at
which someone adopted. For outside and the crowd, everyone is in one group.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.rhythm import Rhythm
from lagnet.bayes.shrinkage import Multipliers, clarity_of
from lagnet.bayes.timeline import Timeline
from lagnet.support.compiling import compiled

# Made-up hits in each bin, so that no hazard is ever exactly zero.
_SPARE_HITS = 0.01


class Pools(NamedTuple):
    """What the log says of a cause's sources. It does not change during a fit."""

    #: (nodes,)
    group: NDArray[np.int64]
    #: (rows,) each.
    node: NDArray[np.int32]
    moment: NDArray[np.int32]
    #: (moments,)
    pool: NDArray[np.int64]
    #: (pools,) each. `dilution` is 1 over the size of the group.
    pool_group: NDArray[np.int64]
    dilution: NDArray[np.float64]
    #: (moments, bins) The sources at each lag from the moment, less the adopter itself.
    sources: NDArray[np.float32]
    #: (moments, bins) The sum of `sources` over the ticks up to and including the moment.
    until_moment: NDArray[np.float32]
    #: (pools, bins) The same until the log ends.
    until_end: NDArray[np.float32]

    @classmethod
    def of(
        cls, timeline: Timeline, group: NDArray, *, peers: bool, rhythm: Rhythm | None = None
    ) -> Self:
        """The sources are a pool's adopters if `peers`, or else only the start of its item."""
        key = timeline.item.astype(np.int64) << 32 | group[timeline.node]
        order = np.argsort(key, kind="stable")
        key, tick = key[order], timeline.tick[order]
        new_pool = np.diff(key, prepend=-1) > 0
        new_moment = new_pool | (np.diff(tick, prepend=0) > 0)
        moment = np.empty(len(key), np.int32)
        moment[order] = np.cumsum(new_moment) - 1
        pool = np.cumsum(new_pool[new_moment]) - 1
        first = np.r_[np.flatnonzero(new_pool[new_moment]), len(pool)]
        pool_group, horizon = key[new_pool] & 0xFFFFFFFF, timeline.horizon[key[new_pool] >> 32]
        sources, until_moment, until_end = _count_sources(
            first, tick[new_moment], np.bincount(moment), horizon, timeline.bounds, peers
        )
        if rhythm:
            profile = rhythm.of_groups(group)
            overlap = rhythm.overlap(profile, profile)[pool_group]
            until_moment *= overlap[pool]
            until_end *= overlap
        dilution = 1 / np.bincount(group)[pool_group]
        counts = sources, until_moment, until_end
        return cls(group, timeline.node, moment, pool, pool_group, dilution, *counts)


class Cause(NamedTuple):
    pools: Pools
    #: (bins,) The hazard per tick from one source, summed over a group of activity 1 each.
    kernel: NDArray[np.float64]
    #: (pools,)
    appeal: Multipliers

    @classmethod
    def first_guess(cls, pools: Pools, kernel: NDArray) -> Self:
        return cls(pools, kernel, Multipliers.equal(len(pools.dilution), 1.0))

    def scaled(self, factor: float) -> Self:
        return self._replace(kernel=self.kernel * factor)

    def hazard(self) -> NDArray[np.float64]:
        """(rows,) For a node of activity 1 and no habit."""
        pools = self.pools
        scale = (pools.dilution * self.appeal.value)[pools.pool]
        return (scale * _along_bins(pools.sources, self.kernel))[pools.moment]

    def refit(self, hits: NDArray, activity: NDArray) -> tuple[Self, NDArray[np.float64]]:
        """One EM step for the kernel and then the appeal, given the cause's `hits` (rows,).

        Also gives each node's exposure (nodes,): the hits that it would expect at activity 1.
        """
        pools, pool = self.pools, self.pools.pool
        scale, by_moment = pools.dilution * self.appeal.value, np.bincount(pools.moment, hits)
        adopting = np.bincount(pools.moment, activity[pools.node])
        members = np.bincount(pools.group, activity)[pools.pool_group]
        never = np.maximum(members - np.bincount(pool, adopting), 0)

        pressure = np.maximum(_along_bins(pools.sources, self.kernel), 1e-30)
        by_bin = self.kernel * _by_bin(pools.sources, by_moment / pressure)
        exposure = _by_bin(pools.until_moment, scale[pool] * adopting)
        exposure += _by_bin(pools.until_end, scale * never)
        kernel = (by_bin + _SPARE_HITS) / np.where(exposure > 0, exposure, np.inf)

        until_moment = _along_bins(pools.until_moment, kernel)
        until_end = _along_bins(pools.until_end, kernel)
        exposure = pools.dilution * (np.bincount(pool, until_moment * adopting) + never * until_end)
        appeal, mean = self.appeal.refit(np.bincount(pool, by_moment), exposure, clarity_of(hits))

        scale = pools.dilution * appeal.value * mean
        of_group = np.bincount(pools.pool_group, scale * until_end, pools.group.max() + 1)
        after_adopting = (scale[pool] * (until_end[pool] - until_moment))[pools.moment]
        by_node = of_group[pools.group] - np.bincount(pools.node, after_adopting, len(activity))
        return type(self)(pools, kernel * mean, appeal), np.maximum(by_node, 0)


# Not `@`: BLAS would start threads, and its sums would depend on their number.
@compiled
def _along_bins(counts: NDArray, kernel: NDArray) -> NDArray[np.float64]:
    """(n, bins) times (bins,)."""
    sums = np.zeros(len(counts))
    for row in range(len(counts)):
        for b in range(len(kernel)):
            sums[row] += counts[row, b] * kernel[b]
    return sums


@compiled
def _by_bin(counts: NDArray, weight: NDArray) -> NDArray[np.float64]:
    """(n,) times (n, bins)."""
    sums = np.zeros(counts.shape[1])
    for row in range(len(counts)):
        for b in range(len(sums)):
            sums[b] += counts[row, b] * weight[row]
    return sums


@compiled
def _count_sources(
    first: NDArray, tick: NDArray, size: NDArray, horizon: NDArray, bounds: NDArray, peers: bool
) -> tuple[NDArray, NDArray, NDArray]:
    """The last three arrays of `Pools`.

    Pool `p` has the moments `first[p]:first[p + 1]`, and ends at `horizon[p]`. `tick` and `size`,
    its number of adopters, are (moments,).
    """
    n_bins = len(bounds) - 1
    sources = np.zeros((len(tick), n_bins), np.float32)
    until_moment = np.zeros((len(tick), n_bins), np.float32)
    until_end = np.zeros((len(horizon), n_bins), np.float32)
    # By bound: the next moment to pass it, the sources past it, and the sum of when they passed.
    behind, count, since = np.empty((3, n_bins + 1), np.int64)
    for pool in range(len(horizon)):
        low, high = first[pool], first[pool + 1]
        last = high if peers else low + 1
        for b in range(n_bins + 1):
            behind[b], count[b], since[b] = low, 0, 0
        for moment in range(low, high + 1):
            now = tick[moment] if moment < high else horizon[pool]
            for b in range(n_bins + 1):
                while behind[b] < last and now - tick[behind[b]] > bounds[b]:
                    passing = size[behind[b]] if peers else 1
                    count[b] += passing
                    since[b] += passing * (tick[behind[b]] + bounds[b])
                    behind[b] += 1
            for b in range(n_bins):
                inside = count[b] - count[b + 1]
                ticks = inside * now - since[b] + since[b + 1]
                if moment == high:
                    until_end[pool, b] = ticks
                    continue
                # No adopter is its own source, and one who starts an item alone needs no cause.
                itself = b == 0 and (peers or (moment == low and size[moment] == 1))
                sources[moment, b], until_moment[moment, b] = inside - itself, ticks - itself
    return sources, until_moment, until_end
