"""A setting: the parameters of one experiment, which are all that its result depends on."""

import hashlib
import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from lagnet.simulation.protocols import PROTOCOLS
from lagnet.simulation.spreading import MODELS, PAPER_THETA
from lagnet.support.checks import check_choice, check_probability
from lagnet.support.messages import LagnetError

PAPER_BETA_RATIO = 4.0
PAPER_REALIZATIONS = 50
#: The fields that decide which logs are drawn.
KEY_FIELDS = ("network", "protocol", "model", "beta_ratio", "beta", "mu", "theta", "f", "seed")


@dataclass(frozen=True)
class Setting:
    """Parameters that the model ignores become None, so that equal experiments compare equal.

    >>> Setting("karate", model="ltm", beta_ratio=8) == Setting("karate", model="ltm")
    True
    """

    network: str
    protocol: str = "single-source"
    model: str = "sir"
    #: A multiple of the epidemic threshold. It is ignored where `beta` is given.
    beta_ratio: float | None = PAPER_BETA_RATIO
    beta: float | None = None
    mu: float | None = 1.0
    theta: float | None = PAPER_THETA
    f: float = 0.5
    seed: int = 0
    realizations: int = PAPER_REALIZATIONS
    auc: bool = False

    def __post_init__(self) -> None:
        check_choice("protocol", self.protocol, PROTOCOLS)
        check_choice("model", self.model, MODELS)
        applies = {
            "beta_ratio": self.model != "ltm" and self.beta is None,
            "beta": self.model != "ltm" and self.beta is not None,
            "mu": self.model == "sir",
            "theta": self.model == "ltm",
            "f": True,
        }
        for name, wanted in applies.items():
            object.__setattr__(self, name, _number(name, getattr(self, name)) if wanted else None)
        for name, least in (("seed", 0), ("realizations", 1)):
            object.__setattr__(self, name, _whole_number(name, getattr(self, name), least))

    @property
    def key(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in KEY_FIELDS}

    @property
    def title(self) -> str:
        """
        >>> Setting("karate", model="ltm").title
        'karate (protocol single-source, model ltm, theta 0.1, f 0.5, seed 0)'
        """
        fields = [f"{name} {value}" for name, value in self.key.items() if value is not None]
        return f"{self.network} ({', '.join(fields[1:])})"

    def rng(self, realization: int) -> np.random.Generator:
        """A stream that depends on the setting alone, never on order, workers or methods."""
        digest = hashlib.sha256(repr(tuple(self.key.values())).encode()).digest()
        return np.random.default_rng([int.from_bytes(digest[:16]), realization])


def _number(name: str, value: float) -> float:
    if name != "beta_ratio":
        check_probability(name, value)
    elif not (isinstance(value, Real) and 0 <= float(value) < math.inf):
        raise LagnetError(f"beta_ratio must be a number that is at least 0, not {value!r}.")
    return float(value)


def _whole_number(name: str, value: int, least: int) -> int:
    if not (isinstance(value, Integral) and least <= int(value) < 2**63):
        raise LagnetError(f"{name} must be a whole number from {least} up, not {value!r}.")
    return int(value)
