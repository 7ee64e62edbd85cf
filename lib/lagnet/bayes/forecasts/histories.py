"""Items' adoptions so far, with the hazard that each cause has put on them.

The fit scores each of two simultaneous adopters given the other. A simulation needs one of them to
come first, so here the adopters of a tick are put in order: the one under most hazard is next.
"""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.bayes.data.timeline import Clock, on_ticks
from lagnet.bayes.forecasts.population import N_CAUSES, TASTE, Population, hazard_spent
from lagnet.bayes.parameters import CROWD, GROUP, NETWORK, OUTSIDE
from lagnet.core.log import Log
from lagnet.support.compiling import compiled

#: Only an item's first adoptions inform its multipliers, since the cost grows with their square.
MOST_ROWS = 1500


class Histories(NamedTuple):
    #: (items + 1,)
    start: NDArray[np.int64]
    #: (rows,) each, by item and then by time. `node` is -1 for one that the model lacks.
    node: NDArray[np.int64]
    tick: NDArray[np.int64]
    #: (items,) The item's age at present.
    now: NDArray[np.int64]
    #: The present tick is over, since the log has ended. If not, the items have only begun.
    has_ended: bool = False

    @classmethod
    def of(cls, log: Log, nodes: NDArray, clock: Clock, now: float | None = None) -> Self:
        """The model has these `nodes`. With no `now`, each item's last row is its present."""
        node = pd.Index(nodes).get_indexer(log.nodes)[log.node]
        tick, last = on_ticks(log, clock)[0].tick, log.start[1:] - 1
        quiet = 0 if now is None else np.rint((now - log.time[last]) / clock.tick).astype(np.int64)
        return cls(log.start, node, tick, tick[last] + quiet)


@compiled
def hazards(population: Population, histories: Histories) -> tuple[NDArray, NDArray]:
    """What each adoption met, and what it exerted on others, at multipliers of 1.

    An item's first row is taken as given, and so is all of age 0 if the item has only begun.

    Returns
    -------
    met : ndarray, shape (rows, causes, 2)
        The hazard on the adopter in its tick. It is split by cause, and by whether the source
        adopted in that tick or earlier.
    exerted : ndarray, shape (rows, causes, 2)
        The hazard that the adopter has put on others, summed over them and over the ticks until
        they adopted. It is split by cause, and by whether the lag was 0 or more.
    """
    bounds, until, group = population.bounds, population.hazard_until, population.group
    start, node, tick, age, has_ended = histories
    n_nodes, activity_until = len(group), population.activity_until
    met, exerted = np.zeros((2, len(node), N_CAUSES, 2))
    by_arc, is_placed = np.zeros(n_nodes), np.zeros(len(node), np.bool_)
    # By cause: what multiplies a source's kernel, for one adopter and for all who never adopt.
    toward, waiting = np.empty(N_CAUSES), np.empty(N_CAUSES)

    for item in range(len(age)):
        begin, end = start[item], min(start[item + 1], start[item] + MOST_ROWS)
        is_whole = end == start[item + 1]
        now = age[item] if is_whole else tick[end - 1]
        is_over = is_whole and has_ended
        passed = 1.0 if is_over else 0.5
        passed_for_latest = passed if is_over else passed * part_of_present(tick[begin:end])
        for _ in range(begin, end):
            source = _next_in_order(tick, met, is_placed, begin, end)
            is_placed[source], i = True, node[source]
            outside = 1.0 if source == begin else 0.0
            is_starter = source == begin and (end == begin + 1 or tick[begin + 1] > 0)
            lead = population.lead if is_starter else 1.0
            waiting[:], in_group = 0.0, 0.0
            waiting[CROWD] = activity_until[-1] / n_nodes
            waiting[OUTSIDE] = outside * waiting[CROWD]
            arcs = range(population.first[max(i, 0)], population.first[i + 1])
            if i >= 0:
                low, high = population.of_group[group[i]], population.of_group[group[i] + 1]
                in_group = 1 / (high - low)
                waiting[GROUP] = (activity_until[high] - activity_until[low]) * in_group
                waiting[TASTE] = outside * waiting[GROUP]
            for arc in arcs:
                by_arc[population.target[arc]] = population.weight[arc]
                waiting[NETWORK] += population.weight[arc]
            b = 0
            for row in range(begin, end):
                j, lag = node[row], tick[row] - tick[source]
                if j < 0:
                    continue
                toward[CROWD] = population.activity[j] / n_nodes
                toward[OUTSIDE], toward[NETWORK] = outside * toward[CROWD], by_arc[j]
                toward[GROUP] = population.activity[j] * in_group * (group[j] == group[i])
                toward[TASTE] = outside * toward[GROUP]
                while lag > bounds[b + 1] and b < len(bounds) - 2:
                    b += 1
                for cause in range(N_CAUSES):
                    waiting[cause] -= toward[cause]
                    if is_placed[row] or not toward[cause] or not (has_ended or tick[row]):
                        continue
                    exerted[source, cause, 0] += toward[cause] * until[cause, 1]
                    kernel = (until[cause, b + 1] - until[cause, b]) / (bounds[b + 1] - bounds[b])
                    if not lag:
                        met[row, cause, 0] += toward[cause] * kernel
                        continue
                    later = toward[cause] * (lead if cause == NETWORK else 1.0)
                    so_far = until[cause, b] + kernel * (min(lag, bounds[-1]) - bounds[b])
                    met[row, cause, 1] += later * kernel
                    exerted[source, cause, 1] += later * (so_far - until[cause, 1])
            for cause in range(N_CAUSES):
                part = passed if tick[source] < now else passed_for_latest
                spent = hazard_spent(bounds, until[cause], now - tick[source], part)
                at_once, rest = min(spent, until[cause, 1]), max(waiting[cause], 0.0)
                exerted[source, cause, 0] += rest * at_once
                exerted[source, cause, 1] += rest * (spent - at_once) * lead ** (cause == NETWORK)
            for arc in arcs:
                by_arc[population.target[arc]] = 0.0
    return met, exerted


@compiled
def part_of_present(tick: NDArray) -> float:
    """Of the time that has passed in an item's last tick, the mean part after an adoption in it.

    The last adoption is the present, so it has had no time at all. `tick` is (adopters,).
    """
    count = np.count_nonzero(tick == tick[-1])
    return (count - 1) / (2 * count)


@compiled
def _next_in_order(tick: NDArray, met: NDArray, is_placed: NDArray, begin: int, end: int) -> int:
    """Of the earliest rows from `begin` to `end` not yet placed, the one under most hazard.

    `tick` and `is_placed` are (rows,), and `met` is as in `hazards`.
    """
    best, most = -1, -1.0
    for row in range(begin, end):
        if is_placed[row]:
            continue
        if best >= 0 and tick[row] > tick[best]:
            break
        hazard = 0.0
        for cause in range(N_CAUSES):
            hazard += met[row, cause, 0] + met[row, cause, 1]
        if hazard > most:
            best, most = row, hazard
    return best
