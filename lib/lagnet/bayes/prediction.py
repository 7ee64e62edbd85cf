"""Who adopts a new item next, according to a fitted model.

A new item has the mean appeal and catchiness, and nodes have no habits or rhythm.
"""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from lagnet.bayes.background import Background
from lagnet.bayes.learning import Learner, Problem
from lagnet.bayes.propagation import TIE_WEIGHT
from lagnet.bayes.timeline import Clock, Timeline, on_ticks
from lagnet.core.log import Log
from lagnet.support.compiling import compiled

#: A model's forecast takes this share from the next simpler one, for the edges that it lacks.
HEDGE = 0.05
_OUTSIDE, _CROWD, _GROUP, _NETWORK = range(4)
_FAINT = 1e-3


class Model(NamedTuple):
    clock: Clock
    #: (bins + 1,)
    bounds: NDArray[np.int64]
    #: (4, bins) The kernels of outside, the crowd, the group and the network.
    kernels: NDArray[np.float64]
    #: (nodes,) each. `dilution` is 1 over the size of the node's group.
    activity: NDArray[np.float64]
    group: NDArray[np.int64]
    dilution: NDArray[np.float64]
    #: The arcs into node `j` are `first[j]:first[j + 1]` of `source` and of `weight`, which is
    #: the arc's probability times its target's susceptibility.
    first: NDArray[np.int64]
    source: NDArray[np.int32]
    weight: NDArray[np.float64]

    @classmethod
    def of(cls, problem: Problem, background: Background, learner: Learner | None = None) -> Self:
        """Without a `learner` there is no network."""
        bounds, n_nodes, group = problem.timeline.bounds, problem.timeline.n_nodes, background.group
        kernels = np.zeros((4, len(bounds) - 1))
        for row, name in enumerate(("outside", "crowd", "group")):
            if cause := background.causes.get(name):
                kernels[row] = cause.kernel
        first, source, weight = np.zeros(n_nodes + 1, np.int64), np.empty(0, np.int32), np.empty(0)
        if learner:
            arcs, kept = learner.arcs, np.flatnonzero(learner.belief > _FAINT)
            kernels[_NETWORK] = learner.edges.kernel
            first, source = np.searchsorted(kept, arcs.first), arcs.source[kept]
            weight = learner.belief[kept] * learner.edges.susceptibility.value[arcs.target[kept]]
        by_node = background.activity.value, group, 1 / np.bincount(group)[group]
        return cls(problem.clock, bounds, kernels, *by_node, first, source, weight)


def next_adopters(
    models: tuple[Model, Model] | None, nodes: NDArray, started: Log, top: int
) -> pd.DataFrame:
    """See `Fit.next_adopters`. `models` are with the network and without, on `nodes`."""
    known = pd.Index(nodes).get_indexer(started.nodes)[started.node]
    tick = on_ticks(started, models[0].clock if models else None)[0].tick
    outward = [_arcs_by_source(model) for model in models or ()]
    items, best, probabilities = [np.empty(0, int)], [np.empty(0, int)], [np.empty(0)]
    for item in np.flatnonzero(started.sizes):
        rows = slice(*started.start[item : item + 2])
        waiting = np.ones(len(nodes), bool)
        waiting[known[rows][known[rows] >= 0]] = False
        chance = waiting / max(waiting.sum(), 1)
        if models:
            given = known[rows], tick[rows], waiting
            full, plain = (_race(*each, *given) for each in zip(models, outward, strict=True))
            chance = (1 - HEDGE) * full + HEDGE * plain
        likely = np.flatnonzero(waiting)
        if top < len(likely):
            likely = likely[chance[likely] >= np.partition(chance[likely], -top)[-top]]
        likely = likely[np.argsort(-chance[likely], kind="stable")[:top]]
        items.append(np.full(len(likely), item))
        best.append(likely)
        probabilities.append(chance[likely])
    columns = {"item": items, "node": best, "probability": probabilities}
    return pd.DataFrame({name: np.concatenate(parts) for name, parts in columns.items()})


def _arcs_by_source(model: Model) -> sparse.csr_array:
    shape = len(model.group), len(model.group)
    return sparse.csc_array((model.weight, model.source, model.first), shape).tocsr()


def _race(
    model: Model, outward: sparse.csr_array, node: NDArray, tick: NDArray, waiting: NDArray
) -> NDArray[np.float64]:
    """(nodes,) The chance that each adopts first after the last `tick`, given that one does.

    `node` and `tick` are (adopters,), with -1 for a node that the model lacks. The future is cut
    at the kernel's own bounds, and within each stretch the hazards are taken as proportional.
    """
    bounds, sources, activity = model.bounds, node[node >= 0], model.activity * waiting
    lags = (tick[-1] - tick)[:, None] + bounds
    # (4, adopters, stretches) What each adopter brings in each stretch, by cause.
    so_far = np.c_[np.zeros(4), np.cumsum(model.kernels * np.diff(bounds), axis=1)]
    brings = np.diff([np.interp(lags, bounds, each) for each in so_far])
    brings[..., 0] *= TIE_WEIGHT  # half of the last tick is still to come
    everyone = (brings[_OUTSIDE, 0] + brings[_CROWD].sum(axis=0)) / len(activity)
    in_group = brings[_GROUP, node >= 0] * model.dilution[sources, None]
    by_arc, arcs, group = brings[_NETWORK, node >= 0], outward[sources], model.group[sources]
    members = np.bincount(model.group, activity)
    total = everyone * activity.sum() + members[group] @ in_group + (arcs @ waiting) @ by_arc
    # The chance that the first adoption falls in each stretch, for each unit of hazard in it.
    first = np.exp(total - np.cumsum(total)) * -np.expm1(-total) / np.maximum(total, 1e-300)
    of_groups = np.bincount(group, in_group @ first, len(members))[model.group]
    chance = activity * (everyone @ first + of_groups) + waiting * (arcs.T @ (by_arc @ first))
    chance = chance if chance.any() else activity
    return chance / max(chance.sum(), 1e-300)


@compiled
def chances_in_turn(model: Model, timeline: Timeline) -> NDArray[np.float64]:
    """(rows,) The adopter's share of the hazard of all who could have been in its place.

    That is given the item's other adopters up to and including its tick. With none, it is 1.
    """
    n_nodes, bounds, kernels = len(model.group), model.bounds, model.kernels
    activity, group, source, weight = model.activity, model.group, model.source, model.weight
    start, node, tick = timeline.start, timeline.node, timeline.tick
    chances = np.ones(len(node))
    # What still waits: the activity in all and in each group, and the arcs out of each node.
    waiting, members, onward = np.zeros(1), np.zeros(n_nodes), np.zeros(n_nodes)
    toward = np.zeros(n_nodes)

    def count(j: int, sign: float) -> None:
        waiting[0] += sign * activity[j]
        members[group[j]] += sign * activity[j]
        for arc in range(model.first[j], model.first[j + 1]):
            onward[source[arc]] += sign * weight[arc]

    for j in range(n_nodes):
        count(j, 1.0)
    for item in range(len(start) - 1):
        gone = low = start[item]
        for row in range(low, start[item + 1]):
            while gone < timeline.tick_end[row]:
                count(node[gone], -1.0)
                gone += 1
            j, own, total, b = node[row], 0.0, 0.0, len(bounds) - 2
            count(j, 1.0)
            for arc in range(model.first[j], model.first[j + 1]):
                toward[source[arc]] = weight[arc]
            for other in range(low, gone):
                if other == row:
                    continue
                while tick[row] - tick[other] <= bounds[b]:
                    b -= 1
                # The first of the others marks the item's start.
                i, shared = node[other], kernels[_CROWD, b] + kernels[_OUTSIDE, b] * (not own)
                shared, in_group = shared / n_nodes + 1e-30, kernels[_GROUP, b] * model.dilution[i]
                own += activity[j] * (shared + in_group * (group[i] == group[j]))
                own += kernels[_NETWORK, b] * toward[i]
                total += shared * waiting[0] + in_group * max(members[group[i]], 0)
                total += kernels[_NETWORK, b] * max(onward[i], 0)
            if own:
                chances[row] = own / max(total, own)
            for arc in range(model.first[j], model.first[j + 1]):
                toward[source[arc]] = 0.0
            count(j, -1.0)
        for j in node[low : start[item + 1]]:
            count(j, 1.0)
    return chances
