"""The protocols: which nodes start the cascades of one log. Each is chosen with probability f.

stated         50 cascades, each from its own random set of nodes, as the paper's Methods say.
single-source  One random set of nodes, each of which starts one cascade alone.
as-listed      The same, but the caller keeps the direction of each arc as its file lists it.
"""

import numpy as np
from numpy.typing import NDArray

from lagnet.support.checks import check_choice, check_probability

PROTOCOLS = ("single-source", "stated", "as-listed")
STATED_CASCADES = 50


def draw_sources(
    n_nodes: int, protocol: str, f: float, *, rng: np.random.Generator
) -> list[NDArray[np.int64]]:
    """The first adopters of each cascade of one log."""
    check_choice("protocol", protocol, PROTOCOLS)
    check_probability("f", f)
    if protocol == "stated":
        return [np.flatnonzero(rng.random(n_nodes) < f) for _ in range(STATED_CASCADES)]
    return list(np.flatnonzero(rng.random(n_nodes) < f)[:, None])


def given_sources(nodes: NDArray[np.int64], protocol: str) -> list[NDArray[np.int64]]:
    """Like `draw_sources`, with `nodes` in place of each random set."""
    return [np.unique(nodes)] * STATED_CASCADES if protocol == "stated" else list(nodes[:, None])
