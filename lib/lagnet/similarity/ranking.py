"""The best pairs under one metric, in memory proportional to their number."""

import numpy as np
from numpy.typing import NDArray

from lagnet.core.log import Log
from lagnet.core.ranking import Ranking
from lagnet.similarity.metrics import METRICS, Metric, PairSums, scores
from lagnet.similarity.sweep import Sweep

_DIGITS = 12


class BestSoFar:
    """Keeps the `count` best of the pairs that it is given in batches.

    A later pair matters only if it scores above `floor`: ties go to earlier nodes, and so to
    earlier batches.
    """

    def __init__(self, count: int, floor: float) -> None:
        self.floor = floor
        self._count = count
        self._held: list[Ranking] = []
        self._n_held = 0

    def add(self, batch: Ranking) -> None:
        self._held.append(batch)
        self._n_held += len(batch.score)
        if self._n_held >= 2 * self._count:
            best = self.ranking()
            self._held = [best]
            self._n_held = self._count
            self.floor = best.score[-1]

    def ranking(self) -> Ranking:
        return Ranking(*map(np.concatenate, zip(*self._held, strict=True))).best(self._count)


def best_pairs(log: Log, metric: Metric, count: int, *, step: float, threads: int = 1) -> Ranking:
    """The `count` best pairs, or all that score above zero if those are fewer."""
    if metric.ignores_items:
        return _most_active_pairs(log.activity, count)
    # TJAC1 also needs the items shared at longer lags, which are slow to count. THDI1 does not,
    # and is never below it, so it picks the few pairs for which to count them.
    bound = METRICS["THDI1"] if metric.name == "TJAC1" else metric
    sweep = Sweep(log, step, [bound])
    activity = log.activity
    best = BestSoFar(count, floor=0.0)

    def above_floor(pairs: PairSums) -> Ranking:
        least = best.floor * (1 + 0.4 * 10.0**-_DIGITS)
        if bound is not metric:
            candidate = scores(pairs, activity, bound.family, bound.decay) > least
            pairs = sweep.of_pairs(pairs.first[candidate], pairs.second[candidate])
        found = scores(pairs, activity, metric.family, metric.decay)
        above = np.flatnonzero(found > least)
        return Ranking(pairs.first[above], pairs.second[above], _rounded(found[above]))

    for batch in sweep.map(above_floor, threads):
        best.add(batch)
    return best.ranking()


def _rounded(positive: NDArray[np.float64]) -> NDArray[np.float64]:
    """To `_DIGITS` significant digits, so that equal scores compare and print as equal."""
    scale = 10.0 ** np.maximum(_DIGITS - 1 - np.floor(np.log10(positive)), 0)
    return np.rint(positive * scale) / scale


def _most_active_pairs(activity: NDArray[np.int64], count: int) -> Ranking:
    """The best pairs under static PA, k_i · k_j, without scoring every pair."""
    by_activity = np.argsort(-activity, kind="stable")[: np.count_nonzero(activity)]
    # The pair of ranks a < b is at best number (a + 1)(b - a/2), which bounds b.
    rank = np.arange(len(by_activity))
    reach = np.minimum(float(count) / (rank + 1) + rank / 2 + 1e-6, len(rank) - 1).astype(np.int64)
    partners = np.maximum(reach - rank, 0)
    higher = np.repeat(rank, partners)
    lower = higher + 1 + np.arange(len(higher)) - (np.cumsum(partners) - partners)[higher]
    i, j = by_activity[higher].astype(np.int32), by_activity[lower].astype(np.int32)
    return Ranking(np.minimum(i, j), np.maximum(i, j), activity[i] * activity[j] * 1.0).best(count)
