"""The two runs of the learner, and which of them leads.

EM finds a local optimum. Starting from the background misses the edges of a thin or dense log, and
starting from the network finds false edges where there is a background. So both are tried.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.bayes.data.budget import Budget
from lagnet.bayes.data.ordering import Renumbered, numbers_of, part_of, renumbered
from lagnet.bayes.data.timeline import on_ticks
from lagnet.bayes.model.background import Background, fit_background
from lagnet.bayes.model.rhythm import find_rhythm
from lagnet.bayes.options import Options
from lagnet.bayes.runs.learner import BACKGROUND_FIRST, NETWORK_FIRST, Learner, Problem
from lagnet.core.log import Log
from lagnet.core.ranking import Ranking

# The network-first run leads if its edges cause this share of the adoptions after age 0 in every
# round, and the average one causes this many, and adds this many nats to the null model.
_LEAST_SHARE = 0.85
_LEAST_CARRIED = 2.0
_LEAST_GAIN = 0.5
# That run takes shared hours, and a shared start, for edges. With either it needs this share.
_STRICT_SHARE = 0.92


class Runs(NamedTuple):
    null_model: Background
    #: The run that gives the kernel, the causes, the number of edges and the forecasts.
    leader: Learner
    #: The ranking of the other run, if both were needed.
    other: Ranking | None = None
    #: The problem of that run, while it is still to come. See `concluded`.
    awaited: Problem | None = None


def learn(log: Log, options: Options, advance: Callable[[float], None]) -> Runs:
    """Find the leading run. `advance` gets at most 2 in all, from this and from `concluded`."""
    terms = options.terms
    timeline, clock = on_ticks(log)
    rhythm = find_rhythm(timeline) if terms.rhythm else None
    problem = Problem(timeline, clock, rhythm, Budget(log), **options._asdict())
    null_model = fit_background(timeline, rhythm, terms, options.threads)
    first, reached_cap = _network_first(problem, null_model, advance)
    suffices = _suffices(first, null_model, _STRICT_SHARE if rhythm else _LEAST_SHARE)
    if suffices or not terms.background:
        # A cap that was reached is a sign that the model fits badly, and one run is then too sure.
        awaited = problem if reached_cap and terms.mixture else None
        return Runs(null_model, first, awaited=awaited)
    first.free_links()
    second = _background_first(problem, null_model, first)
    other = first.ranking() if terms.mixture else None
    del first  # to free its memory
    return Runs(null_model, second.run(advance), other)


def concluded(runs: Runs, advance: Callable[[float], None]) -> Runs:
    """Free the leader's links, and only then make the other run, if that is still to come."""
    runs.leader.free_links()
    if runs.awaited is None:
        return runs
    second = _background_first(runs.awaited, runs.null_model, runs.leader)
    return Runs(runs.null_model, runs.leader, second.run(advance).ranking())


def learn_part(
    log: Log, rows: NDArray[np.bool_], options: Options, advance: Callable[[float], None]
) -> tuple[Runs, Renumbered, NDArray[np.int64]]:
    """Learn from some rows alone. Also gives them as a log, and its nodes' places in `log`."""
    active = np.flatnonzero(np.bincount(log.node[rows]))
    # The log's own numbers depend on the other rows.
    part = renumbered(part_of(log, rows, active))
    nodes = active[part.node]
    options = options.renumbered(numbers_of(nodes, len(log.nodes)))
    return learn(part.log, options, advance), part, nodes


def _network_first(
    problem: Problem, null_model: Background, advance: Callable[[float], None]
) -> tuple[Learner, bool]:
    """The run that starts with almost no background, and whether that reached its cap."""
    # With no background, groups are clusters of edges, and a group cause would hide those edges.
    plain = null_model.without_groups(steps=4).without_habits()
    learner = Learner(problem._replace(rhythm=None), plain, NETWORK_FIRST)
    budget = problem.budget
    for rounds in range(budget.rounds // 2, budget.rounds if problem.terms.background else 0):
        if not learner.run(advance, until=rounds).cap_binds:
            continue
        promising = _beats(null_model, learner, by=0)
        if budget.is_tight and not promising:
            return learner, True
        # EM raises a background slowly, so it starts high unless the edges are promising.
        share = NETWORK_FIRST.cap if promising else BACKGROUND_FIRST.background
        learner.lift_cap(plain.scaled(share))
        return learner.run(advance), True
    return learner.run(advance), False


def _background_first(problem: Problem, null_model: Background, first: Learner) -> Learner:
    """The run that starts from the null model, before its first round."""
    learner = Learner(problem, null_model, BACKGROUND_FIRST)
    if _beats(null_model, first, by=0):
        learner.transmission.start_from(first.transmission)
    return learner


def _beats(null_model: Background, learner: Learner, by: float) -> bool:
    """Whether the average edge causes enough adoptions, and adds `by` nats to the likelihood."""
    edges = learner.expected_edges
    carried = learner.shares["network"] * np.count_nonzero(null_model.hazard)
    gain = learner.log_likelihood - null_model.log_likelihood()
    return bool(carried > _LEAST_CARRIED * edges and gain > by * edges)


def _suffices(learner: Learner, null_model: Background, least_share: float) -> bool:
    # A first round that screened only a sample of the items lacks edges whatever the cause.
    shares = learner.network_shares[0 if learner.problem.budget.items(0).all() else 1 :]
    # Edges that lay claim to adoptions at age 0 are judged by those too.
    if least_share * learner.shares["network"] > learner.share_after_start:
        shares = [*shares, learner.shares["network"]]
        least_share = _STRICT_SHARE
    return min(shares) >= least_share and _beats(null_model, learner, _LEAST_GAIN)
