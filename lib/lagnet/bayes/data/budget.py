"""How much work a fit may do, and the logs that it refuses."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lagnet.core.log import Log
from lagnet.support.messages import LagnetError

_ROUNDS = 6
_FEW_ROUNDS = 4
_MANY_NODES = 50_000
_MOST_BYTES = 24e9
# The peak of the costliest fits: of arcs, on fine times, with both runs and the held-out check.
_FIXED_BYTES = 2e9
_BYTES_PER_ROW = 850
_BYTES_PER_NODE = 6500
# Screening visits each ordered pair of an item's adopters.
_FIRST_VISITS = 1e8
_USUAL_VISITS = 1.6e9
_MOST_VISITS = 6e9
_SCREENED_PER_NODE = 25
# These bound the size of the factor graph.
_LINKS = 1e8
_NEW_PAIRS = 1e6
_KEPT_PAIRS = 2e6
_MOST_PARTNERS = 30
_BLOCK_ROWS = 50_000
_GOLDEN = (5**0.5 - 1) / 2


class Budget:
    """Raises `LagnetError` for a log that is too large, before any work is done."""

    def __init__(self, log: Log) -> None:
        rows, n_nodes = len(log.node), len(log.nodes)
        memory = _FIXED_BYTES + _BYTES_PER_ROW * rows + _BYTES_PER_NODE * n_nodes
        if memory > _MOST_BYTES:
            raise LagnetError(
                f"The bayes method could need about {memory / 1e9:,.0f} GB for {rows:,} adoptions "
                f"by {n_nodes:,} nodes, and stops at {_MOST_BYTES / 1e9:.0f} GB. "
                "Use --method TCOS1, which needs far less."
            )
        sizes = log.sizes.astype(float)
        self._cost = np.maximum(sizes**2, 1)
        wanted = min(0.75 * rows, _SCREENED_PER_NODE * int(np.count_nonzero(log.activity)))
        cap = _cap_that_reaches(wanted, sizes / self._cost, self._cost)
        self._least_visits = np.minimum(self._cost, cap).sum()
        if self._least_visits > _MOST_VISITS:
            raise LagnetError(
                f"The bayes method would compare about {self._least_visits:.1e} pairs of adoptions "
                f"in each round, and stops at {_MOST_VISITS:.0e}: the largest item has "
                f"{sizes.max():,.0f} adopters. Use --method TCOS1, or leave out the largest items."
            )
        useful = min(_NEW_PAIRS / n_nodes, 3 + 10 * rows / n_nodes, _MOST_PARTNERS)
        #: New candidates per node and round. Fewer in the first, in which every bin has links.
        self.first_partners = int(max(min(0.7 * useful, _LINKS / rows / 4), 3))
        self.partners = int(max(min(useful, _LINKS / rows), 3))
        self.kept_arcs = 2 * int(max(_KEPT_PAIRS, 3 * n_nodes))
        #: A very large network gets fewer rounds, and fewer sweeps in all but the last.
        self.is_tight = n_nodes > _MANY_NODES
        self.rounds = self.sweeps = _FEW_ROUNDS if self.is_tight else _ROUNDS
        load = np.cumsum(log.activity + 10)
        cuts = np.searchsorted(load, np.arange(_BLOCK_ROWS, load[-1], _BLOCK_ROWS))
        cuts = np.unique(np.r_[0, cuts, n_nodes]).tolist()
        #: Ranges of nodes that make one task each. They do not depend on the number of threads.
        self.blocks: list[tuple[int, int]] = list(pairwise(cuts))
        self.n_unscreened = np.count_nonzero(self._cost > self._visits(self.rounds - 1))

    def _visits(self, round_number: int) -> float:
        usual = min(_FIRST_VISITS * 2.5 ** (round_number + _ROUNDS - self.rounds), _USUAL_VISITS)
        return max(usual, 1.5 * self._least_visits)

    def items(self, round_number: int) -> NDArray[np.bool_]:
        """The items to screen: all if that is cheap, or else a sample that favours small items."""
        visits = self._visits(round_number)
        cap = _cap_that_reaches(visits, self._cost <= visits, self._cost)
        # A low-discrepancy sequence in [0, 1), which differs from round to round.
        draw = (np.arange(len(self._cost)) * _GOLDEN + round_number * 2**0.5) % 1
        return (draw * self._cost <= cap) & (self._cost <= visits)


def _cap_that_reaches(total: float, weight: NDArray, cost: NDArray) -> float:
    """About the least cap on `cost` at which its weighted sum is `total`, if there is one."""
    cap = float(cost.max())
    while np.sum(weight * np.minimum(cost, 0.9 * cap)) > total:
        cap *= 0.9
    return cap
