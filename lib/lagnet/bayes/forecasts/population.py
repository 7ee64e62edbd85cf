"""A fitted model, laid out for following its arcs forward in time."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.parameters import OUTSIDE, Model
from lagnet.support.compiling import compiled

#: A fifth cause: exogenous adoption within the group of the item's first adopter. In the fit, a
#: shared taste passes for members following each other. That finds the same edges, but as a way to
#: generate items it makes too many of them die out or explode.
TASTE, N_CAUSES = 4, 5


class Population(NamedTuple):
    #: (bins + 1,)
    bounds: NDArray[np.int64]
    #: (causes, bins + 1) See `Model.hazard_until`. `TASTE` has the exogenous kernel.
    hazard_until: NDArray[np.float64]
    #: (nodes,) each.
    activity: NDArray[np.float64]
    group: NDArray[np.int64]
    #: (nodes,) Sorted by group. Those of group `g` are `members[of_group[g]:of_group[g + 1]]`.
    members: NDArray[np.int64]
    of_group: NDArray[np.int64]
    #: (nodes + 1,) The summed activity of the members before each.
    activity_until: NDArray[np.float64]
    #: The arcs out of node `i` are `first[i]:first[i + 1]` of the three arrays that follow.
    first: NDArray[np.int64]
    target: NDArray[np.int64]
    weight: NDArray[np.float64]
    belief: NDArray[np.float64]
    lead: float

    @classmethod
    def of(cls, model: Model) -> Self:
        n_nodes, order = len(model.group), np.argsort(model.source, kind="stable")
        members = np.argsort(model.group, kind="stable")
        return cls(
            model.bounds,
            model.hazard_until[[*range(TASTE), OUTSIDE]],
            model.activity.astype(float),
            model.group.astype(np.int64),
            members,
            np.r_[0, np.cumsum(np.bincount(model.group))],
            np.r_[0, np.cumsum(model.activity[members])],
            np.searchsorted(model.source[order], np.arange(n_nodes + 1)),
            np.repeat(np.arange(n_nodes), np.diff(model.first))[order],
            model.weight[order].astype(float),
            model.belief[order],
            float(model.lead),
        )

    def among(self, present: NDArray) -> Self:
        """With each node there by this probability (nodes,).

        The fit took every node as always there, which thinned its hazards. So those that remain
        take up the hazard of those that have left.
        """
        activity = self.activity * present
        activity *= self.activity.sum() / activity.sum()
        reaching = self.weight * np.repeat(present, np.diff(self.first))
        kept = (np.sum(reaching * present[self.target]) + 1) / (reaching.sum() + 1)
        return self._replace(
            activity=activity,
            activity_until=np.r_[0, np.cumsum(activity[self.members])],
            weight=self.weight * present[self.target] / kept,
        )

    def scaled(self, factor: NDArray) -> Self:
        """`factor` (causes, 2) multiplies each cause's hazard at a lag of 0, and at later lags."""
        at_once = self.hazard_until[:, 1:2]
        until = factor[:, :1] * at_once + factor[:, 1:] * (self.hazard_until[:, 1:] - at_once)
        return self._replace(hazard_until=np.c_[np.zeros(N_CAUSES), until])


@compiled
def hazard_by(bounds: NDArray, until: NDArray, lag: int) -> float:
    """The hazard of all lags up to `lag`. `until` has it at each of the `bounds`."""
    if lag >= bounds[-1]:
        return until[-1]
    b = np.searchsorted(bounds, lag, side="right") - 1
    return until[b] + (until[b + 1] - until[b]) * (lag - bounds[b]) / (bounds[b + 1] - bounds[b])


@compiled
def hazard_spent(bounds: NDArray, until: NDArray, lag: int, passed: float) -> float:
    """The hazard of all lags below `lag`, and the part `passed` of that of `lag` itself.

    `bounds` and `until` are as in `hazard_by`.
    """
    before = hazard_by(bounds, until, lag - 1)
    return before + passed * (hazard_by(bounds, until, lag) - before)


@compiled
def lag_at(bounds: NDArray, until: NDArray, hazard: float) -> int:
    """The first lag by which the `hazard` is reached: the inverse of `hazard_by`.

    `bounds` and `until` are as there.
    """
    b = min(max(int(np.searchsorted(until, hazard)), 1), len(until) - 1) - 1
    part = (hazard - until[b]) / max(until[b + 1] - until[b], 1e-300)
    return bounds[b] + max(int(np.ceil(min(part, 1.0) * (bounds[b + 1] - bounds[b]))), 1)
