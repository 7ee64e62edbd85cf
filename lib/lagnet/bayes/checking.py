"""Whether the edges predict items that the fit never saw. It needs no known network."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import stdtrit

from lagnet.bayes.fitting import ALL_TERMS, learn
from lagnet.bayes.placebo import spread_over_groups
from lagnet.bayes.prediction import BACKOFF, Model, chances_in_turn
from lagnet.bayes.timeline import on_ticks
from lagnet.core.log import Log
from lagnet.support.messages import counted, progress

_FOLDS = 5
# No more folds are fitted once this many items are held out, since the interval is then narrow.
_AMPLE_ITEMS = 2000
_LEAST_ITEMS = 10
# Only an item's first adoptions are scored, since the cost grows with their square.
_MOST_ADOPTERS = 1000
# A gain that is surely below this many nats, which is 5% in probability, counts as none.
_SLIGHT = 0.05
# Few nodes are in the wrong group, so edges that mend that cause less than this share of what the
# groups cause. Only such edges face the placebo, which also keeps much of a real network's worth.
_MENDING = 0.1
_SECONDS_PER_FOLD, _SECONDS_PER_ROW = 1.0, 5e-5

_SENTENCES = {
    "edges": "The edges predict new items: they make the next adopter {times:.2f} times as likely "
    "as groups, activity and the crowd do alone, over {items}.",
    "groups": "Groups explain as much as the edges: the edges add nothing clear in predicting "
    "{items}, so do not read them as ties.",
    "crowd": "Activity and the crowd explain as much as the edges: neither groups nor edges add "
    "anything clear in predicting {items}.",
    "too little": "There is too little to tell whether the edges predict new items, from {items}.",
}


class Check(NamedTuple):
    #: `gain`, `low` and `high` for each `model`, in nats for each held-out adoption.
    table: pd.DataFrame
    #: "edges", "groups", "crowd" or "too little".
    verdict: str
    sentence: str


def check(log: Log, *, directed: bool = False, threads: int = 1) -> Check:
    """Hold out whole items, fit on the rest, and score who adopted next."""
    folds, scores = _folds(log), [np.empty((0, 6))]
    with progress("Checking on held-out items", 2 * len(folds)) as advance:
        scores += [score_fold(log, held, directed, threads, advance) for held in folds]
    count, crowd, groups, no_edges, placebo, network = np.vstack(scores).T
    # The full fit has had more EM steps, so its edges must also beat its own background.
    baseline = max(groups, no_edges, placebo, key=np.sum)
    gains = {"groups": _gain(groups - crowd, count), "network": _gain(network - baseline, count)}
    rows = [(model, *gain) for model, gain in gains.items()]
    if gains["network"][1] > 0:
        verdict = "edges"
    elif not gains["network"][2] < _SLIGHT:
        verdict = "too little"
    else:
        verdict = "groups" if gains["groups"][1] > 0 else "crowd"
    facts = {"times": np.exp(gains["network"][0]), "items": counted(len(count), "held-out item")}
    table = pd.DataFrame(rows, columns=["model", "gain", "low", "high"])
    return Check(table, verdict, _SENTENCES[verdict].format(**facts))


def check_seconds(log: Log) -> float:
    """A rough guess at the processor time of `check`."""
    return len(_folds(log)) * (_SECONDS_PER_FOLD + _SECONDS_PER_ROW * len(log.node))


def _folds(log: Log) -> list[NDArray[np.bool_]]:
    """For each fit: (items,), true for those that it holds out."""
    shared = np.random.default_rng(0).permutation(np.flatnonzero(log.sizes > 1))
    if len(shared) < 2:
        return []
    n_folds = min(_FOLDS, len(shared), -(-_AMPLE_ITEMS * _FOLDS // len(shared)))
    return [np.isin(np.arange(len(log.items)), shared[k::_FOLDS]) for k in range(n_folds)]


def score_fold(
    log: Log, held: NDArray, directed: bool, threads: int, advance: Callable[[float], None]
) -> NDArray[np.float64]:
    """(held-out items that can be scored, 6) Their adoptions, and five sums of log-probabilities.

    The five are by activity and the crowd; with groups; by the full fit without its edges; with
    their placebo; and with them. A node that only held-out items have is unknown to the fit, and is
    left out.
    """
    held_rows = np.repeat(held, log.sizes)
    known = np.bincount(log.node[~held_rows], minlength=len(log.nodes)) > 0
    training = _part(log, ~held_rows, known)
    null_model, learner = learn(training, directed, threads, ALL_TERMS, advance)
    problem, shares = learner.problem, learner.shares
    full = Model.of(problem, learner.background, learner)
    models = (
        Model.of(problem, null_model.without_groups()),
        Model.of(problem, null_model),
        Model.of(problem, learner.background),
        full,
    )
    early = np.arange(len(log.node)) - np.repeat(log.start[:-1], log.sizes) < _MOST_ADOPTERS
    new = on_ticks(_part(log, held_rows & early & known[log.node], known), problem.clock)[0]
    crowd, groups, no_edges, network = (chances_in_turn(model, new) for model in models)
    placebo = no_edges
    if shares["network"] < _MENDING * shares.get("group", 0):
        placebo = chances_in_turn(spread_over_groups(full, null_model.group), new)
    of_full_fit = no_edges, placebo, network
    groups += BACKOFF * (crowd - groups)
    chances = crowd, groups, *(each + BACKOFF * (groups - each) for each in of_full_fit)
    starts_alone = new.tick_end[new.start[:-1]] == new.start[:-1] + 1
    count = np.diff(new.start) - starts_alone
    sums = [np.bincount(new.item, np.log(each), len(count)) for each in chances]
    return np.column_stack([count, *sums])[count > 0]


def _part(log: Log, rows: NDArray, nodes: NDArray) -> Log:
    """The chosen `rows` as a log of the chosen `nodes`, which are renumbered in order of id."""
    sizes = np.diff(np.r_[0, np.cumsum(rows)][log.start])
    # A log may number its nodes by first appearance, which would depend on held-out items.
    by_id = np.flatnonzero(nodes)[np.argsort(log.nodes[nodes].astype(str), kind="stable")]
    number = np.full(len(nodes), -1, np.int32)
    number[by_id] = np.arange(len(by_id))
    node, time = number[log.node[rows]], log.time[rows]
    order = np.lexsort((node, time, np.repeat(np.arange(len(sizes)), sizes)))
    start = np.r_[0, np.cumsum(sizes[sizes > 0])]
    labels = {"nodes": log.nodes[by_id], "items": log.items[sizes > 0]}
    return replace(log, **labels, start=start, node=node[order], time=time[order])


def _gain(by_item: NDArray, count: NDArray) -> tuple[float, float, float]:
    """The gain for each adoption, and its 95% interval with items as the sampled units."""
    n_items = len(count)
    if not n_items:
        return np.nan, np.nan, np.nan
    gain = float(by_item.sum() / count.sum())
    if n_items < _LEAST_ITEMS:
        return gain, np.nan, np.nan
    error = np.sqrt(np.sum((by_item - gain * count) ** 2) * n_items / (n_items - 1)) / count.sum()
    margin = float(stdtrit(n_items - 1, 0.975) * error)
    return gain, gain - margin, gain + margin
