"""A baseline with no step and no model: how near two nodes are in the order of adoption."""

import numpy as np
from scipy.special import xlogy
from scipy.stats import rankdata

from lagnet.core.log import Log
from lagnet.core.ranking import Ranking


def nearness_in_order(log: Log) -> Ranking:
    """Every pair, by how far its nearness exceeds what the totals of its two nodes would give.

    Each adoption shares one unit among the item's other adopters, in inverse proportion to their
    distance in the order. The score is the signed Poisson deviance. It holds an N × N array.
    """
    weight = np.zeros((len(log.nodes),) * 2)
    for start, end in zip(log.start, log.start[1:], strict=False):
        if end - start > 1:
            node, time = log.node[start:end], log.time[start:end]
            # Adopters with the same time count as far apart as any order of them would allow.
            first, last = rankdata(time, "min"), rankdata(time, "max")
            apart = np.maximum(last[:, None] - first, last - first[:, None]).astype(float)
            np.fill_diagonal(apart, np.inf)
            weight[np.ix_(node, node)] += 1 / apart / (1 / apart).sum(axis=1, keepdims=True)
    weight = weight + weight.T
    source, target = np.triu_indices(len(log.nodes), 1)
    total, seen = weight.sum(axis=1), weight[source, target]
    usual = total[source] * total[target] / max(total.sum(), 1) + 1e-9
    surprise = np.sign(seen - usual) * (xlogy(seen, seen / usual) - seen + usual)
    # Rounded, so that the order of summation does not break ties.
    return Ranking(source.astype(np.int32), target.astype(np.int32), surprise.round(9))
