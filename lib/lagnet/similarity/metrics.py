"""The metrics by name, and `formulas` compiled for one pair at a time.

Every class is linear in W, a pair's sum of weights, so a score is W times a factor.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.similarity import formulas
from lagnet.support.compiling import compiled

CLASSES = formulas.Classes._fields
#: The name of each decay, and the pattern of its metrics' names.
DECAYS = {decay.__name__.replace("_", "-"): pattern for decay, pattern in formulas.NAMES.items()}
STATIC, POWER_LAW, ONE_STEP = range(len(DECAYS))

#: Scores within this relative distance tie. It is far above the rounding error of any sum.
TIE = 2.0**-36
#: Keeps a span that rounding put just above a whole number of steps from counting as one more.
STEP_MARGIN = 1 - 1e-12

_static, _power_law, _one_step = map(compiled, formulas.NAMES)
_classes = compiled(formulas.classes)


@compiled
def weights(lag: float) -> tuple[float, float, float]:
    """What an item shared at `lag` adds to a pair's W, in the order of `DECAYS`.

    >>> weights(4.0)
    (1.0, 0.25, 0.0)
    """
    return _static(lag), _power_law(lag), _one_step(lag)


@compiled
def factors(k_i: float, k_j: float, shared: float) -> formulas.Classes:
    """What each class multiplies W by, for nodes that adopted k_i and k_j items, `shared` by both.

    >>> factors(4.0, 16.0, 3.0).COS
    0.125
    """
    return _classes(1.0, k_i, k_j, shared)


@compiled
def lag_in_steps(span: float, step: float, noise: float) -> float:
    """ceil(|span| / step), after subtracting `noise`, the rounding error of the log's times.

    >>> lag_in_steps(0.4 - 0.3, 0.1, 0.0)
    1.0
    """
    return np.ceil(max(abs(span) - noise, 0.0) * (STEP_MARGIN / step))


class Metric(NamedTuple):
    name: str
    #: Positions in `CLASSES` and `DECAYS`.
    family: int
    decay: int

    @property
    def ignores_items(self) -> bool:
        """Static PA is k_i · k_j alone, so it also scores pairs that share no item."""
        return self.name == "PA"

    @property
    def needs_shared(self) -> bool:
        """Whether the factor uses the number of shared items."""
        return factors(2.0, 2.0, 1.0)[self.family] != factors(2.0, 2.0, 2.0)[self.family]


METRICS = {
    pattern.format(name): Metric(pattern.format(name), family, decay)
    for family, name in enumerate(CLASSES)
    for decay, pattern in enumerate(DECAYS.values())
}


class PairSums(NamedTuple):
    """A batch of node pairs, and the W of each under each decay."""

    #: (pairs,) The two nodes.
    first: NDArray[np.int32]
    second: NDArray[np.int32]
    #: (decays, pairs), or wider with unused columns. Row `STATIC` counts the shared items.
    sums: NDArray[np.float64]


@compiled
def pair_factors(pairs: PairSums, activity: NDArray, start: int, out: NDArray) -> None:
    """Write the `factors` of the pairs from position `start` on, as many as fit.

    activity : (nodes,) The number of items that each node adopted.
    out : (classes, any width) Column p is set for pair `start + p`.
    """
    n_pairs = min(out.shape[1], len(pairs.first) - start)
    first = pairs.first[start:]
    second = pairs.second[start:]
    shared = pairs.sums[STATIC][start:]
    k_i, k_j = np.empty(n_pairs), np.empty(n_pairs)
    # A loop of its own, so that the next one can be vectorised.
    for pair in range(n_pairs):
        k_i[pair], k_j[pair] = activity[np.uint32(first[pair])], activity[np.uint32(second[pair])]
    for pair in range(n_pairs):
        row = factors(k_i[pair], k_j[pair], shared[pair])
        for family in range(len(row)):
            out[family, pair] = row[family]


@compiled
def scores(pairs: PairSums, activity: NDArray, family: int, decay: int) -> NDArray[np.float64]:
    """(pairs,) The scores under one metric, other than static PA: see `Metric.ignores_items`.

    activity : (nodes,) The number of items that each node adopted.
    family, decay : Positions in `CLASSES` and `DECAYS`.
    """
    found = np.zeros(len(pairs.first))
    for pair in range(len(found)):
        total = pairs.sums[decay, pair]
        if total:
            k_i, k_j = float(activity[pairs.first[pair]]), float(activity[pairs.second[pair]])
            found[pair] = total * factors(k_i, k_j, pairs.sums[STATIC, pair])[family]
    return found
