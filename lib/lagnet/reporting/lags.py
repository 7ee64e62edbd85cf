"""The gaps between two adoptions of one item: for any two adopters, and along the edges found."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lagnet.core.log import Log
from lagnet.core.ranking import Ranking

MOST_LAGS = 200_000
MOST_EDGES = 2000


def lags_of_all_pairs(log: Log) -> NDArray[np.float64]:
    """The lag of every two adopters of an item, or a repeatable sample of `MOST_LAGS`."""
    pairs = log.sizes * (log.sizes - 1) // 2
    total = int(pairs.sum())
    drawn = np.random.default_rng(0).choice(total, min(total, MOST_LAGS), replace=False)
    ends = np.cumsum(pairs)
    item = np.searchsorted(ends, drawn, side="right")
    number = drawn - (ends - pairs)[item]
    # Within an item, the pair a < b has the number b(b - 1)/2 + a.
    later = ((1 + np.sqrt(1 + 8 * number)) // 2).astype(np.int64)
    earlier = number - later * (later - 1) // 2
    return log.time[log.start[item] + later] - log.time[log.start[item] + earlier]


def lags_of_edges(log: Log, edges: Ranking) -> NDArray[np.float64]:
    """The lags along all the edges, or along `MOST_EDGES` spread evenly over the list."""
    edges = edges.take(np.arange(0, len(edges.score), len(edges.score) // MOST_EDGES + 1))
    shape = len(log.nodes), len(log.items)
    by_node = sparse.csc_array((log.time, log.node, log.start), shape).tocsr()
    lags = [np.empty(0)]
    for ends in zip(edges.source, edges.target, strict=True):
        one, other = (slice(*by_node.indptr[node : node + 2]) for node in ends)
        _, here, there = np.intersect1d(by_node.indices[one], by_node.indices[other], True, True)
        lags.append(np.abs(by_node.data[one][here] - by_node.data[other][there]))
    return np.concatenate(lags)
