"""The paper's three spreading models. Each cascade becomes one item of an adoption log.

Time goes in whole steps, and all nodes update at once. A cascade's sources adopt at time 0.

SIR  In each step, every infected node infects each susceptible neighbour with probability beta,
     and then recovers with probability mu. A node adopts at the time when it is infected.
SI   The same with mu = 0, so a cascade reaches every node that has a path from a source.
LTM  The linear threshold model. A node adopts one step after a share theta of its neighbours has.
"""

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
# Pruning this many arcs costs about as much as one random draw that is spent on a stale arc.
_PRUNE_RATIO = 16


@dataclass(frozen=True)
class Process:
    """A model with its parameters. SIR uses `beta` and `mu`, SI only `beta`, and LTM `theta`."""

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
    """Run one cascade from each array of `sources`, which are positions in `network.nodes`."""
    first_source = np.cumsum([0, *map(len, sources)])
    flat_sources = np.concatenate([np.empty(0, np.int64), *sources])
    arcs = network.adjacency.indptr.astype(np.int64), network.adjacency.indices.astype(np.uint32)
    if process.model == "ltm":
        # The margin lets 3 in 30 reach a threshold of 0.1, although 0.1 * 30 > 3 in floats.
        needed = np.ceil(process.theta * network.in_degrees - 1e-9).astype(np.int32)
        start, node, time = _ltm_cascades(*arcs, first_source, flat_sources, needed)
    else:
        mu = 0.0 if process.model == "si" else process.mu
        rates = _rate(process.beta), _rate(mu)
        start, node, time = _sir_cascades(*arcs, first_source, flat_sources, *rates, rng)
    items = np.arange(len(sources)).astype(str).astype(object)
    return Log(network.nodes, items, start, node, time)


def _rate(probability: float) -> float:
    """The rate r = -log(1 - p). Then floor(Exp(1) / r) counts the failures before a success."""
    return math.inf if probability == 1 else -math.log1p(-probability)


@compiled
def _sir_cascades(
    first_arc: NDArray,
    head: NDArray,
    first_source: NDArray,
    sources: NDArray,
    infection_rate: float,
    recovery_rate: float,
    rng: np.random.Generator,
) -> tuple[NDArray, NDArray, NDArray]:
    """Simulate SIR cascades in discrete time, or SI cascades if `recovery_rate` is 0.

    An arc is *open* while its tail is infectious and its head is susceptible. Each step makes one
    Bernoulli(beta) trial on each open arc, so a node with m infectious in-neighbours is infected
    with probability 1 - (1 - beta)^m. Two geometric variables replace the single trials:

        failed trials before the next infection = floor(Exp(1) / infection_rate)
        steps for which a node is infectious    = 1 + floor(Exp(1) / recovery_rate)

    The count of failures carries over between steps, so a step with no infection costs nothing.
    An arc that has closed stays listed as *stale* until it is drawn or pruned, and infects no one.

    Parameters
    ----------
    first_arc : ndarray of int, shape (nodes + 1,)
    head : ndarray of int, shape (arcs,)
        The network in CSR form: node i can infect `head[first_arc[i]:first_arc[i + 1]]`.
    first_source : ndarray of int, shape (cascades + 1,)
    sources : ndarray of int, shape (first_source[-1],)
        Cascade c starts from the nodes `sources[first_source[c]:first_source[c + 1]]`.
    infection_rate, recovery_rate : float
        -log(1 - beta) and -log(1 - mu). A probability of 1 is an infinite rate.
    rng : numpy.random.Generator

    Returns
    -------
    start : ndarray of int, shape (cascades + 1,)
    node, time : ndarray, shape (adoptions,)
        Cascade c infects `node[start[c]:start[c + 1]]`, in order, at those places of `time`.
    """
    n_nodes = len(first_arc) - 1
    n_cascades = len(first_source) - 1
    start = np.zeros(n_cascades + 1, np.int64)
    node = np.empty(_initial_capacity(n_nodes, n_cascades), np.int32)
    time = np.empty(len(node), np.float64)
    # The last cascade to infect each node, so that nothing is reset between cascades.
    infected_in = np.full(n_nodes, -1, np.int32)
    # The first `n_open` entries list the open arcs: the head, and the tail's last infectious step.
    open_head = np.empty(len(head) + 1, np.uint32)
    open_until = np.empty(len(head) + 1, np.float64)
    used = 0
    for item in range(n_cascades):
        node, time = _with_room(node, used, n_nodes), _with_room(time, used, n_nodes)
        newest = used
        for source in sources[first_source[item] : first_source[item + 1]]:
            infected_in[source] = item
            node[used] = source
            time[used] = 0
            used += 1
        now = n_open = n_stale = 0
        failures = int(rng.standard_exponential() / infection_rate) if infection_rate else 0
        while infection_rate and used - start[item] < n_nodes:
            # Draw when the newly infected will recover, and open their arcs.
            for tail in node[newest:used]:
                until = np.inf
                if 0 < recovery_rate < np.inf:
                    until = now + 1 + np.floor(rng.standard_exponential() / recovery_rate)
                for neighbour in head[first_arc[tail] : first_arc[tail + 1]]:
                    open_head[n_open], open_until[n_open] = neighbour, until
                    n_open += infected_in[neighbour] != item
            newest = used
            if n_stale * _PRUNE_RATIO > n_open:
                n_open = _prune_arcs(open_head, open_until, n_open, infected_in, item, now)
                n_stale = 0
            if n_open == 0:
                break
            now += 1
            if recovery_rate < np.inf:  # skip the steps in which every trial fails
                now += failures // n_open
                failures %= n_open
            # Jump from one success to the next, and replace its arc by the last of the list.
            # Going from the end to the start ensures that the last one has had its trial.
            untried = n_open
            while failures < untried:
                untried -= failures + 1
                reached = open_head[untried]
                if infected_in[reached] != item and now <= open_until[untried]:
                    infected_in[reached] = item
                    node[used] = reached
                    time[used] = now
                    used += 1
                else:
                    n_stale += 1
                n_open -= 1
                open_head[untried], open_until[untried] = open_head[n_open], open_until[n_open]
                failures = int(rng.standard_exponential() / infection_rate)
            failures -= untried
            if recovery_rate == np.inf:  # with mu = 1, an arc has a single trial
                n_open = n_stale = 0
        start[item + 1] = used
    return start, node[:used], time[:used]


@compiled
def _ltm_cascades(
    first_arc: NDArray, head: NDArray, first_source: NDArray, sources: NDArray, needed: NDArray
) -> tuple[NDArray, NDArray, NDArray]:
    """Simulate cascades of the linear threshold model, by breadth-first search.

    Node j adopts at t + 1, where t is the first time by which at least max(needed[j], 1) of its
    in-neighbours have adopted. So even at theta = 0, it needs one.

    Parameters
    ----------
    first_arc, head, first_source, sources : ndarray of int
        The network, shapes (nodes + 1,) and (arcs,), and each cascade's sources, shapes
        (cascades + 1,) and (first_source[-1],). See `_sir_cascades`.
    needed : ndarray of int, shape (nodes,)
        ceil(theta × in-degree).

    Returns
    -------
    start, node, time : ndarray
        As for `_sir_cascades`.
    """
    n_nodes = len(first_arc) - 1
    n_cascades = len(first_source) - 1
    start = np.zeros(n_cascades + 1, np.int64)
    node = np.empty(_initial_capacity(n_nodes, n_cascades), np.int32)
    time = np.empty(len(node), np.float64)
    needed = np.maximum(needed, 1)
    used = 0
    for item in range(n_cascades):
        node, time = _with_room(node, used, n_nodes), _with_room(time, used, n_nodes)
        missing = needed.copy()
        for source in sources[first_source[item] : first_source[item + 1]]:
            missing[source] = 0
            node[used] = source
            time[used] = 0
            used += 1
        row = start[item]
        while row < used:
            for neighbour in head[first_arc[node[row]] : first_arc[node[row] + 1]]:
                missing[neighbour] -= 1
                if missing[neighbour] == 0:
                    node[used] = neighbour
                    time[used] = time[row] + 1
                    used += 1
            row += 1
        start[item + 1] = used
    return start, node[:used], time[:used]


@compiled
def _with_room(values: NDArray, used: int, room: int) -> NDArray:
    """Return `values` (capacity,) if `room` more entries fit after the first `used`.

    Otherwise return a larger array that starts with those `used` entries.
    """
    if used + room <= len(values):
        return values
    larger = np.empty(2 * (used + room), values.dtype)
    larger[:used] = values[:used]
    return larger


@compiled
def _initial_capacity(n_nodes: int, n_cascades: int) -> int:
    """The adoptions to allocate for: generous, since unwritten pages take no memory."""
    return min(n_nodes * n_cascades, 1 << 25)


@compiled
def _prune_arcs(
    head: NDArray, until: NDArray, n_open: int, infected_in: NDArray, item: int, now: int
) -> int:
    """Remove the stale arcs from the first `n_open`, in place, and return how many remain.

    An arc remains if its head is susceptible to `item` and its tail is infectious after `now`.

    Parameters
    ----------
    head, until : ndarray, shape (arcs + 1,)
        Each listed arc's head, and the last step in which its tail is infectious.
    infected_in : ndarray of int, shape (nodes,)
        The last cascade to infect each node.
    """
    kept = np.uint64(0)
    for arc in range(n_open):
        head[kept], until[kept] = head[arc], until[arc]
        kept += np.uint64((infected_in[head[kept]] != item) & (now < until[kept]))
    return np.int64(kept).item()
