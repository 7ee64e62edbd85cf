"""Slow, literal versions of what the package computes, and logs to try them on.

An `adopted` is a dict from (node, item) to time, with nodes numbered from 0.
"""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
from hypothesis import strategies as st

from lagnet.core.log import Log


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


def squared_scores(adopted, n_nodes, name, step=1):
    """The paper's formula for each pair, squared so that even the cosine is an exact fraction."""
    history = [{a: t for (n, a), t in adopted.items() if n == node} for node in range(n_nodes)]
    family = name.removeprefix("T").removesuffix("1")
    found = {}
    for i, j in combinations(range(n_nodes), 2):
        k_i, k_j = len(history[i]), len(history[j])
        shared = history[i].keys() & history[j].keys()
        lags = [math.ceil(Fraction(abs(history[i][a] - history[j][a])) / step) for a in shared]
        if name.endswith("1"):
            total = Fraction(lags.count(1))
        elif name.startswith("T"):
            total = sum((Fraction(1, lag) for lag in lags if lag), Fraction(0))
        else:
            total = Fraction(1 if name == "PA" else len(shared))
        if not (total and k_i and k_j):
            found[i, j] = Fraction(0)
            continue
        found[i, j] = {
            "CN": total**2,
            "JAC": (total / len(history[i].keys() | history[j].keys())) ** 2,
            "COS": total**2 / (k_i * k_j),
            "LHN": (total / (k_i * k_j)) ** 2,
            "SSI": (2 * total / (k_i + k_j)) ** 2,
            "HPI": (total / min(k_i, k_j)) ** 2,
            "HDI": (total / max(k_i, k_j)) ** 2,
            "PA": (total * k_i * k_j) ** 2,
        }[family]
    return found


def expected_precision(scores, is_edge):
    """Everything above the cut, and a fair share of what ties with it."""
    n_edges = sum(is_edge)
    cut = sorted(scores)[-n_edges]
    above = [edge for score, edge in zip(scores, is_edge, strict=True) if score > cut]
    tied = [edge for score, edge in zip(scores, is_edge, strict=True) if score == cut]
    return (sum(above) + (n_edges - len(above)) * sum(tied) / len(tied)) / n_edges
