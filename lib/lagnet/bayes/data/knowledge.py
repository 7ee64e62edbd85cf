"""What a user knows about pairs of nodes apart from the log: some edges, and hints."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.data.arcs import arc_keys, ends_of_keys, places_of_keys

_NO_KEYS = np.empty(0, np.int64)


class Hints(NamedTuple):
    """Numbers for pairs, which are inputs of the prior. An undirected pair is listed both ways."""

    names: tuple[str, ...] = ()
    #: (listed,) The `arc_keys` of the arcs that have numbers, sorted.
    keys: NDArray[np.int64] = _NO_KEYS
    #: (hints, listed) Each number less that of an arc which is not listed, in units of `scale`.
    #: Rows beyond `names` mark the arcs for which a measure is known.
    values: NDArray[np.float32] = np.empty((0, 0), np.float32)
    #: (hints,) The root mean square of those differences, in the user's unit.
    scale: NDArray[np.float64] = np.empty(0)

    def places(self, source: NDArray, target: NDArray) -> NDArray[np.int64]:
        """The place of each arc in `keys`, or -1."""
        return places_of_keys(self.keys, arc_keys(source, target))

    def of(self, source: NDArray, target: NDArray) -> NDArray[np.float32]:
        """(hints, pairs)"""
        if not len(self.keys):
            return np.zeros((len(self.values), len(source)), np.float32)
        place = self.places(source, target)
        return self.values[:, place] * (place >= 0)


class Knowledge(NamedTuple):
    #: The `arc_keys` of the arcs that are known to exist, sorted. An edge has both of its arcs.
    known: NDArray[np.int64] = _NO_KEYS
    hints: Hints = Hints()

    def is_known(self, source: NDArray, target: NDArray) -> NDArray[np.bool_]:
        if not len(self.known):
            return np.zeros(len(source), bool)
        return places_of_keys(self.known, arc_keys(source, target)) >= 0

    def n_known(self, directed: bool) -> int:
        return len(self.known) // (1 if directed else 2)

    def renumbered(self, number: NDArray) -> Self:
        """Node `j` becomes `number[j]`, or is left out where that is -1."""
        keys, rows = _renumbered(self.hints.keys, number)
        hints = self.hints._replace(keys=keys, values=self.hints.values[:, rows])
        return type(self)(_renumbered(self.known, number)[0], hints)


def _renumbered(keys: NDArray, number: NDArray) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The new keys in order, and the place that each had."""
    source, target = (number[end] for end in ends_of_keys(keys))
    kept = np.flatnonzero((source >= 0) & (target >= 0))
    keys = arc_keys(source[kept], target[kept])
    order = np.argsort(keys)
    return keys[order], kept[order]
