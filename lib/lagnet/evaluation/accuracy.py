"""Precision at E and AUC, both exact, from the sizes of groups of tied pairs."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.core.network import Network
from lagnet.core.ranking import Ranking, pair_keys


class Accuracy(NamedTuple):
    precision: float
    #: NaN where it was not asked for, or where every pair is an edge.
    auc: float


def candidate_count(truth: Network) -> int:
    return math.comb(len(truth.nodes), 2) * (2 if truth.directed else 1)


def accuracy_of_groups(edges: NDArray, pairs: NDArray, *, auc: bool = True) -> Accuracy:
    """From the true edges and all the pairs in each group of equal score, worst group first.

    Precision is the expectation under random tie-breaking, and a tie counts a half in AUC.

    >>> accuracy_of_groups(edges=np.array([0, 1, 1]), pairs=np.array([2, 2, 1]))
    Accuracy(precision=0.75, auc=0.9166666666666666)
    """
    edges, pairs = edges.astype(float), pairs.astype(float)
    n_edges = edges.sum()
    above = pairs.sum() - np.cumsum(pairs)
    share_taken = np.clip(n_edges - above, 0, pairs) / np.maximum(pairs, 1)
    precision = float((edges * share_taken).sum() / n_edges)
    others = pairs - edges
    if not auc or not others.any():
        return Accuracy(precision, math.nan)
    wins = (edges * (np.cumsum(others) - others / 2)).sum()
    return Accuracy(precision, float(wins / (n_edges * others.sum())))


def is_edge(ranking: Ranking, truth: Network) -> NDArray[np.bool_]:
    """Which ranked pairs are in `truth`, whose nodes must begin with those of the log."""
    ranked = pair_keys(ranking.source, ranking.target)
    return np.isin(ranked, pair_keys(truth.source, truth.target), assume_unique=True)


def accuracy_of_ranking(ranking: Ranking, truth: Network) -> Accuracy:
    """Precision and AUC. Pairs that the ranking leaves out tie for the last place."""
    _, group, pairs = np.unique(ranking.score, return_inverse=True, return_counts=True)
    edges = np.bincount(group[is_edge(ranking, truth)], minlength=len(pairs))
    return accuracy_of_groups(
        np.r_[len(truth.source) - edges.sum(), edges],
        np.r_[candidate_count(truth) - pairs.sum(), pairs],
    )
