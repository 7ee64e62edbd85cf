"""Scored pairs of nodes: what every method returns."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Ranking(NamedTuple):
    """Pairs of positions in a log's nodes, with their scores."""

    source: NDArray[np.int32]
    target: NDArray[np.int32]
    score: NDArray[np.float64]

    def take(self, index: NDArray) -> "Ranking":
        return Ranking(self.source[index], self.target[index], self.score[index])

    def best(self, count: int) -> "Ranking":
        """The top `count`, best first. Ties keep the order of the nodes."""
        close = self
        if len(self.score) > count > 0:
            close = self.take(self.score >= np.partition(self.score, -count)[-count])
        pair = close.source.astype(np.int64) << 32 | close.target
        return close.take(np.lexsort((pair, -close.score))[:count])
