"""A node's habits: adopting early or late, in busy spells, and popular or obscure items.

A habit multiplies a hazard. At each adoption it is a kernel density estimate from the node's
*other* adoptions, over the density that its time at risk would give, so its mean is about 1.
"""

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.terms import Terms
from lagnet.bayes.timeline import Timeline
from lagnet.support.compiling import compiled

# A clock is cut into cells that hold equally many adoptions, and a window is a run of cells.
_CELLS = 1024
_HALF_WIDTHS = (192, 48, 12, 3, 0)
_IDLEST = 0.01
# Everyone's weights for the windows count as this many adoptions toward a node's own.
_SHARED_WEIGHT = 10.0
_SAMPLE_ROWS, _SHARED_STEPS, _OWN_STEPS = 4000, 50, 8


def find_habits(timeline: Timeline, activity: NDArray, terms: Terms) -> dict[str, NDArray]:
    """By cause: its multiplier at each adoption, (rows,)."""
    if not timeline.tick.any():
        return {}
    risk = _nelson_aalen(timeline, activity)

    def ratios_on(clocks: list[NDArray]) -> NDArray[np.float32]:
        """(rows by node, columns) The first column is "no habit"."""
        ratios = np.ones((len(risk), 1 + len(_HALF_WIDTHS) * len(clocks)), np.float32)
        for place, clock in enumerate(clocks):
            cell = _cells(clock, clock[timeline.tick > 0])
            _density_ratios(timeline, cell, risk, ratios, 1 + place * len(_HALF_WIDTHS))
        return ratios

    def blend(ratios: NDArray, n_clocks: int | None = None) -> NDArray[np.float32]:
        used = ratios if n_clocks is None else ratios[:, : 1 + n_clocks * len(_HALF_WIDTHS)]
        return _blend(timeline, ratios, _shared_weights(timeline, used))

    niche = blend(ratios_on([np.diff(timeline.start)[timeline.item]] * terms.niche))
    # Age and date are rival accounts of when a node adopts, and where items start together, one.
    when = ratios_on([timeline.tick] * terms.lateness + [timeline.date] * terms.spells)
    return {"outside": niche * blend(when), "crowd": blend(when, int(terms.lateness))}


def _cells(clock: NDArray, counted: NDArray) -> NDArray[np.int64]:
    sample = np.sort(counted[:: len(counted) // (100 * _CELLS) + 1])
    edges = sample[np.arange(1, _CELLS) * len(sample) // _CELLS]
    return (np.searchsorted(edges, clock) + np.searchsorted(edges, clock, "right")) // 2


def _nelson_aalen(timeline: Timeline, activity: NDArray) -> NDArray[np.float64]:
    """(rows,) What each adoption adds to the cumulative hazard of a node of activity 1."""
    own = activity[timeline.node]
    so_far = np.r_[0, np.cumsum(own)]
    tick_start = np.searchsorted(timeline.tick_end, np.arange(len(own)), "right")
    # Half of the others in the same tick count as gone.
    gone = (so_far[tick_start] + so_far[timeline.tick_end] - own) / 2
    waiting = activity.sum() - gone + so_far[timeline.start[timeline.item]]
    return (timeline.tick > 0) / np.maximum(waiting, own)


def _shared_weights(timeline: Timeline, ratios: NDArray) -> NDArray[np.float64]:
    """(columns,) The mixture of the columns of `ratios` that predicts best, by EM."""
    later = np.flatnonzero(timeline.tick_by_node)
    sample = ratios[later[:: len(later) // _SAMPLE_ROWS + 1]].T.astype(float, order="C")
    weights = np.r_[len(sample), np.ones(len(sample) - 1)]
    for _ in range(_SHARED_STEPS if len(later) else 0):
        weights *= np.einsum("wr,r->w", sample, 1 / np.einsum("w,wr->r", weights, sample))
    return weights / weights.sum()


@compiled
def _blend(timeline: Timeline, ratios: NDArray, shared: NDArray) -> NDArray[np.float32]:
    """(rows,) Mix the first columns of `ratios`, with weights fitted to each node by EM."""
    habit = np.empty(len(ratios), np.float32)
    weights, claimed = np.empty(len(shared)), np.empty(len(shared))
    for j in range(len(timeline.first) - 1):
        low, high = timeline.first[j], timeline.first[j + 1]
        for w in range(len(shared)):
            weights[w] = shared[w]
        for _ in range(_OWN_STEPS):
            for w in range(len(shared)):
                claimed[w] = _SHARED_WEIGHT * shared[w]
            for place in range(low, high):
                mixed = 1e-30
                for w in range(len(shared)):
                    mixed += weights[w] * ratios[place, w]
                habit[timeline.row_by_node[place]] = max(mixed, _IDLEST)
                mixed = 1 / mixed
                for w in range(len(shared)):
                    claimed[w] += weights[w] * ratios[place, w] * mixed
            for w in range(len(shared)):
                weights[w] = claimed[w] / (_SHARED_WEIGHT + high - low)
    return habit


@compiled
def _density_ratios(
    timeline: Timeline, cell: NDArray, risk: NDArray, ratios: NDArray, column: int
) -> None:
    """Fill a column of `ratios` (rows by node, columns) for each window, from `column` on.

    `cell` and `risk` are (rows,). A node is at risk for an item only until it adopts it.
    """
    n_rows, item = len(cell), timeline.item
    everyone, so_far = np.zeros(_CELLS + 1), np.zeros(n_rows + 1)
    for row in range(n_rows):
        everyone[cell[row] + 1] += risk[row]
        so_far[row + 1] = so_far[row] + risk[row]
    cell_end = np.arange(1, n_rows + 1)
    for row in range(n_rows - 2, -1, -1):
        if cell[row + 1] == cell[row] and item[row + 1] == item[row]:
            cell_end[row] = cell_end[row + 1]
    seen, at_risk = np.empty(_CELLS + 1), np.empty(_CELLS + 1)
    for j in range(len(timeline.first) - 1):
        rows = timeline.row_by_node[timeline.first[j] : timeline.first[j + 1]]
        if len(rows) < 2:
            continue
        for c in range(_CELLS + 1):
            seen[c], at_risk[c] = 0.0, everyone[c]
        for row in rows:
            seen[cell[row] + 1] += timeline.tick[row] > 0
            later = timeline.tick_end[row]
            while later < timeline.start[item[row] + 1]:
                at_risk[cell[later] + 1] -= so_far[cell_end[later]] - so_far[later]
                later = cell_end[later]
        for c in range(_CELLS):
            seen[c + 1] += seen[c]
            at_risk[c + 1] += at_risk[c]
        for k, row in enumerate(rows):
            for w in range(len(_HALF_WIDTHS) if timeline.tick[row] and seen[-1] > 1 else 0):
                low = max(cell[row] - _HALF_WIDTHS[w], 0)
                high = min(cell[row] + _HALF_WIDTHS[w] + 1, _CELLS)
                share = max(at_risk[high] - at_risk[low], risk[row]) / max(at_risk[-1], risk[row])
                others = (seen[high] - seen[low] - 1) / (seen[-1] - 1)
                ratios[timeline.first[j] + k, column + w] = others / share
