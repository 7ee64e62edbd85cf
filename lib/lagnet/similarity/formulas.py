"""The 24 metrics of Liao et al. (2019) in NumPy: three decays by eight classes."""

from collections import namedtuple
from collections.abc import Callable
from typing import Any

import numpy as np


def static(lag: Any) -> Any:
    return 1.0 * (lag >= 0)


def power_law(lag: Any) -> Any:
    return (lag > 0) / np.maximum(lag, 1)


def one_step(lag: Any) -> Any:
    return 1.0 * (lag == 1)


#: A class's name under each decay, as in COS, TCOS and TCOS1.
NAMES = {static: "{}", power_law: "T{}", one_step: "T{}1"}
Classes = namedtuple("Classes", "CN JAC COS LHN SSI HPI HDI PA")


def classes(W: Any, k_i: Any, k_j: Any, n: Any) -> Classes:
    """Two nodes adopted k_i and k_j items, and share n, whose weights sum to W."""
    return Classes(
        CN=W,  # common neighbours
        JAC=W / (k_i + k_j - n),  # Jaccard
        COS=W / np.sqrt(k_i * k_j),  # cosine
        LHN=W / (k_i * k_j),  # Leicht-Holme-Newman
        SSI=2 * W / (k_i + k_j),  # Sørensen
        HPI=W / np.minimum(k_i, k_j),  # hub promoted
        HDI=W / np.maximum(k_i, k_j),  # hub depressed
        PA=W * k_i * k_j,  # preferential attachment
    )


def similarity(times: np.ndarray, decay: Callable, step: float = 1) -> Classes:
    """N × N scores by class. `times[i, α]` is when node i adopted item α, or NaN."""
    R = 1.0 * ~np.isnan(times)
    k = R.sum(axis=1, keepdims=True)
    n = R @ R.T
    W = np.zeros((len(R), len(R)))
    for t in times.T:
        adopters = np.flatnonzero(~np.isnan(t))
        lag = np.ceil(np.abs(t[adopters, None] - t[adopters]) / step)
        W[np.ix_(adopters, adopters)] += decay(lag)
    scores = classes(W, k.clip(min=1), k.T.clip(min=1), n)  # so that 0/0 scores 0
    return scores._replace(PA=k * k.T) if decay is static else scores


def all_metrics(times: np.ndarray, step: float = 1) -> dict[str, np.ndarray]:
    """N × N scores by the name of the metric."""
    return {
        pattern.format(name): scores
        for decay, pattern in NAMES.items()
        for name, scores in similarity(times, decay, step)._asdict().items()
    }
