"""Which arcs transmitted, once belief propagation has run. `propagation.sweep` has the symbols."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.data.arcs import Arcs
from lagnet.bayes.data.timeline import Timeline
from lagnet.bayes.edges.links import Links
from lagnet.bayes.edges.propagation import (
    Rates,
    largest_node,
    transmissions,
)
from lagnet.support.compiling import compiled


class Sources(NamedTuple):
    """(any,) each: an adoption, a node that may have passed it on, and the chance that it did.

    A node of -1 is the background. They begin with one for each adoption, in order.
    """

    row: NDArray[np.int32]
    source: NDArray[np.int32]
    probability: NDArray[np.float64]


class Causes(NamedTuple):
    #: (rows,) each: the likeliest earlier source, or -1 for the background, and its probability.
    source: NDArray[np.int32]
    probability: NDArray[np.float64]
    #: The simultaneous adopters that are likelier still. They may name each other.
    simultaneous: Sources
    #: (nodes,) The expected number of adoptions that each node passed on.
    caused: NDArray[np.float64]

    @classmethod
    def none(cls, timeline: Timeline) -> Self:
        """No adoption has a source."""
        n_rows = len(timeline.node)
        no_rows = np.empty(0, np.int32)
        return cls(
            source=np.full(n_rows, -1, np.int32),
            probability=np.ones(n_rows),
            simultaneous=Sources(no_rows, no_rows, np.empty(0)),
            caused=np.zeros(timeline.n_nodes),
        )


@compiled
def attribute(
    links: Links,
    timeline: Timeline,
    arcs: Arcs,
    rates: Rates,
    belief: NDArray,
    unexplained: NDArray,
    copies: NDArray,
    out: Causes,
    transmitted: NDArray,
) -> tuple[NDArray, NDArray, NDArray]:
    """Share out each adoption of a block among its causes, other than those at age 0.

    Given the adoption, an arc transmitted with probability belief × p (1 + U) / (1 + p U), for p
    and U as in `sweep`. These and the background's probability are scaled to sum to 1.

    Parameters
    ----------
    belief : ndarray, shape (arcs,)
        The probability of each arc.
    unexplained, copies : ndarray, shape (rows,)
        The odds that all causes of each adoption fail, and the number of times that it counts.
    out : Causes
        Output, for the block's adoptions.
    transmitted : ndarray, shape (arcs,)
        Output: the expected number of adoptions that each of the block's arcs caused.

    Returns
    -------
    tuple of ndarray
        The block's part of `Causes.simultaneous`.
    """
    first = links.first
    offset = timeline.first[links.low]
    hazard, chance = np.empty((2, largest_node(links, timeline, arcs)[1]))
    room = np.count_nonzero(links.bin == 0)
    n_found = 0
    rows = np.empty(room, np.int32)
    sources = np.empty(room, np.int32)
    shares = np.empty(room)
    for j in range(links.low, links.high):
        transmissions(links, timeline, rates, j, hazard, chance)
        origin = first[timeline.first[j] - offset]
        for place in range(timeline.first[j], timeline.first[j + 1]):
            if not timeline.tick_by_node[place]:
                continue
            row = timeline.row_by_node[place]
            best = 0.0
            by_edges = 0.0
            likeliest = -1
            begin, end = first[place - offset], first[place - offset + 1]
            for k in range(begin, end):
                arc = arcs.first[j] + links.arc[k]
                p = chance[k - origin]
                # The chance that this cause succeeded, given the adoption. Several may have.
                by_arc = (
                    belief[arc] * p * (1 + links.unexplained[k]) / (1 + p * links.unexplained[k])
                )
                chance[k - origin] = by_arc
                by_edges += by_arc
                if links.bin[k] and by_arc > best:
                    best = by_arc
                    likeliest = arcs.source[arc]
            background = max(rates.background[place] * (1 + unexplained[row]), 1 - by_edges)
            out.source[row] = likeliest if best > background else -1
            best = max(best, background)
            total = background + by_edges
            out.probability[row] = best / total
            for k in range(begin, end):
                arc = arcs.first[j] + links.arc[k]
                by_arc = chance[k - origin]
                transmitted[arc] += copies[row] * by_arc / total
                if by_arc > best:
                    rows[n_found] = row
                    sources[n_found] = arcs.source[arc]
                    shares[n_found] = by_arc / total
                    n_found += 1
    return rows[:n_found].copy(), sources[:n_found].copy(), shares[:n_found].copy()
