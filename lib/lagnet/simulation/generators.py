"""The paper's two synthetic networks."""

import numpy as np

from lagnet.core.network import Network

PAPER_NODES = 500


def barabasi_albert(n_nodes: int = PAPER_NODES, *, rng: np.random.Generator) -> Network:
    """Preferential attachment: nine initial nodes, and five edges for each new node.

    Nine nodes cannot all have degree 5, so the last has degree 4.
    """
    edges = [(i, (i + hop) % 9) for i in range(9) for hop in (1, 2)]
    edges += [(i, i + 4) for i in range(4)]
    ends = [node for edge in edges for node in edge]
    for newcomer in range(9, n_nodes):
        chosen: set[int] = set()
        while len(chosen) < 5:
            chosen.add(ends[int(rng.random() * len(ends))])
        for node in sorted(chosen):
            ends += [newcomer, node]
    return Network.from_pairs(range(n_nodes), ends[::2], ends[1::2], directed=False)


def small_world(n_nodes: int = PAPER_NODES, p: float = 0.1, *, rng: np.random.Generator) -> Network:
    """Watts–Strogatz: a ring of degree 5, with each edge rewired with probability `p`.

    A symmetric ring has an even degree, so even nodes also link three places on.
    """
    edges = [(i, (i + hop) % n_nodes) for i in range(n_nodes) for hop in (1, 2)]
    edges += [(i, (i + 3) % n_nodes) for i in range(0, n_nodes, 2)]
    present = set(map(frozenset, edges))
    for index in np.flatnonzero(rng.random(len(edges)) < p):
        kept = new = edges[index][0]
        while new == kept or frozenset((kept, new)) in present:
            new = int(rng.integers(n_nodes))
        present ^= {frozenset(edges[index]), frozenset((kept, new))}
        edges[index] = kept, new
    return Network.from_pairs(range(n_nodes), *np.transpose(edges), directed=False)


GENERATORS = {"ba": barabasi_albert, "sw": small_world}
