"""Draw cascades from a fitted model.

The hazards add up, so each cause makes its own attempts, and a node adopts at the first one that
reaches it. Nodes have no habits, rhythm or pace, as in `prediction.py`.
"""

import heapq
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.data.arcs import arc_keys
from lagnet.bayes.forecasts.histories import Histories, part_of_present
from lagnet.bayes.forecasts.population import (
    N_CAUSES,
    TASTE,
    Population,
    hazard_by,
    hazard_spent,
    lag_at,
)
from lagnet.bayes.forecasts.variation import GRID, OTHER_GROUPS, Draw, Sampler, Variation
from lagnet.bayes.parameters import GROUP, NETWORK, OUTSIDE
from lagnet.support.compiling import compiled

_FIRST_SWEEPS, _SWEEPS_PER_RUN = 10, 2


def cascades(
    variation: Variation, directed: bool, given: Histories, horizon: NDArray | None, seed: int
) -> Iterator[NDArray[np.int64]]:
    """Run after run without end: (adoptions, 3), the item, node and tick of all that are not given.

    New items have one row each, and stop at their `horizon` (items,). With none, the items have
    begun, and stop at the fit's last bound. Each run draws a network, which all its items share.
    """
    population, prior = variation
    source = np.repeat(np.arange(len(population.group)), np.diff(population.first))
    ends = np.array([source, population.target])
    edges, edge = np.unique(
        arc_keys(*(ends if directed else np.sort(ends, 0))), return_inverse=True
    )
    is_new, belief = horizon is not None, population.belief
    horizon = np.full(len(given.now), population.bounds[-1]) if horizon is None else horizon
    # A new item has exerted no hazard yet, so its multipliers follow the prior.
    observed = population.scaled(np.zeros((N_CAUSES, 2))) if is_new else population
    sampler, rng = Sampler(observed, given, [seed, 1]), np.random.default_rng(seed)
    in_groups, sweeps = np.cumsum(prior.weight[OTHER_GROUPS], axis=1), _FIRST_SWEEPS
    while True:
        for _ in range(1 if is_new else sweeps):
            draw = sampler.sweep(prior)
        sweeps, exists = _SWEEPS_PER_RUN, rng.random(len(edges))[edge] < belief
        drawn = population._replace(weight=exists * population.weight / belief)
        yield _spread(drawn, given, horizon, draw, in_groups, rng)


@compiled
def _spread(
    population: Population,
    given: Histories,
    horizon: NDArray,
    draw: Draw,
    in_groups: NDArray,
    rng: np.random.Generator,
) -> NDArray[np.int64]:
    """One run: see `cascades`.

    Parameters
    ----------
    horizon : ndarray, shape (items,)
        The age at which each item stops.
    in_groups : ndarray, shape (kinds, grid)
        The cumulative distribution of an item's multiplier in a group that it has not reached.
    """
    bounds, group, n_nodes = population.bounds, population.group, len(population.group)
    activity_until, of_group = population.activity_until, population.of_group
    # By cause, and then in each group. -1 is for one that is not drawn yet.
    multiplier, has = np.empty(N_CAUSES + len(of_group)), np.full(n_nodes, -1)
    # A heap of attempts, each a tick and a node, and the adoptions so far.
    attempts, adoptions = [(0, 0)][:0], [(0, 0, 0)][:0]
    item = 0

    def reach_out(
        node: int, tick: int, now: int, part: float, last: int, is_first: bool, lead: float
    ) -> None:
        """Queue the attempts of an adoption at `tick`, from this `part` of `now` until `last`."""
        for cause in range(N_CAUSES):
            if (cause in (OUTSIDE, TASTE) and not is_first) or (cause >= GROUP and node < 0):
                continue
            until, scale, low, high = population.hazard_until[cause], multiplier[cause], 0, n_nodes
            past = hazard_spent(bounds, until, now - tick, part)
            left = hazard_by(bounds, until, last - tick) - past
            if left <= 0:
                continue
            if cause == NETWORK:
                for arc in range(population.first[node], population.first[node + 1]):
                    if population.weight[arc] > 0 and has[population.target[arc]] != item:
                        wait = -np.log1p(-rng.random()) / (population.weight[arc] * scale * lead)
                        if wait < left:
                            then = tick + lag_at(bounds, until, past + wait)
                            heapq.heappush(attempts, (then, population.target[arc]))
                continue
            if cause in (GROUP, TASTE):
                low, high = of_group[group[node]], of_group[group[node] + 1]
            if cause == GROUP:
                place = N_CAUSES + group[node]
                if multiplier[place] < 0:
                    chances = in_groups[draw.kind[item]]
                    multiplier[place] = GRID[np.searchsorted(chances, rng.random() * chances[-1])]
                scale = multiplier[place]
            activity = activity_until[high] - activity_until[low]
            for _ in range(rng.poisson(scale * left * activity / (high - low))):
                spot = activity_until[low] + rng.random() * activity
                at = min(np.searchsorted(activity_until, spot, side="right"), high) - 1
                if has[population.members[at]] != item:
                    then = tick + lag_at(bounds, until, past + (1 - rng.random()) * left)
                    heapq.heappush(attempts, (then, population.members[at]))

    for item in range(len(horizon)):
        begin, end, last = given.start[item], given.start[item + 1], horizon[item]
        now = given.now[item]
        multiplier[:N_CAUSES] = draw.value[begin]
        multiplier[N_CAUSES:] = -1
        for row in range(begin, end):
            if given.node[row] >= 0:
                has[given.node[row]] = item
                multiplier[N_CAUSES + group[given.node[row]]] = draw.value[row, GROUP]
        # The present tick runs to its end first, since only then is it known who started alone.
        # How much of it has passed is not known.
        n_before, fresh = len(adoptions), part_of_present(given.tick[begin:end])
        for part, stop in (rng.random(), min(now, last)), (1.0, last):
            is_alone = now > 0 or len(adoptions) == n_before
            if end > begin + 1:
                is_alone = given.tick[begin + 1] > 0
            for row in range(begin, end):
                lead = population.lead if is_alone and row == begin and stop > 0 else 1.0
                tick = given.tick[row]
                spent = part * fresh if tick == now and part < 1 else part
                reach_out(given.node[row], tick, now, spent, stop, row == begin, lead)
            while attempts and attempts[0][0] <= stop:
                tick, node = heapq.heappop(attempts)
                if has[node] != item:
                    has[node], tick = item, max(tick, now)
                    adoptions.append((item, node, tick))
                    reach_out(node, tick, tick, 0.0, last, False, 1.0)
        attempts.clear()
    table = np.empty((len(adoptions), 3), np.int64)
    for row, adoption in enumerate(adoptions):
        table[row, 0], table[row, 1], table[row, 2] = adoption
    return table
