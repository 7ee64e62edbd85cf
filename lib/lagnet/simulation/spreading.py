"""Spreading models, and the protocols that turn them into an adoption log."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lagnet.core.log import Log
from lagnet.core.network import Network
from lagnet.support.checks import check_choice, check_probability
from lagnet.support.compiling import compiled
from lagnet.support.messages import LagnetError

MODELS = ("sir", "si", "ltm")
PAPER_THETA = 0.1
# Below this, the waiting times of SI no longer fit the kernel's counters.
_SMALLEST_BETA = 1e-9
# Checking this many open arcs costs about as much as one draw that hits a closed one.
_WASTE_RATIO = 16


@dataclass(frozen=True)
class Process:
    """A synchronous spreading process. SI is SIR with `mu` = 0; LTM has only `theta`."""

    model: str
    beta: float = 0.0
    mu: float = 1.0
    theta: float = PAPER_THETA

    def __post_init__(self) -> None:
        check_choice("model", self.model, MODELS)
        for name in ("beta", "mu", "theta"):
            check_probability(name, getattr(self, name))
        if 0 < self.beta < _SMALLEST_BETA:
            raise LagnetError(f"beta must be 0 or at least {_SMALLEST_BETA}, not {self.beta}.")


def epidemic_threshold(degrees: NDArray[np.int64]) -> float:
    """The mean-field threshold <k> / (<k²> - <k>), infinite when no degree exceeds 1.

    >>> epidemic_threshold(np.array([3, 3, 3, 3]))
    0.5
    """
    excess = float(np.sum(degrees * (degrees - 1.0)))
    return float(degrees.sum()) / excess if excess else math.inf


def spread(
    network: Network,
    process: Process,
    sources: list[NDArray[np.int64]],
    *,
    rng: np.random.Generator,
) -> Log:
    """Run one cascade from each set of sources, which adopt at time 0."""
    first_source = np.cumsum([0, *map(len, sources)])
    flat_sources = np.concatenate([np.empty(0, np.int64), *sources])
    arcs = network.adjacency.indptr.astype(np.int64), network.adjacency.indices.astype(np.uint32)
    if process.model == "ltm":
        # The margin lets 3 in 30 reach a threshold of 0.1, although 0.1 * 30 > 3 in floats.
        needed = np.ceil(process.theta * network.in_degrees - 1e-9).astype(np.int32)
        start, node, time = _threshold_cascades(*arcs, first_source, flat_sources, needed)
    else:
        mu = 0.0 if process.model == "si" else process.mu
        rates = _rate(process.beta), _rate(mu)
        start, node, time = _contagion_cascades(*arcs, first_source, flat_sources, *rates, rng)
    items = np.arange(len(sources)).astype(str).astype(object)
    return Log(network.nodes, items, start, node, time)


def _rate(probability: float) -> float:
    """The exponential rate whose waiting time, rounded down, counts failures before a success."""
    return math.inf if probability == 1 else -math.log1p(-probability)


@compiled
def _with_room(values: NDArray, used: int, room: int) -> NDArray:
    if used + room <= len(values):
        return values
    larger = np.empty(2 * (used + room), values.dtype)
    larger[:used] = values[:used]
    return larger


@compiled
def _first_capacity(n_nodes: int, n_cascades: int) -> int:
    # Pages that are never written cost nothing, and a copy on growth would.
    return min(n_nodes * n_cascades, 1 << 25)


@compiled
def _still_open(
    head: NDArray, until: NDArray, n_open: int, last_item: NDArray, item: int, now: int
) -> int:
    """Move to the front the arcs whose tail is still infectious and whose head is susceptible."""
    kept = np.uint64(0)
    for arc in range(n_open):
        head[kept], until[kept] = head[arc], until[arc]
        kept += np.uint64((last_item[head[kept]] != item) & (now < until[kept]))
    return np.int64(kept).item()


@compiled
def _contagion_cascades(
    first_arc: NDArray,
    head: NDArray,
    first_source: NDArray,
    sources: NDArray,
    infection_rate: float,
    recovery_rate: float,
    rng: np.random.Generator,
) -> tuple[NDArray, NDArray, NDArray]:
    """SIR as one stream of trials over the open arcs, step after step.

    Only the successes are drawn, so that a long wait in SI costs no more than a short one.
    """
    n_nodes, n_cascades = len(first_arc) - 1, len(first_source) - 1
    start = np.zeros(n_cascades + 1, np.int64)
    node = np.empty(_first_capacity(n_nodes, n_cascades), np.int32)
    time = np.empty(len(node), np.float64)
    last_item = np.full(n_nodes, -1, np.int32)
    open_head = np.empty(len(head) + 1, np.uint32)
    open_until = np.empty(len(head) + 1, np.float64)
    used = 0
    for item in range(n_cascades):
        node, time = _with_room(node, used, n_nodes), _with_room(time, used, n_nodes)
        opened = used
        for source in sources[first_source[item] : first_source[item + 1]]:
            last_item[source], node[used], time[used] = item, source, 0
            used += 1
        now = n_open = wasted = 0
        failures = int(rng.standard_exponential() / infection_rate) if infection_rate else 0
        while infection_rate and used - start[item] < n_nodes:
            for tail in node[opened:used]:
                until = np.inf
                if 0 < recovery_rate < np.inf:
                    until = now + 1 + np.floor(rng.standard_exponential() / recovery_rate)
                for neighbour in head[first_arc[tail] : first_arc[tail + 1]]:
                    open_head[n_open], open_until[n_open] = neighbour, until
                    n_open += last_item[neighbour] != item
            opened = used
            if wasted * _WASTE_RATIO > n_open:
                n_open, wasted = _still_open(open_head, open_until, n_open, last_item, item, now), 0
            if n_open == 0:
                break
            now += 1
            if recovery_rate < np.inf:
                now += failures // n_open
                failures %= n_open
            # Walk down the list, so that the arc moved into a closed one's place was tried.
            untried = n_open
            while failures < untried:
                untried -= failures + 1
                reached = open_head[untried]
                if last_item[reached] != item and now <= open_until[untried]:
                    last_item[reached], node[used], time[used] = item, reached, now
                    used += 1
                else:
                    wasted += 1
                n_open -= 1
                open_head[untried], open_until[untried] = open_head[n_open], open_until[n_open]
                failures = int(rng.standard_exponential() / infection_rate)
            failures -= untried
            if recovery_rate == np.inf:
                n_open = wasted = 0
        start[item + 1] = used
    return start, node[:used], time[:used]


@compiled
def _threshold_cascades(
    first_arc: NDArray, head: NDArray, first_source: NDArray, sources: NDArray, needed: NDArray
) -> tuple[NDArray, NDArray, NDArray]:
    """LTM. A node needs at least one active neighbour, even where theta is 0."""
    n_nodes, n_cascades = len(first_arc) - 1, len(first_source) - 1
    start = np.zeros(n_cascades + 1, np.int64)
    node = np.empty(_first_capacity(n_nodes, n_cascades), np.int32)
    time = np.empty(len(node), np.float64)
    needed = np.maximum(needed, 1)
    used = 0
    for item in range(n_cascades):
        node, time = _with_room(node, used, n_nodes), _with_room(time, used, n_nodes)
        missing = needed.copy()
        for source in sources[first_source[item] : first_source[item + 1]]:
            missing[source], node[used], time[used] = 0, source, 0
            used += 1
        turn = start[item]
        while turn < used:
            for neighbour in head[first_arc[node[turn]] : first_arc[node[turn] + 1]]:
                missing[neighbour] -= 1
                if missing[neighbour] == 0:
                    node[used], time[used] = neighbour, time[turn] + 1
                    used += 1
            turn += 1
        start[item + 1] = used
    return start, node[:used], time[:used]
