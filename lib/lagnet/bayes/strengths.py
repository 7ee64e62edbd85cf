"""Edges that differ in strength. Propagation takes all as typical, and this is its last step."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logsumexp

#: Weak, typical and strong: each multiplies an edge's hazard.
STRENGTHS = (1 / 3, 1.0, 3.0)
_STEPS = 20


def over_strengths(log_odds: NDArray) -> NDArray[np.float64]:
    """(arcs,) The log-odds under the mixture of strengths that fits best, by EM.

    `log_odds` (strengths, arcs) has them for each strength alone.
    """
    plausible = log_odds[:, expit(log_odds.max(axis=0)) > 0.01]
    top = plausible.max(axis=0, initial=0)
    odds, absent = np.exp(plausible - top), np.exp(-top)
    mix = np.full(len(STRENGTHS), 1 / len(STRENGTHS))
    for _ in range(_STEPS):
        mix = mix * np.einsum("sa,a->s", odds, 1 / (absent + np.einsum("sa,s->a", odds, mix))) + 1
        mix /= mix.sum()
    return logsumexp(log_odds + np.log(mix)[:, None], axis=0)
