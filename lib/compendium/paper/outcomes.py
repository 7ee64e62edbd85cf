"""What became of the paper under one reading of its experiment, in a few figures."""

from typing import NamedTuple

import pandas as pd

from compendium.page.intervals import Estimate
from compendium.paper import claims, printed
from compendium.paper.claim_checks import CENTRAL_CLAIM, Check
from compendium.paper.gains import ONE_STEP_METRICS, by_network, mean_over_networks, ranks, where
from lagnet.studies.setting import PAPER_BETA_RATIO


class Outcome(NamedTuple):
    """Intervals are across networks."""

    checks: dict[str, list[Check]]
    #: The mean precision of TCOS1, and its place among the one-step metrics by mean rank.
    precision: Estimate
    place: int
    #: The printed rows that we can compare with. Of those, how many match in the precision of the
    #: three cosines, and how many in all 24 numbers.
    rows: int
    match_cosines: int
    match_all: int

    @property
    def verdicts(self) -> pd.Series:
        return claims.verdicts(self.checks)

    @property
    def tally(self) -> str:
        return claims.tally_in_words(self.verdicts)

    @property
    def central_share(self) -> Estimate:
        """The share of the comparisons in which one-step beats power-law."""
        return self.checks[CENTRAL_CLAIM][0].estimate


def _outcome(rows: pd.DataFrame, ratio: float) -> Outcome:
    main = where(rows, model="sir", beta_ratio=ratio)
    mean_ranks = ranks(by_network(main)[ONE_STEP_METRICS]).mean()
    place = int(mean_ranks.rank(method="min")["TCOS1"])
    own = printed.with_rows(main)
    fit = printed.fit_of(own) if len(own) else {}
    matches = [fit.get(count, 0) for count in ("networks", "reproduced", "all 24")]
    return Outcome(claims.judge(rows, ratio), mean_over_networks(main, "TCOS1"), place, *matches)


def outcomes(results: pd.DataFrame, ratio: float = PAPER_BETA_RATIO) -> dict[str, Outcome]:
    """Under each reading, the paper's own first. `results` are of `claims.settings_needed`."""
    return {name: _outcome(rows, ratio) for name, rows in printed.by_reading(results).items()}
