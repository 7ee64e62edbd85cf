"""The probability that a model gives to each adopter of a new item, in its turn."""

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.data.timeline import Timeline
from lagnet.bayes.parameters import CROWD, GROUP, NETWORK, OUTSIDE, Model
from lagnet.support.compiling import compiled


@compiled
def chances_in_turn(model: Model, timeline: Timeline) -> NDArray[np.float64]:
    """For each adoption, the probability that this node adopted, given that one did.

    That is λ_j / Σ_k λ_k, where j is the adopter, and k runs over j and the nodes that still lack
    the item after its tick. The hazards λ are given the item's other adopters up to and including
    that tick. With no such adopter, the probability is 1.

    Returns
    -------
    ndarray, shape (rows of `timeline`,)
    """
    n_nodes, bounds, kernels = len(model.group), model.bounds, model.kernels
    activity, group, source, weight = model.activity, model.group, model.source, model.weight
    start, node, tick = timeline.start, timeline.node, timeline.tick
    chances = np.ones(len(node))
    # Sums over the nodes that lack the item: of activity, in all and by group, and of the weights
    # of the arcs into them, by source.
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
            j, of_adopter, total, b = node[row], 0.0, 0.0, len(bounds) - 2
            count(j, 1.0)
            for arc in range(model.first[j], model.first[j + 1]):
                toward[source[arc]] = weight[arc]
            for other in range(low, gone):
                if other == row:
                    continue
                while tick[row] - tick[other] <= bounds[b]:
                    b -= 1
                # The first of the others marks the item's start.
                i, shared = node[other], kernels[CROWD, b] + kernels[OUTSIDE, b] * (not of_adopter)
                shared = shared / n_nodes + 1e-30
                in_group = kernels[GROUP, b] * model.inverse_size[i]
                of_adopter += activity[j] * (shared + in_group * (group[i] == group[j]))
                by_arc = kernels[NETWORK, b] * (model.lead if i == timeline.starter[item] else 1.0)
                of_adopter += by_arc * toward[i]
                total += shared * waiting[0] + in_group * max(members[group[i]], 0)
                total += by_arc * max(onward[i], 0)
            if of_adopter:
                chances[row] = of_adopter / max(total, of_adopter)
            for arc in range(model.first[j], model.first[j + 1]):
                toward[source[arc]] = 0.0
            count(j, -1.0)
        for j in node[low : start[item + 1]]:
            count(j, 1.0)
    return chances
