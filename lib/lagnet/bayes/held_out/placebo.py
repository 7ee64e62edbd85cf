"""Placebos for the check. Each keeps what edges can predict although nothing spreads."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lagnet.bayes.data.timeline import Timeline
from lagnet.bayes.parameters import Model

# Each arc is split among this many random members of a group, or fewer to bound the memory.
_DRAWS, _MOST_ARCS = 16, 4_000_000


def with_shuffled_times(new: Timeline, fitted: Timeline) -> Timeline:
    """Each item's times, dealt out again among its adopters. Only the order by item is valid.

    Edges between similar nodes predict who adopts, but not when. A plain shuffle would also erase
    who is early and who is late, which such edges can learn. So each adopter takes the relative
    place that it had in one of its `fitted` items, drawn at random.
    """
    rng = np.random.default_rng(0)
    row = fitted.row_by_node[rng.integers(fitted.first[new.node], fitted.first[new.node + 1])]
    item = fitted.item[row]
    among_ties = rng.uniform(fitted.tick_start[row], fitted.tick_end[row])
    place = (among_ties - fitted.start[item]) / np.diff(fitted.start)[item]
    node = new.node[np.lexsort((place, new.item))]
    starter = np.where(new.starter < 0, new.starter, node[new.start[:-1]])
    return new._replace(node=node, starter=starter)


def spread_over_groups(model: Model, group: NDArray) -> Model:
    """Each arc keeps its weight and one end, and its other end becomes that end's group (nodes,).

    Groups found from a log are never quite right, and edges between two groups can mend them.
    Spread over a whole group, such edges predict as well. The end that is kept is the one with more
    weight toward the other's group.
    """
    n_nodes, source, weight = len(group), model.source, model.weight
    target = np.repeat(np.arange(n_nodes), np.diff(model.first))

    def weight_toward(node: NDArray, other: NDArray) -> NDArray:
        pair = np.unique(node.astype(np.int64) * n_nodes + group[other], return_inverse=True)[1]
        return np.bincount(pair, weight)[pair]

    keeps_target = weight_toward(target, source) >= weight_toward(source, target)
    draws = int(np.clip(_MOST_ARCS // max(len(source), 1), 1, _DRAWS))
    arc = np.repeat(np.arange(len(source)), draws)
    keeps_target, source, target = keeps_target[arc], source[arc], target[arc]
    of_group, sizes = group[np.where(keeps_target, source, target)], np.bincount(group)
    place = (np.cumsum(sizes) - sizes)[of_group] + np.random.default_rng(0).integers(
        sizes[of_group]
    )
    member = np.argsort(group, kind="stable")[place]
    source, target = np.where(keeps_target, member, source), np.where(keeps_target, target, member)
    kept = source != target
    arcs = weight[arc][kept] / draws, (target[kept], source[kept])
    into = sparse.csr_array(arcs, shape=(n_nodes, n_nodes))
    return model._replace(
        first=into.indptr.astype(np.int64), source=into.indices.astype(np.int32), weight=into.data
    )
