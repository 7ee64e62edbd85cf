"""Hold out whole items, fit on the rest, and score who adopted next."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import stdtrit

from lagnet.bayes.data.ordering import part_of
from lagnet.bayes.data.timeline import Timeline, on_ticks
from lagnet.bayes.held_out.chances import chances_in_turn
from lagnet.bayes.held_out.shuffling import with_shuffled_times
from lagnet.bayes.options import Options
from lagnet.bayes.parameters import Parameters
from lagnet.bayes.runs.starts import learn_part
from lagnet.core.log import Log
from lagnet.support.messages import progress

_FOLDS = 5
# Each model is mixed with this share of the next simpler one, to allow for missed edges.
_BACKOFF = 0.05
# No more folds are fitted once this many items are held out, since the interval is then narrow.
_AMPLE_ITEMS = 2000
_LEAST_ITEMS = 10
# A fold with fewer items is shuffled several times, or the luck of one shuffle decides the verdict.
_SHUFFLED_ITEMS = 50
_MOST_SHUFFLES = 5
#: Only an item's first adoptions are scored, since the cost grows with their square.
MOST_ADOPTERS = 1000
#: A gain that is surely below this many nats, which is 5% in probability, counts as none. So does
#: one from timing that may be below this share of the edges' gain.
SLIGHT = 0.05
# Edges that gain fewer nats than this do not matter, however sure the gain is.
_LEAST_GAIN = 0.02


class Gain(NamedTuple):
    """In nats for each held-out adoption, with a 95% interval."""

    gain: float = np.nan
    low: float = np.nan
    high: float = np.nan

    @classmethod
    def of(cls, by_item: pd.Series, adoptions: pd.Series) -> Self:
        """The interval takes items as the sampled units."""
        n_items = len(adoptions)
        total = adoptions.sum()
        gain = float(by_item.sum() / total) if n_items else np.nan
        if n_items < _LEAST_ITEMS:
            return cls(gain)
        error = np.sqrt(np.sum((by_item - gain * adoptions) ** 2) * n_items / (n_items - 1)) / total
        margin = float(stdtrit(n_items - 1, 0.975) * error)
        return cls(gain, gain - margin, gain + margin)

    def __str__(self) -> str:
        times, low, high = (f"{factor:.2f}" for factor in np.exp(self))
        return f"{times} times" + ("" if np.isnan(self.low) else f" ({low} to {high})")


class Gains(NamedTuple):
    items: int = 0
    #: Of groups over activity and the crowd, of edges over groups, and of true times over shuffled.
    groups: Gain = Gain()
    network: Gain = Gain()
    timing: Gain = Gain()

    @classmethod
    def of(cls, scores: pd.DataFrame) -> Self:
        """`scores` are those of `score_fold`."""
        # The full fit has had more EM steps, so its edges must also beat its own background.
        baseline = scores[scores[["groups", "no_edges"]].sum().idxmax()]
        of_edges = scores["network"] - scores["no_edges"]
        return cls(
            len(scores),
            groups=Gain.of(scores["groups"] - scores["crowd"], scores["adoptions"]),
            network=Gain.of(scores["network"] - baseline, scores["adoptions"]),
            timing=Gain.of(of_edges - scores["shuffled"], scores["adoptions"]),
        )

    @property
    def predicts_when(self) -> bool:
        return self.timing.low > SLIGHT * max(self.network.gain, 0)

    @property
    def predicts_who(self) -> bool:
        return self.network.low > 0 and self.network.gain > _LEAST_GAIN

    @property
    def predicts_nothing(self) -> bool:
        if self.network.low > 0 or self.timing.low > 0:
            return max(self.network.high, self.timing.high) < _LEAST_GAIN / 2
        return self.network.high < SLIGHT

    @property
    def predicts_only_who(self) -> bool:
        has_little_timing = self.timing.high < self.network.gain / 2
        return self.network.low > 0 and has_little_timing and not self.predicts_when


def gains_by_fold(log: Log, options: Options) -> Iterator[Gains]:
    """The gains so far: before any fold, and after each. `log` is a prepared one."""
    yield Gains()
    held_out = folds(log)
    scores = []
    with progress("Checking on held-out items", 2 * len(held_out)) as advance:
        for items in held_out:
            scores.append(score_fold(log, items, options, advance))
            yield Gains.of(pd.concat(scores, ignore_index=True))


def folds(log: Log) -> list[NDArray[np.bool_]]:
    """For each fit: (items,), true for those that it holds out."""
    shared = np.random.default_rng(0).permutation(np.flatnonzero(log.sizes > 1))
    if len(shared) < 2:
        return []
    n_folds = min(_FOLDS, len(shared), -(-_AMPLE_ITEMS * _FOLDS // len(shared)))
    return [np.isin(np.arange(len(log.items)), shared[k::_FOLDS]) for k in range(n_folds)]


def score_fold(
    log: Log, held_out: NDArray, options: Options, advance: Callable[[float], None]
) -> pd.DataFrame:
    """A row for each held-out item: its `adoptions`, and sums of their log-probabilities.

    Those are by activity and the `crowd`; with `groups`; by the full fit with `no_edges`; and
    with its `network`. `shuffled` is what the edges add on shuffled times. A
    node that only held-out items have is unknown to the fit, and is left out.
    """
    held_rows = np.repeat(held_out, log.sizes)
    runs, _, seen = learn_part(log, ~held_rows, options, advance)
    null_model, learner = runs.null_model, runs.leader
    learner.free_links()
    models = {
        "crowd": Parameters.of_background(null_model.without_groups(), learner),
        "groups": Parameters.of_background(null_model, learner),
        "no_edges": Parameters.of_background(learner.background, learner),
        "network": Parameters.of(learner),
    }
    place = np.arange(len(log.node)) - log.start[log.item]
    scored = held_rows & (place < MOST_ADOPTERS) & np.isin(log.node, seen)
    new = on_ticks(part_of(log, scored, seen), learner.problem.clock)[0]
    scores = _log_chances(models, new)
    rng = np.random.default_rng(0)
    n_shuffles = min(math.ceil(_SHUFFLED_ITEMS / max(len(scores), 1)), _MOST_SHUFFLES)
    placebos = (with_shuffled_times(new, learner.timeline, rng) for _ in range(n_shuffles))
    shuffled = pd.concat(_log_chances(models, placebo) for placebo in placebos)
    scores["shuffled"] = (shuffled["network"] - shuffled["no_edges"]).groupby(level=0).mean()
    scores["adoptions"] = np.diff(new.start) - (new.starter >= 0)
    return scores[scores["adoptions"] > 0]


def _log_chances(models: dict[str, Parameters], timeline: Timeline) -> pd.DataFrame:
    """By item and model."""
    chances = {name: chances_in_turn(model, timeline) for name, model in models.items()}
    for name, chance in chances.items():
        chance += _BACKOFF * (
            chances["crowd" if name in ("crowd", "groups") else "groups"] - chance
        )
    return np.log(pd.DataFrame(chances)).groupby(timeline.item).sum()
