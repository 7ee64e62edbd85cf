"""From a log to a `FittedModel`: the runs, the choice of edges, and the tables of results."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit, ndtri

from lagnet.bayes import advice
from lagnet.bayes.basis import held_out_basis, possible_bases
from lagnet.bayes.data.preparing import Prepared, prepare
from lagnet.bayes.edges.attribution import Causes, Sources
from lagnet.bayes.fitted import CAUSES, FittedModel
from lagnet.bayes.options import Options
from lagnet.bayes.parameters import Parameters
from lagnet.bayes.runs.choosing import Basis, Choice, choose
from lagnet.bayes.runs.learner import Learner
from lagnet.bayes.runs.rankings import scores_in
from lagnet.bayes.runs.starts import Runs, concluded, learn
from lagnet.core.log import Log
from lagnet.core.ranking import Ranking
from lagnet.support.messages import progress

_DEFAULTS = Options()
# A fit has converged if less of its belief moves in a sweep.
_CONVERGED = 0.03
# The order of adoption speaks for an arc if it makes the arc this many nats likelier.
_CLEAR = np.log(20)


def fit(log: Log, options: Options = _DEFAULTS) -> FittedModel:
    """Infer the network behind `log`, with no model, rate, step or number of edges given.

    The result is the same for any ids, any number of threads, and any unit or origin of time.
    """
    if log.sizes.max(initial=0) < 2:
        return FittedModel.empty(log, options, advice.NOTHING_SHARED)
    prepared = prepare(log)
    renumbered = options.renumbered(prepared.node)
    learned = _learn(prepared, renumbered)
    bases = possible_bases(learned.runs.leader, renumbered)
    fits = {basis: _fitted(log, options, prepared, learned, basis) for basis in bases}
    del learned  # the check fits again, and needs as much memory
    return fits[bases[0] if len(bases) == 1 else held_out_basis(prepared.log, renumbered)]


class _Learned(NamedTuple):
    """The runs, and what was read from the leader's links before they were freed."""

    runs: Runs
    causes: Causes
    #: (arcs,) if they are directed.
    ordered_evidence: NDArray[np.float64]


def _learn(prepared: Prepared, options: Options) -> _Learned:
    with progress("Learning the network", 2) as advance:
        runs = learn(prepared.log, options, advance)
        causes = runs.leader.causes(np.bincount(prepared.row))
        ordered_evidence = runs.leader.ordered_evidence() if options.directed else np.empty(0)
        return _Learned(concluded(runs, advance), causes, ordered_evidence)


def _fitted(
    log: Log, options: Options, prepared: Prepared, learned: _Learned, basis: Basis
) -> FittedModel:
    runs, by_hazards, ordered_evidence = learned
    leader = runs.leader
    choice = choose(runs, prepared.log, basis)
    causes = causes_of(by_hazards, runs, choice, basis, np.bincount(prepared.row))
    shares = leader.shares
    if choice.parents:
        network = float(choice.parents.share.sum() / np.count_nonzero(leader.background.hazard))
        shares = {"network": network, "outside": 1 - network}
    elif basis == "nothing":
        shares = shares | {"network": 0.0, "group": shares["network"] + shares.get("group", 0)}
    fitted = FittedModel(
        log,
        options,
        basis,
        ranking=_users_ranking(choice.ranking, prepared, options.directed),
        chosen_edges=choice.chosen,
        oriented=_is_oriented(choice, leader, ordered_evidence) if options.directed else None,
        sources=_users_sources(causes, prepared),
        kernel=_kernel_table(leader),
        nodes=_node_table(runs, choice.ranking, causes).take(prepared.node).reset_index(drop=True),
        items=_item_table(leader).take(prepared.item).reset_index(drop=True),
        hints=_hint_table(leader),
        shares=dict.fromkeys(CAUSES, 0.0) | shares,
        parameters=Parameters.of(leader).renumbered(prepared.node),
        log_likelihood=leader.log_likelihood,
        converged=leader.change < _CONVERGED,
        warnings=(),
        notes=tuple(prepared.notes),
    )
    warnings = advice.warnings(fitted, leader, choice.is_surveyed)
    return replace(fitted, warnings=(*prepared.warnings, *warnings))


def causes_of(
    by_hazards: Causes, runs: Runs, choice: Choice, basis: Basis, copies: NDArray
) -> Causes:
    """Who passed on each adoption, by what the edges rest on."""
    if choice.parents:
        return choice.parents.causes(runs.leader.timeline, copies)
    return Causes.none(runs.leader.timeline) if basis == "nothing" else by_hazards


def _users_ranking(ranking: Ranking, prepared: Prepared, directed: bool) -> Ranking:
    ends = prepared.users_nodes(ranking.source), prepared.users_nodes(ranking.target)
    if not directed:
        ends = np.minimum(*ends), np.maximum(*ends)
    return Ranking(*ends, ranking.score)


def _users_sources(causes: Causes, prepared: Prepared) -> Sources:
    """Copies of an item share their prepared rows, and so their sources."""
    earlier = Sources(
        np.arange(len(causes.source), dtype=np.int32), causes.source, causes.probability
    )
    users_rows = pd.DataFrame({"row": prepared.row}).reset_index()
    parts = (pd.DataFrame(part._asdict()) for part in (earlier, causes.simultaneous))
    table = pd.concat(users_rows.merge(part, on="row") for part in parts)
    source = prepared.users_nodes(table["source"].to_numpy())
    return Sources(table["index"].to_numpy(np.int32), source, table["probability"].to_numpy())


def _is_oriented(choice: Choice, leader: Learner, evidence: NDArray) -> NDArray[np.bool_]:
    """(pairs,) Whether the order of adoption speaks for each arc, over none or over its reverse."""
    ranking, arcs = choice.ranking, leader.arcs
    if choice.parents:
        return scores_in(choice.parents.ranking(directed=True, ties=False), ranking, 0) > 0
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
    tick = learner.problem.clock.tick
    kernel = learner.transmission.kernel
    lags = np.maximum(learner.timeline.bounds, 0) * tick
    table = pd.DataFrame({"lag_from": lags[:-1], "lag_to": lags[1:], "hazard": kernel / tick})
    return table[0 if kernel[0] else 1 :].reset_index(drop=True)


def _node_table(runs: Runs, ranking: Ranking, causes: Causes) -> pd.DataFrame:
    group = runs.null_model.group
    ends = (ranking.source, ranking.target)
    sizes = np.bincount(group)
    by_size = np.argsort(np.argsort(-sizes, kind="stable"))
    placed = (sizes[group] > 1) & (len(sizes) > 1)
    columns = {
        "group": pd.Series(by_size[group], dtype="Int64").where(placed),
        "activity": runs.leader.background.activity.value,
        "susceptibility": runs.leader.transmission.susceptibility.value,
        "degree": sum(np.bincount(end, expit(ranking.score), len(group)) for end in ends) * 1.0,
        "caused": causes.caused,
    }
    return pd.DataFrame(columns)


def _item_table(learner: Learner) -> pd.DataFrame:
    appeal = np.ones(len(learner.timeline.horizon))
    appeal[np.diff(learner.timeline.start) > 0] = learner.background.causes["outside"].appeal.value
    return pd.DataFrame(
        {"catchiness": learner.transmission.transmissibility.value, "appeal": appeal}
    )
