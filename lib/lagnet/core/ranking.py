"""Scored pairs of nodes: what every method returns."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Ranking(NamedTuple):
    """Pairs of positions in a log's nodes, with their scores."""

    source: NDArray[np.int32]
    target: NDArray[np.int32]
    score: NDArray[np.float64]

    def take(self, index: NDArray | slice) -> "Ranking":
        return Ranking(self.source[index], self.target[index], self.score[index])

    def best(self, count: int) -> "Ranking":
        """The top `count`, best first. Ties keep the order of the nodes."""
        top = self
        if len(self.score) > count > 0:
            top = self.take(self.score >= np.partition(self.score, -count)[-count])
        return top.take(np.lexsort((pair_keys(top.source, top.target), -top.score))[:count])


def pair_keys(first: NDArray, second: NDArray) -> NDArray[np.int64]:
    """One integer for each pair of positions, which sorts by `first` and then by `second`."""
    return first.astype(np.int64) << 32 | second
