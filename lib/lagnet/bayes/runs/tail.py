"""The pairs that come after a fit's own, for a user who asks for more edges than it has."""

import numpy as np

from lagnet.bayes.runs.learner import FLOOR
from lagnet.core.log import Log
from lagnet.core.ranking import Ranking, pair_keys
from lagnet.similarity.metrics import METRICS
from lagnet.similarity.ranking import best_pairs

# These bound the memory, however many edges are asked for.
_MOST_PAIRS, _GUESSES_PER_NODE = 20_000_000, 10


def extended(ranking: Ranking, log: Log, count: int, directed: bool, threads: int) -> Ranking:
    """Up to `count` pairs: those of `ranking`, the others that share an item, and then guesses.

    Pairs that share an item go by their cosine similarity, and guesses by the product of their
    nodes' activities. Each part starts 1 below the log-odds before it, or below `FLOOR`, and goes
    on by the logarithm of its score.
    """
    sharing = min(int(log.sizes @ (log.sizes - 1)) // 2, _MOST_PAIRS)
    guesses = _GUESSES_PER_NODE * int(np.count_nonzero(log.activity))
    for name, most in ("COS", sharing), ("PA", guesses):
        if count <= len(ranking.score) or not sharing:
            break
        more = best_pairs(log, METRICS[name], min(count, most), step=1, threads=threads)
        log_odds = ranking.score.min(initial=FLOOR) - 1 + np.log(more.score / more.score[0])
        ends = np.c_[more.source, more.target]
        more = more._replace(score=log_odds)
        if directed:
            more = Ranking(ends.ravel(), ends[:, ::-1].ravel(), np.repeat(log_odds, 2))
        keys, listed = (pair_keys(pairs.source, pairs.target) for pairs in (more, ranking))
        more = more.take(np.flatnonzero(~np.isin(keys, listed))[: count - len(listed)])
        ranking = Ranking(*(np.r_[column] for column in zip(ranking, more, strict=True)))
    return ranking
