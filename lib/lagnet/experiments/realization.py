"""The unit of work: draw one log of a cell, and judge every method on it."""

from typing import NamedTuple

import numpy as np

from lagnet.evaluation.accuracy import Accuracy, accuracy_of_ranking
from lagnet.evaluation.tally import accuracy_of_metrics
from lagnet.experiments.cell import Cell
from lagnet.experiments.subjects import Subject, under_protocol
from lagnet.fingerprint import fingerprint
from lagnet.generators import GENERATORS
from lagnet.kernel_cache import recompile_stale
from lagnet.log import Log
from lagnet.network import Network
from lagnet.similarity.metrics import METRICS
from lagnet.similarity.ranking import Ranking
from lagnet.spreading import Process, draw_sources, spread


class Outcome(NamedTuple):
    #: Before it is capped at 1. NaN for LTM.
    wanted_beta: float
    #: Precision and AUC by method.
    accuracy: dict[str, tuple[float, float]]


def draw_log(cell: Cell, subject: Subject | None, realization: int) -> tuple[Log, Network, float]:
    """A log, its network and the β asked for. Without a subject, a new network is generated."""
    rng = cell.rng(realization)
    network, beta_c = subject or under_protocol(GENERATORS[cell.network](rng=rng), cell.protocol)
    wanted = cell.beta if cell.beta_ratio is None else cell.beta_ratio and cell.beta_ratio * beta_c
    process = Process(cell.model, min(wanted or 0.0, 1.0), cell.mu or 0.0, cell.theta or 0.0)
    sources = draw_sources(len(network.nodes), cell.protocol, cell.f, rng=rng)
    return spread(network, process, sources, rng=rng), network, np.nan if wanted is None else wanted


def realize(cell: Cell, subject: Subject | None, realization: int) -> Outcome:
    log, network, wanted_beta = draw_log(cell, subject, realization)
    accuracy = accuracy_of_metrics(log, network, list(METRICS.values()), auc=cell.auc)
    if cell.bayes:
        judged = _judge_bayes(log, network)
        accuracy["bayes"] = judged if cell.auc else judged._replace(auc=np.nan)
    return Outcome(wanted_beta, {method: (p, auc) for method, (p, auc) in accuracy.items()})


def _judge_bayes(log: Log, network: Network) -> Accuracy:
    from lagnet.bayes import fit

    found = fit(log, directed=network.directed)
    return accuracy_of_ranking(Ranking(found.source, found.target, found.log_odds), network)


def loaded_code(bayes: bool) -> str:
    """A digest of all the code that `realize` would run now. Kernels are first made to match it."""
    digest, kernels = fingerprint(realize, Cell, Network, without=None if bayes else _judge_bayes)
    recompile_stale(kernels)
    return digest
