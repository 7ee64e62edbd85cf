"""What a fit learned about the spreading. Forecasts and the check read nothing else of it."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lagnet.bayes.data.timeline import Clock
from lagnet.bayes.model.background import Background
from lagnet.bayes.runs.learner import Learner, Problem

OUTSIDE, CROWD, GROUP, NETWORK = range(4)
_LEAST_BELIEF = 1e-3


class Model(NamedTuple):
    clock: Clock
    #: (bins + 1,)
    bounds: NDArray[np.int64]
    #: (4, bins) The kernels of outside, the crowd, the group and the network.
    kernels: NDArray[np.float64]
    #: (nodes,) each. `inverse_size` is 1 over the size of the node's group.
    activity: NDArray[np.float64]
    group: NDArray[np.int64]
    inverse_size: NDArray[np.float64]
    #: The arcs into node `j` are `first[j]:first[j + 1]` of `source` and of `weight`, which is
    #: the arc's probability times its target's susceptibility.
    first: NDArray[np.int64]
    source: NDArray[np.int32]
    weight: NDArray[np.float64]
    #: Multiplies the network's hazard from an item's starter.
    lead: float
    #: (arcs,) Each arc's probability.
    belief: NDArray[np.float64]

    @classmethod
    def of(cls, problem: Problem, background: Background, learner: Learner | None = None) -> Self:
        """Without a `learner` there is no network."""
        bounds, n_nodes, group = problem.timeline.bounds, problem.timeline.n_nodes, background.group
        kernels = np.zeros((4, len(bounds) - 1))
        for row, name in enumerate(("outside", "crowd", "group")):
            if cause := background.causes.get(name):
                kernels[row] = cause.kernel
        first, source = np.zeros(n_nodes + 1, np.int64), np.empty(0, np.int32)
        weight = belief = np.empty(0)
        if learner:
            arcs, kept = learner.arcs, np.flatnonzero(learner.belief > _LEAST_BELIEF)
            kernels[NETWORK], belief = learner.transmission.kernel, learner.belief[kept]
            first, source = np.searchsorted(kept, arcs.first), arcs.source[kept]
            susceptibility = learner.transmission.susceptibility.value
            weight = belief * susceptibility[arcs.target[kept]]
        by_node = background.activity.value, group, 1 / np.bincount(group)[group]
        lead = learner.transmission.lead if learner else 1.0
        return cls(problem.clock, bounds, kernels, *by_node, first, source, weight, lead, belief)

    @property
    def hazard_until(self) -> NDArray[np.float64]:
        """(4, bins + 1) By cause: the hazard of one source, over all lags up to each bound."""
        return np.c_[np.zeros(4), np.cumsum(self.kernels * np.diff(self.bounds), axis=1)]

    def renumbered(self, node: NDArray) -> Self:
        """The model in which node `j` is this one's `node[j]`."""
        numbered = self._replace(weight=np.arange(1.0, len(self.source) + 1))
        into = arcs_by_source(numbered)[node][:, node].tocsc()
        arc = into.data.astype(np.int64) - 1
        return self._replace(
            activity=self.activity[node],
            group=self.group[node],
            inverse_size=self.inverse_size[node],
            first=into.indptr.astype(np.int64),
            source=into.indices.astype(np.int32),
            weight=self.weight[arc],
            belief=self.belief[arc],
        )


def arcs_by_source(model: Model) -> sparse.csr_array:
    shape = len(model.group), len(model.group)
    return sparse.csc_array((model.weight, model.source, model.first), shape).tocsr()
