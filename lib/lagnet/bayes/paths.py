"""The network as it is believed so far, and the short paths that it has between two nodes."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.arcs import Arcs
from lagnet.support.compiling import compiled
from lagnet.support.threads import in_threads

# Paths through a node with more neighbours than this say little, and cost much.
_WIDEST = 1000
_MOST_PATHS = 3e7
_PAIRS_PER_THREAD = 20_000


class Neighbours(NamedTuple):
    """The likelier pairs, whichever way they run. Those of `j` are `first[j]:first[j + 1]`."""

    #: (nodes + 1,)
    first: NDArray[np.int64]
    #: (arcs kept,) each.
    other: NDArray[np.int32]
    belief: NDArray[np.float64]
    #: (nodes,) The sum of each node's beliefs.
    degree: NDArray[np.float64]

    @classmethod
    def of(cls, arcs: Arcs, belief: NDArray) -> Self:
        n_nodes = len(arcs.first) - 1
        for faint in (0.05, 0.2, 0.5):
            kept = np.flatnonzero(belief > faint)
            first = np.searchsorted(kept, arcs.first)
            count = np.diff(first)
            if np.sum(count[count <= _WIDEST] ** 2) <= _MOST_PATHS:
                break
        degree = np.bincount(arcs.target[kept], belief[kept], n_nodes).astype(float)
        return cls(first, arcs.source[kept], belief[kept], degree)

    def draw_neighbours(self, count: int, rng: np.random.Generator) -> NDArray[np.int32]:
        """Pairs with a common neighbour, each as often as its resource-allocation index says."""
        along = np.r_[0, np.cumsum(self.belief)]
        one = np.searchsorted(along, np.linspace(0, along[-1], count + 2)[1:-1]) - 1
        middle = np.searchsorted(self.first, one[one >= 0], side="right") - 1
        spot = along[self.first[middle]] + rng.random(len(middle)) * self.degree[middle]
        two = np.clip(np.searchsorted(along, spot) - 1, 0, len(self.other) - 1)
        return self.other[np.array([one[one >= 0], two])[:, np.diff(self.first)[middle] <= _WIDEST]]


def count_paths(
    graph: Neighbours, source: NDArray, target: NDArray, threads: int
) -> NDArray[np.float32]:
    """(3, pairs) Counts for pairs that are grouped by target.

    They are the common neighbours, the same divided by their degrees (resource allocation), and
    the paths of three steps, divided by the root of their inner nodes' degrees.
    """
    threads = min(threads, len(source) // _PAIRS_PER_THREAD + 1)
    shares = zip(*(np.array_split(end, threads) for end in (source, target)), strict=True)
    return np.hstack(list(in_threads(lambda pairs: _count_paths(graph, *pairs), shares, threads)))


@compiled
def _count_paths(graph: Neighbours, source: NDArray, target: NDArray) -> NDArray[np.float32]:
    """See `count_paths`. The walks of two steps from a target serve all of its pairs."""
    first, other, belief, degree = graph
    found = np.zeros((3, len(source)), np.float32)
    two_steps, own = np.zeros((len(degree), 3)), np.zeros(len(degree))
    discount = np.empty(len(degree))
    for k in range(len(degree)):
        discount[k] = 1 / np.sqrt(degree[k] + 1) if first[k + 1] - first[k] <= _WIDEST else 0.0
    pair = 0
    while pair < len(source):
        j = target[pair]
        for a in range(first[j], first[j + 1]):
            k = other[a]
            own[k] = belief[a] * discount[k]
            share = belief[a] / degree[k]
            for b in range(np.uint64(first[k]), np.uint64(first[k + 1] if discount[k] else 0)):
                i = np.uint32(other[b])
                two_steps[i, 0] += belief[a] * belief[b]
                two_steps[i, 1] += share * belief[b]
                two_steps[i, 2] += own[k] * belief[b]
        while pair < len(source) and target[pair] == j:
            end, three_steps = source[pair], 0.0
            stop = first[end + 1] if discount[end] else 0
            for b in range(np.uint64(first[end]), np.uint64(stop)):
                i = np.uint32(other[b])
                # A path may not use the pair's own edge.
                onward = two_steps[i, 2] - own[end] * belief[b] if i != j else 0.0
                three_steps += onward * discount[i] * belief[b]
            found[0, pair], found[1, pair] = two_steps[end, 0], two_steps[end, 1]
            found[2, pair] = max(three_steps, 0.0)
            pair += 1
        for a in range(first[j], first[j + 1]):
            k = other[a]
            own[k] = 0.0
            for b in range(np.uint64(first[k]), np.uint64(first[k + 1] if discount[k] else 0)):
                i = np.uint32(other[b])
                two_steps[i, 0] = two_steps[i, 1] = two_steps[i, 2] = 0.0
    return found
