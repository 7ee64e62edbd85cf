"""Slow, literal versions of what the package computes, and logs to try them on.

An `adopted` is a dict from (node, item) to time, with nodes numbered from 0.
"""

from itertools import combinations

import numpy as np
from hypothesis import strategies as st

from lagnet.core.log import Log
from lagnet.similarity.formulas import all_metrics


def make_log(adopted, n_nodes):
    items = sorted({item for _, item in adopted})
    rows = sorted((items.index(item), time, node) for (node, item), time in adopted.items())
    item, time, node = np.array(rows, dtype=float).reshape(-1, 3).T
    return Log(
        np.arange(n_nodes).astype(str).astype(object),
        np.array([str(item) for item in items], dtype=object),
        np.searchsorted(item, np.arange(len(items) + 1)),
        node.astype(np.int32),
        time.copy(),
    )


def adoptions_of(log):
    items = np.repeat(np.arange(len(log.items)), log.sizes)
    return {(int(n), int(a)): int(t) for n, a, t in zip(log.node, items, log.time, strict=True)}


@st.composite
def small_logs(draw, most_nodes=9, latest=6):
    n_nodes = draw(st.integers(3, most_nodes))
    keys = st.tuples(st.integers(0, n_nodes - 1), st.integers(0, 7))
    return draw(st.dictionaries(keys, st.integers(0, latest), min_size=2, max_size=50)), n_nodes


def formula_scores(adopted, n_nodes, name, step=1):
    """Each pair's score by `formulas`. Scores that differ only by rounding error are made equal."""
    times = np.full((n_nodes, 1 + max((item for _, item in adopted), default=0)), np.nan)
    for place, time in adopted.items():
        times[place] = time
    matrix, scores, last = all_metrics(times, step)[name], {}, 0.0
    for pair in sorted(combinations(range(n_nodes), 2), key=matrix.__getitem__):
        if matrix[pair] > last * (1 + 1e-13):
            last = float(matrix[pair])
        scores[pair] = last
    return scores


def expected_precision(scores, is_edge):
    """Everything above the cut, and a fair share of what ties with it."""
    n_edges = sum(is_edge)
    cut = sorted(scores)[-n_edges]
    above = [edge for score, edge in zip(scores, is_edge, strict=True) if score > cut]
    tied = [edge for score, edge in zip(scores, is_edge, strict=True) if score == cut]
    return (sum(above) + (n_edges - len(above)) * sum(tied) / len(tied)) / n_edges
