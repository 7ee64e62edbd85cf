"""From a log to a `FittedModel`: the learner's runs, their average, and the choice of edges."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit, log_expit

from lagnet.bayes import advice
from lagnet.bayes.arcs import arc_keys
from lagnet.bayes.background import Background, fit_background
from lagnet.bayes.budget import Budget
from lagnet.bayes.learning import BACKGROUND_FIRST, NETWORK_FIRST, Learner, Problem, merged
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
# The network-first run is accepted only if its average edge causes this many adoptions, and adds
# this many nats to the log-likelihood of the null model.
_LEAST_CARRIED, _LEAST_GAIN = 2.0, 0.5
# The prior probability that the groups are dense clusters of edges, and not common causes. It is
# below `_LEAST_CHOSEN`, so that no edge is chosen by the run without groups alone.
_UNGROUPED_WEIGHT, _LEAST_CHOSEN = 0.2, 0.4
# The log-odds of a pair in a run in which it was never a candidate.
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
        null_model, learner = learn(log, directed, threads, terms, advance)
        source_of, certainty = learner.likely_sources()
        ranking, learner.links = learner.ranking(), []
        if learner.start is BACKGROUND_FIRST and terms.knots and "group" in null_model.causes:
            ungrouped = null_model.without_groups()
            ungrouped_run = Learner(learner.problem, ungrouped, null_model.group, BACKGROUND_FIRST)
            ungrouped_run.run(advance)
            ranking = _averaged(ranking, ungrouped_run.ranking())
    ranking = ranking.best(len(ranking.score))
    probability = expit(ranking.score)
    chosen = _best_count(probability, learner.prior.unlisted_degree.sum() / (1 if directed else 2))
    shares = dict.fromkeys(CAUSES, 0.0) | learner.shares
    converged = learner.change < _CONVERGED
    return FittedModel(
        log,
        *ranking,
        probability,
        chosen,
        _kernel_table(learner),
        shares,
        _node_table(learner, null_model.group, ranking, probability),
        _item_table(learner),
        learner.problem.clock.discrete,
        converged,
        tuple(advice.warnings(log, learner, shares, chosen, converged)),
        (source_of, certainty),
        (
            Model.of(learner.problem, learner.background, learner),
            Model.of(learner.problem, null_model),
        ),
    )


def learn(
    log: Log, directed: bool, threads: int, terms: Terms, advance: Callable[[float], None]
) -> tuple[Background, Learner]:
    """The null model, which has no network, and the accepted run. `advance` gets at most 2 in all.

    EM finds a local optimum. Starting from the background misses the edges of a dense network, and
    starting from the network finds false edges where there is a background. So the network-first
    run is tried first, and the background-first run is used if that is rejected.
    """
    budget = Budget(log)

    def set_up(log: Log) -> tuple[Problem, Background]:
        timeline, clock = on_ticks(log)
        rhythm = find_rhythm(timeline) if terms.rhythm else None
        problem = Problem(timeline, clock, rhythm, budget, terms, directed, threads)
        return problem, fit_background(timeline, rhythm, terms)

    problem, null_model = set_up(log)
    if learner := _network_first_run(problem, null_model, advance):
        return null_model, learner
    if terms.waves and not problem.clock.discrete and (waves := in_whole_waves(log)):
        in_steps, null_in_steps = set_up(waves)
        if learner := _network_first_run(in_steps, null_in_steps, lambda amount: None):
            return null_in_steps, learner
    learner = Learner(problem, null_model, null_model.group, BACKGROUND_FIRST)
    learner.run(advance)
    return null_model, learner


def _network_first_run(
    problem: Problem, null_model: Background, advance: Callable[[float], None]
) -> Learner | None:
    """The run that starts with almost no background, or None if it is rejected."""
    # With no background, groups are clusters of edges, and a group cause would hide those edges.
    ungrouped = null_model.without_groups(steps=2)
    learner = Learner(problem, ungrouped, ungrouped.group, NETWORK_FIRST)
    if not learner.run(advance):
        return None
    edges = learner.expected_edges
    carried = learner.shares["network"] * np.count_nonzero(null_model.hazard)
    gain = learner.log_likelihood - null_model.log_likelihood()
    return learner if carried > _LEAST_CARRIED * edges and gain > _LEAST_GAIN * edges else None


def _averaged(grouped_run: Ranking, ungrouped_run: Ranking) -> Ranking:
    """The weighted mean of each pair's probabilities in the two runs, as log-odds."""
    pairs = merged(grouped_run, ungrouped_run)
    keys, log_odds = arc_keys(pairs.source, pairs.target), np.full((2, len(pairs.score)), _UNSEEN)
    for row, run in zip(log_odds, (grouped_run, ungrouped_run), strict=True):
        row[np.searchsorted(keys, arc_keys(run.source, run.target))] = run.score
    weight = np.log([[1 - _UNGROUPED_WEIGHT], [_UNGROUPED_WEIGHT]])
    present, absent = (np.logaddexp(*(weight + log_expit(z))) for z in (log_odds, -log_odds))
    return pairs._replace(score=present - absent)


def _best_count(probability: NDArray, unlisted: float) -> int:
    """How many pairs to take for the best expected F1."""
    found = np.r_[0, np.cumsum(probability)]
    f1 = 2 * found / (np.arange(len(found)) + found[-1] + unlisted + 1e-9)
    return int(f1[: np.count_nonzero(probability > _LEAST_CHOSEN) + 1].argmax())


def _kernel_table(learner: Learner) -> pd.DataFrame:
    tick, kernel = learner.problem.clock.tick, learner.transmission.kernel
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
        "susceptibility": learner.transmission.susceptibility.value,
        "degree": sum(np.bincount(end, probability, n_nodes) for end in ends),
    }
    return pd.DataFrame(columns)


def _item_table(learner: Learner) -> pd.DataFrame:
    appeal = np.ones(len(learner.timeline.horizon))
    appeal[np.diff(learner.timeline.start) > 0] = learner.background.causes["outside"].appeal.value
    return pd.DataFrame({"catchiness": learner.transmission.catchiness.value, "appeal": appeal})
