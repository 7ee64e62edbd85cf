"""Combine lists of scored pairs."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.bayes.data.arcs import arc_keys, places_of_keys
from lagnet.core.ranking import Ranking

# A little of a score's excess over its bound is kept, so that equal bounds make no tied scores.
_EXCESS_KEPT = 0.01


def merged(*rankings: Ranking) -> Ranking:
    """The union of the rankings, in the order of `Arcs`. A repeated pair keeps its first score."""
    joined = Ranking(*(np.r_[column] for column in zip(*rankings, strict=True)))
    return joined.take(np.unique(arc_keys(joined.source, joined.target), return_index=True)[1])


def scores_in(ranking: Ranking, pairs: Ranking, absent: float) -> NDArray[np.float64]:
    """The score that each of `pairs` has in `ranking`, which is in the order of `Arcs`."""
    place = places_of_keys(arc_keys(*ranking[:2]), arc_keys(*pairs[:2]))
    return np.r_[ranking.score, absent][place]


def fused(rankings: list[Ranking], weights: list[float], offset: int) -> Ranking:
    """Reciprocal rank fusion: each ranking adds weight * offset / (offset + rank) to a pair."""
    pairs = merged(*rankings)
    score = np.zeros(len(pairs.score))
    for ranking, weight in zip(rankings, weights, strict=True):
        ranks = ranking._replace(score=pd.Series(-ranking.score).rank().to_numpy())
        score += weight * offset / (offset + scores_in(ranks, pairs, np.inf))
    return pairs._replace(score=score)


def matched_by_rank(scores: NDArray, bounds: NDArray) -> NDArray[np.float64]:
    """`scores` in the same order, with the k-th highest moved to about that of `bounds`.

    >>> matched_by_rank(np.array([5.0, -2.0, 3.0]), np.array([1.0, 6.0, 0.0])).round(1).tolist()
    [6.0, -0.0, 1.0]
    """
    distinct, group, counts = np.unique(scores, return_inverse=True, return_counts=True)
    bound = np.sort(bounds)[np.cumsum(counts) - (counts + 1) // 2]
    return (bound + _EXCESS_KEPT * (distinct - bound))[group]
