"""The 24 metrics as a table: three lag weights by eight normalisations.

The score of a pair is the sum of a weight over the items that both adopted, times a factor
that depends on how many items each adopted (Liao et al. 2019, Methods).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.support.compiling import compiled

CLASSES = ("CN", "JAC", "COS", "LHN", "SSI", "HPI", "HDI", "PA")
#: The name of each decay, and the pattern of its metrics' names.
DECAYS = {"static": "{}", "power-law": "T{}", "one-step": "T{}1"}
STATIC, POWER_LAW, ONE_STEP = range(len(DECAYS))

#: Scores within this relative distance tie. It is far above the rounding error of any sum.
TIE = 2.0**-36
STEP_MARGIN = 1 - 1e-12


@compiled
def weights(lag: float) -> tuple[float, float, float]:
    """What one shared item adds to a pair, in the order of `DECAYS`.

    >>> weights(4.0)
    (1.0, 0.25, 0.0)
    """
    return 1.0, 1.0 / lag if lag else 0.0, 1.0 if lag == 1 else 0.0


@compiled
def factors(k_i: float, k_j: float, shared: float) -> tuple[float, ...]:
    """What a pair's sum is multiplied by, in the order of `CLASSES`."""
    return (
        1.0,
        1.0 / (k_i + k_j - shared),
        1.0 / np.sqrt(k_i * k_j),
        1.0 / (k_i * k_j),
        2.0 / (k_i + k_j),
        1.0 / min(k_i, k_j),
        1.0 / max(k_i, k_j),
        k_i * k_j,
    )


@compiled
def lag_in_steps(span: float, step: float, noise: float) -> float:
    """ceil(|span| / step), without counting rounding error as the start of another step.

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
    """A batch of pairs, and their sums of weights with one row for each decay."""

    first: NDArray[np.int32]
    second: NDArray[np.int32]
    sums: NDArray[np.float64]


@compiled
def pair_factors(pairs: PairSums, activity: NDArray, start: int, out: NDArray) -> None:
    """Fill `out`, one row for each class, for the pairs from `start` on."""
    n_pairs = min(out.shape[1], len(pairs.first) - start)
    first, second, shared = pairs.first[start:], pairs.second[start:], pairs.sums[STATIC][start:]
    k_i, k_j = np.empty(n_pairs), np.empty(n_pairs)
    for pair in range(n_pairs):
        k_i[pair], k_j[pair] = activity[np.uint32(first[pair])], activity[np.uint32(second[pair])]
    for pair in range(n_pairs):
        row = factors(k_i[pair], k_j[pair], shared[pair])
        for family in range(len(row)):
            out[family, pair] = row[family]


@compiled
def scores(pairs: PairSums, activity: NDArray, family: int, decay: int) -> NDArray[np.float64]:
    """One metric's scores. Static PA is the exception to the table: see `Metric.ignores_items`."""
    found = np.zeros(len(pairs.first))
    for pair in range(len(found)):
        total = pairs.sums[decay, pair]
        if total:
            k_i, k_j = float(activity[pairs.first[pair]]), float(activity[pairs.second[pair]])
            found[pair] = total * factors(k_i, k_j, pairs.sums[STATIC, pair])[family]
    return found
