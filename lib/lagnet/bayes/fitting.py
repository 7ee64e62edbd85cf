"""From a log to a `FittedModel`: the runs, the choice of edges, and the tables of results."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit, ndtri

from lagnet.bayes import advice
from lagnet.bayes.arcs import Arcs
from lagnet.bayes.attribution import Sources
from lagnet.bayes.knowledge import NOTHING_KNOWN, Knowledge
from lagnet.bayes.learning import Learner
from lagnet.bayes.ordering import inverse
from lagnet.bayes.prediction import Model
from lagnet.bayes.preparing import prepare
from lagnet.bayes.result import CAUSES, FittedModel
from lagnet.bayes.runs import learn
from lagnet.bayes.supervision import best_first
from lagnet.bayes.terms import Terms
from lagnet.core.log import Log
from lagnet.core.ranking import Ranking
from lagnet.support.messages import progress

ALL_TERMS = Terms()
# A fit has converged if less of its belief moves in a sweep.
_CONVERGED = 0.03
# An arc's direction is clear if the order of adoption makes it this many nats likelier.
_CLEAR = np.log(20)


def fit(
    log: Log,
    *,
    directed: bool = False,
    threads: int = 1,
    terms: Terms = ALL_TERMS,
    knowledge: Knowledge = NOTHING_KNOWN,
) -> FittedModel:
    """Infer the network behind `log`, with no model, rate, step or number of edges given.

    The result is the same for any ids, any number of `threads`, and any unit or origin of time.
    """
    if log.sizes.max(initial=0) < 2:
        return FittedModel.empty(log, advice.NOTHING_SHARED)
    prepared = prepare(log)
    with progress("Learning the network", 2) as advance:
        renumbered = knowledge.renumbered(prepared.node)
        runs = learn(prepared.log, directed, threads, terms, advance, renumbered)
    null_model, learner, _ = runs
    causes = learner.causes(np.bincount(prepared.row))
    ordered_evidence = learner.ordered_evidence() if directed else None
    learner.links = []  # to free their memory
    (ranking, is_surveyed), chosen = best_first(runs, prepared.log), runs.n_chosen()
    shares = dict.fromkeys(CAUSES, 0.0) | learner.shares
    converged = learner.change < _CONVERGED
    warnings = *prepared.warnings, *advice.warnings(log, learner, shares, chosen, converged)
    warnings += (advice.SURVEYED,) * is_surveyed

    # From the prepared log's numbers back to the user's. A source of -1 stays -1.
    users_node = np.r_[inverse(prepared.node), -1].astype(np.int32)
    ends = users_node[ranking.source], users_node[ranking.target]
    nodes = _node_table(learner, null_model.group, causes.transmissions).iloc[prepared.node]
    return FittedModel(
        log,
        *(ends if directed else (np.minimum(*ends), np.maximum(*ends))),
        ranking.score,
        expit(ranking.score),
        chosen,
        _kernel_table(learner),
        shares,
        nodes.reset_index(drop=True),
        _item_table(learner).iloc[prepared.item].reset_index(drop=True),
        learner.problem.clock.discrete,
        converged,
        warnings,
        (users_node[causes.source[prepared.row]], causes.probability[prepared.row]),
        (
            Model.of(learner.problem, learner.background, learner).renumbered(prepared.node),
            Model.of(learner.problem, null_model).renumbered(prepared.node),
        ),
        learner.log_likelihood,
        (*prepared.notes, *advice.on_waves(log, learner.problem.clock)),
        _for_users_rows(causes.simultaneous, prepared.row, users_node),
        None if ordered_evidence is None else _is_oriented(ranking, learner.arcs, ordered_evidence),
        knowledge,
        _hint_table(learner),
        terms,
    )


def _for_users_rows(sources: Sources, row: NDArray, users_node: NDArray) -> Sources:
    """`row` has the prepared row of each of the user's. Copies of an item share theirs."""
    options = pd.DataFrame(sources._asdict())
    options = pd.DataFrame({"row": row}).reset_index().merge(options, on="row")
    columns = (options[name].to_numpy() for name in ("index", "source", "probability"))
    return Sources(next(columns).astype(np.int32), users_node[next(columns)], next(columns))


def _is_oriented(ranking: Ranking, arcs: Arcs, evidence: NDArray) -> NDArray[np.bool_]:
    """(pairs,) Whether the order of adoption speaks for each arc, over none or over its reverse."""
    clear = (evidence > 0) & (evidence - np.minimum(evidence[arcs.reverse], 0) > _CLEAR)
    return np.r_[clear, False][arcs.find(ranking.source, ranking.target)]


def _hint_table(learner: Learner) -> pd.DataFrame | None:
    if not (names := learner.problem.knowledge.hints.names):
        return None
    weight, error = (values[: len(names)] for values in learner.prior.hint_weights())
    margin = ndtri(0.975) * error
    columns = {"hint": names, "weight": weight, "low": weight - margin, "high": weight + margin}
    return pd.DataFrame(columns)


def _kernel_table(learner: Learner) -> pd.DataFrame:
    tick, kernel = learner.problem.clock.tick, learner.transmission.kernel
    lags = np.maximum(learner.timeline.bounds, 0) * tick
    table = pd.DataFrame({"lag_from": lags[:-1], "lag_to": lags[1:], "hazard": kernel / tick})
    return table[0 if kernel[0] else 1 :].reset_index(drop=True)


def _node_table(learner: Learner, group: NDArray, transmissions: NDArray) -> pd.DataFrame:
    sizes, ranking = np.bincount(group), learner.ranking()
    by_size = np.argsort(np.argsort(-sizes, kind="stable"))
    placed = (sizes[group] > 1) & (len(sizes) > 1)
    ends = ranking.source, ranking.target
    probability = np.where(learner.problem.knowledge.is_known(*ends), 1, expit(ranking.score))
    columns = {
        "group": pd.Series(by_size[group], dtype="Int64").where(placed),
        "activity": learner.background.activity.value,
        "susceptibility": learner.transmission.susceptibility.value,
        "degree": sum(np.bincount(end, probability, len(group)) for end in ends),
        "caused": np.bincount(learner.arcs.source, transmissions, len(group)).astype(float),
    }
    return pd.DataFrame(columns)


def _item_table(learner: Learner) -> pd.DataFrame:
    appeal = np.ones(len(learner.timeline.horizon))
    appeal[np.diff(learner.timeline.start) > 0] = learner.background.causes["outside"].appeal.value
    return pd.DataFrame({"catchiness": learner.transmission.catchiness.value, "appeal": appeal})
