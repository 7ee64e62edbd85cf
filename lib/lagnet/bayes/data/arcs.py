"""The pairs that are candidates for an edge."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lagnet.core.ranking import pair_keys


class Arcs(NamedTuple):
    """Both arcs of each candidate pair. Those into `j` are `first[j]:first[j + 1]`."""

    #: (nodes + 1,)
    first: NDArray[np.int64]
    #: (arcs,) each. `reverse` is the place of the arc that runs the other way.
    source: NDArray[np.int32]
    target: NDArray[np.int32]
    reverse: NDArray[np.int32]

    @classmethod
    def of_pairs(cls, one: NDArray, other: NDArray, n_nodes: int) -> Self:
        keys = np.sort(np.r_[arc_keys(one, other), arc_keys(other, one)])
        keys = keys[np.diff(keys, prepend=-1) > 0]
        source, target = ends_of_keys(keys)
        first = np.r_[0, np.cumsum(np.bincount(target, minlength=n_nodes))]
        # The arcs out of a node come in the order of their targets, as those into it do.
        reverse = np.empty(len(keys), np.int32)
        reverse[np.argsort(source, kind="stable")] = np.arange(len(keys))
        return cls(first, source, target, reverse)

    def find(self, source: NDArray, target: NDArray) -> NDArray[np.int64]:
        """The position of each arc, or -1 for one that is not a candidate."""
        return places_of_keys(arc_keys(self.source, self.target), arc_keys(source, target))


def arc_keys(source: NDArray, target: NDArray) -> NDArray[np.int64]:
    """One number for each arc, which sorts as `Arcs` does."""
    return pair_keys(target, source)


def ends_of_keys(keys: NDArray) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The sources and the targets: the inverse of `arc_keys`."""
    return keys.astype(np.int32), (keys >> 32).astype(np.int32)


def places_of_keys(keys: NDArray, wanted: NDArray) -> NDArray[np.int64]:
    """The place of each of `wanted` in the sorted `keys`, or -1."""
    at = np.searchsorted(keys, wanted)
    return np.where(np.r_[keys, -1][at] == wanted, at, -1)
