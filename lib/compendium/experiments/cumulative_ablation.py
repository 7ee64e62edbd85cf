"""From TCOS1 to bayes, one idea at a time, on the same log: which idea earns the gain?"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from compendium.experiments.scores import precision_at_e
from lagnet.bayes import Options, Terms, fit
from lagnet.bayes.data.timeline import Timeline, on_ticks
from lagnet.bayes.runs.starts import learn
from lagnet.core.log import Log
from lagnet.core.network import Network
from lagnet.core.ranking import Ranking
from lagnet.evaluation.accuracy import accuracy_of_ranking
from lagnet.evaluation.tally import accuracy_of_metrics
from lagnet.similarity.metrics import METRICS

#: "continuous" is the scenario `clean`, whose delays are log-normal.
PROCESSES = {"sir": "SIR", "si": "SI", "continuous": "Continuous time"}
#: The terms that no step before the last has.
_PLAIN = Terms(
    ties=False,
    transmissibility=False,
    susceptibility=False,
    lead=False,
    pace=False,
)


def add_ideas(log: Log, truth: Network) -> pd.DataFrame:
    """The `precision` at each step, which the record calls a `rung`. It keeps the earlier ideas."""
    step, of_tcos1 = max(_tcos1_by_step(log, truth), key=lambda pair: pair[1])
    flat_prior = _PLAIN._replace(step=step, degrees=False, paths=False)
    models = {
        "explaining away": flat_prior,
        "prior from degrees": _PLAIN._replace(step=step, paths=False),
        "prior from paths": _PLAIN._replace(step=step),
        "learned decay": _PLAIN,
        "the other terms": Terms(),
    }
    alone = accuracy_of_ranking(_each_pair_alone(log, flat_prior), truth).precision
    precision = {"TCOS1": of_tcos1, "evidence against": alone}
    precision |= {
        rung: precision_at_e(fit(log, Options(terms=t)), truth) for rung, t in models.items()
    }
    return pd.DataFrame({"rung": list(precision), "precision": list(precision.values())})


def _tcos1_by_step(log: Log, truth: Network) -> Iterator[tuple[float, float]]:
    """Steps, each with the precision of TCOS1. In continuous time they end the kernel's bins."""
    timeline, clock = on_ticks(log)
    for step in clock.tick * (np.ones(1) if clock.discrete else timeline.bounds[2:-1]):
        found = accuracy_of_metrics(log, truth, [METRICS["TCOS1"]], step=step, auc=False)
        yield float(step), found["TCOS1"].precision


def _each_pair_alone(log: Log, terms: Terms) -> Ranking:
    """The model without explaining away, at the height of the kernel that it learns with it."""
    null_model, learner, *_ = learn(log, Options(terms=terms), lambda done: None)
    kernel = learner.transmission.kernel
    timeline = learner.timeline
    step = int(timeline.bounds[1:][kernel > 0].max())
    # Groups would explain the very adoptions that a dense cluster's edges cause.
    unexplained = null_model.without_groups().unexplained()
    evidence = pairwise_evidence(timeline, unexplained, kernel.max(), step)
    source, target = np.triu_indices(timeline.n_nodes, 1)
    score = (evidence + evidence.T)[source, target]
    return Ranking(source.astype(np.int32), target.astype(np.int32), score)


def pairwise_evidence(
    timeline: Timeline, unexplained: np.ndarray, hazard: float, step: int
) -> np.ndarray:
    """(nodes, nodes) The log-likelihood ratio of each arc as the only one, against no network.

    An arc has this `hazard` in each of the `step` ticks after its source adopts. `unexplained`
    (rows,) is the odds that the background fails in the tick of each adoption.
    """
    evidence = np.zeros((timeline.n_nodes,) * 2)
    chance = -np.expm1(-hazard)
    for (begin, end), horizon in zip(pairwise(timeline.start), timeline.horizon, strict=True):
        adopters, tick = timeline.node[begin:end], timeline.tick[begin:end]
        adopts_at = np.full(timeline.n_nodes, horizon + 1)
        support = np.zeros(timeline.n_nodes)
        adopts_at[adopters] = tick
        support[adopters] = np.log1p(chance * unexplained[begin:end])
        lag = adopts_at - tick[:, None]
        evidence[adopters] += support * ((lag > 0) & (lag <= step))
        evidence[adopters] -= hazard * np.clip(lag - 1, 0, step)
    return evidence
