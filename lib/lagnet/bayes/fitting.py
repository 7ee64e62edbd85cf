"""From a log to a `FittedModel`: the learner's runs, their average, and the choice of edges."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit, log_expit

from lagnet.bayes import advice
from lagnet.bayes.arcs import pair_keys
from lagnet.bayes.background import Background, fit_background
from lagnet.bayes.budget import Budget
from lagnet.bayes.learning import CAUTIOUS, EAGER, Learner, Problem, merged
from lagnet.bayes.prediction import Model
from lagnet.bayes.result import CAUSES, FittedModel
from lagnet.bayes.rhythm import find_rhythm
from lagnet.bayes.terms import Terms
from lagnet.bayes.timeline import on_ticks
from lagnet.bayes.waves import in_whole_waves
from lagnet.core.log import Log
from lagnet.core.ranking import Ranking
from lagnet.support.messages import progress

ALL_TERMS = Terms()
# The eager run stands only if its edges, on average, each carry this many adoptions, and each
# gain this many nats over the fit with no network.
_LEAST_CARRIED, _LEAST_GAIN = 2.0, 0.5
# The prior chance that the groups are knots of edges. Below `_LEAST_CHOSEN`, so that no edge is
# chosen on that reading alone.
_KNOTS, _LEAST_CHOSEN = 0.2, 0.4
# The log-odds of a pair that one run never held.
_UNSEEN = -30.0
_CONVERGED = 0.03


def fit(
    log: Log, *, directed: bool = False, threads: int = 1, terms: Terms = ALL_TERMS
) -> FittedModel:
    """Infer the network behind `log`, with no model, rate, step or number of edges given.

    The result is the same for any number of `threads`, and any unit or origin of time.
    """
    if log.sizes.max(initial=0) < 2:
        return FittedModel.empty(log, advice.NOTHING_SHARED)
    with progress("Learning the network", 3) as advance:
        plain, learner = learn(log, directed, threads, terms, advance)
        source_of, certainty = learner.likely_sources()
        ranking, learner.links = learner.ranking(), []
        if learner.start is CAUTIOUS and terms.knots and "group" in plain.causes:
            knots = Learner(learner.problem, plain.without_groups(), plain.group, CAUTIOUS)
            knots.run(advance)
            ranking = _averaged(ranking, knots.ranking())
    ranking = ranking.best(len(ranking.score))
    probability = expit(ranking.score)
    chosen = _best_count(probability, learner.prior.hidden.sum() / (1 if directed else 2))
    shares = dict.fromkeys(CAUSES, 0.0) | learner.shares
    converged = learner.change < _CONVERGED
    return FittedModel(
        log,
        *ranking,
        probability,
        chosen,
        _kernel_table(learner),
        shares,
        _node_table(learner, plain.group, ranking, probability),
        _item_table(learner),
        learner.problem.clock.discrete,
        converged,
        tuple(advice.warnings(log, learner, shares, chosen, converged)),
        (source_of, certainty),
        (Model.of(learner.problem, learner.background, learner), Model.of(learner.problem, plain)),
    )


def learn(
    log: Log, directed: bool, threads: int, terms: Terms, advance: Callable[[float], None]
) -> tuple[Background, Learner]:
    """The fit with no network, and the run that stands. `advance` gets at most 2 in all.

    From a cautious start the background keeps what a dense network should explain. From an eager
    one the edges keep what the background should. So the eager run has to prove itself.
    """
    budget = Budget(log)

    def set_up(log: Log) -> tuple[Problem, Background]:
        timeline, clock = on_ticks(log)
        rhythm = find_rhythm(timeline) if terms.rhythm else None
        problem = Problem(timeline, clock, rhythm, budget, terms, directed, threads)
        return problem, fit_background(timeline, rhythm, terms)

    problem, plain = set_up(log)
    if learner := _as_pure_spreading(problem, plain, advance):
        return plain, learner
    if terms.waves and not problem.clock.discrete and (waves := in_whole_waves(log)):
        in_steps, plain_in_steps = set_up(waves)
        if learner := _as_pure_spreading(in_steps, plain_in_steps, lambda amount: None):
            return plain_in_steps, learner
    learner = Learner(problem, plain, plain.group, CAUTIOUS)
    learner.run(advance)
    return plain, learner


def _as_pure_spreading(
    problem: Problem, plain: Background, advance: Callable[[float], None]
) -> Learner | None:
    """The eager run, if the log bears it out."""
    # Groups found in a log of pure spreading are knots, and would only take from their edges.
    ungrouped = plain.without_groups(steps=2)
    learner = Learner(problem, ungrouped, ungrouped.group, EAGER)
    if not learner.run(advance):
        return None
    edges = learner.expected_edges
    carried = learner.shares["network"] * np.count_nonzero(plain.hazard)
    gain = learner.log_likelihood - plain.log_likelihood()
    return learner if carried > _LEAST_CARRIED * edges and gain > _LEAST_GAIN * edges else None


def _averaged(common_causes: Ranking, knots: Ranking) -> Ranking:
    """The mean of each pair's probabilities under the two readings of a group, as log-odds."""
    pairs = merged(common_causes, knots)
    keys, log_odds = pair_keys(pairs.source, pairs.target), np.full((2, len(pairs.score)), _UNSEEN)
    for row, run in zip(log_odds, (common_causes, knots), strict=True):
        row[np.searchsorted(keys, pair_keys(run.source, run.target))] = run.score
    weight = np.log([[1 - _KNOTS], [_KNOTS]])
    present, absent = (np.logaddexp(*(weight + log_expit(z))) for z in (log_odds, -log_odds))
    return pairs._replace(score=present - absent)


def _best_count(probability: NDArray, unlisted: float) -> int:
    """How many pairs to take for the best expected F1."""
    found = np.r_[0, np.cumsum(probability)]
    f1 = 2 * found / (np.arange(len(found)) + found[-1] + unlisted + 1e-9)
    return int(f1[: np.count_nonzero(probability > _LEAST_CHOSEN) + 1].argmax())


def _kernel_table(learner: Learner) -> pd.DataFrame:
    tick, kernel = learner.problem.clock.tick, learner.edges.kernel
    lags = np.maximum(learner.timeline.bounds, 0) * tick
    table = pd.DataFrame({"lag_from": lags[:-1], "lag_to": lags[1:], "hazard": kernel / tick})
    return table[0 if kernel[0] else 1 :].reset_index(drop=True)


def _node_table(
    learner: Learner, group: NDArray, ranking: Ranking, probability: NDArray
) -> pd.DataFrame:
    sizes, n_nodes = np.bincount(group), len(group)
    by_size = np.argsort(np.argsort(-sizes, kind="stable"))
    placed = (sizes[group] > 1) & (len(sizes) > 1)
    ends = ranking.source, ranking.target
    columns = {
        "group": pd.Series(by_size[group], dtype="Int64").where(placed),
        "activity": learner.background.activity.value,
        "susceptibility": learner.edges.susceptibility.value,
        "degree": sum(np.bincount(end, probability, n_nodes) for end in ends),
    }
    return pd.DataFrame(columns)


def _item_table(learner: Learner) -> pd.DataFrame:
    appeal = np.ones(len(learner.timeline.horizon))
    appeal[np.diff(learner.timeline.start) > 0] = learner.background.causes["outside"].appeal.value
    return pd.DataFrame({"catchiness": learner.edges.catchiness.value, "appeal": appeal})
