"""The paper's claims, each as checks on our results, and the one rule that gives a verdict."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from compendium import printed
from compendium.gains import (
    ONE_STEP_METRICS,
    by_network,
    exceptions,
    gains,
    mean_gaps,
    mean_over_networks,
    where,
    win_share,
)
from compendium.words import listed, number, with_interval
from lagnet.evaluation.comparison import ranks, relative_precision
from lagnet.evaluation.intervals import Estimate, across_networks, mean_of_independent
from lagnet.simulation.generators import GENERATORS
from lagnet.simulation.protocols import PROTOCOLS
from lagnet.studies import grids
from lagnet.studies.setting import PAPER_BETA_RATIO, Setting
from lagnet.support.checks import check_choice

HOLDS, IN_PART, FAILS = "holds", "holds in part", "does not hold"
TOO_LITTLE, NOT_RUN = "too little data", "not run"
FEWEST_NETWORKS = 5
MOST, ALMOST_ALL = 0.5, 0.75
PRINTED_MEAN = 0.349
LARGE_BETA = 0.5


class Check(NamedTuple):
    """It passes if the whole interval is past `bar`, and the value also reaches `size`."""

    what: str
    estimate: Estimate
    bar: float = 0.0
    size: float | None = None
    #: 1 if the claim is that the value lies above the bar, and -1 if below.
    side: int = 1
    pattern: str = "+.3f"

    @property
    def leans(self) -> bool:
        return self.side * (self.estimate.value - self.bar) > 0

    @property
    def passes(self) -> bool:
        sized = self.size is None or self.side * (self.estimate.value - self.size) >= 0
        return sized and all(self.side * (bound - self.bar) > 0 for bound in self.estimate)

    @property
    def demand(self) -> str:
        pattern, above = self.pattern.lstrip("+"), self.side > 0
        bar = number(self.bar, pattern if self.bar else "g")
        text = f"interval {'above' if above else 'below'} {bar}"
        if self.size is None:
            return text
        return f"{text}, value at {'least' if above else 'most'} {number(self.size, pattern)}"


def verdict(checks: list[Check]) -> str:
    if not checks:
        return NOT_RUN
    if any(np.isnan(check.estimate).any() for check in checks):
        return TOO_LITTLE
    if all(check.passes for check in checks):
        return HOLDS
    return IN_PART if any(check.leans for check in checks) else FAILS


class Evidence:
    """All results under one protocol. `ratio` is the multiple of the threshold that is studied."""

    def __init__(self, results: pd.DataFrame, ratio: float) -> None:
        is_synthetic = results["network"].isin(GENERATORS)
        self.real, self.synthetic = results[~is_synthetic], results[is_synthetic]
        self.sir = where(self.real, model="sir")
        self.main = where(self.sir, beta_ratio=ratio)

    def sweep(self, network: str) -> pd.DataFrame:
        gained = gains(where(self.synthetic, network=network), "one-step", "power-law")
        return mean_gaps(gained, "beta")


def _across(rows: pd.Series | pd.DataFrame, statistic: Callable = np.mean) -> Estimate:
    return _if_enough(across_networks(rows, statistic), len(rows))


def _if_enough(estimate: Estimate, networks: int) -> Estimate:
    return estimate if networks >= FEWEST_NETWORKS else Estimate(estimate.value, np.nan, np.nan)


def _wins(results: pd.DataFrame, new: str, old: str, measure: str = "precision") -> list[Check]:
    if results[measure].isna().all():
        return []
    share = _if_enough(win_share(gains(results, new, old, measure)), results["network"].nunique())
    return [
        Check(f"Comparisons in which {new} beats {old}", share, MOST, ALMOST_ALL, pattern=".0%")
    ]


def _mean_gap(gaps: pd.DataFrame) -> Estimate:
    return mean_of_independent(gaps["gap"], gaps["gap_margin"])


def _lead(one: Estimate, other: Estimate) -> Estimate:
    gap, half = one.value - other.value, np.hypot(one.high - one.value, other.high - other.value)
    return Estimate(gap, gap - half, gap + half)


def _synthetic_lead(evidence: Evidence) -> list[Check]:
    large = {name: evidence.sweep(name).query(f"beta >= {LARGE_BETA}") for name in GENERATORS}
    return [
        Check(f"Mean gap on {name.upper()}, at β ≥ {LARGE_BETA}", _mean_gap(gaps))
        for name, gaps in large.items()
        if len(gaps)
    ]


def _by_ratio(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    """A column for the lowest ratio and one for the highest, or nothing if there is only one."""
    table = rows.pivot_table(column, "network", "beta_ratio")
    return table.iloc[:, [0, -1]].dropna() if table.shape[1] > 1 else pd.DataFrame()


def _rise(table: pd.DataFrame, what: str) -> list[Check]:
    if table.empty:
        return []
    low, high = table.columns
    return [
        Check(f"{what}, from {low:g} to {high:g} × threshold", _across(table[high] - table[low]))
    ]


def _gap_grows(evidence: Evidence) -> list[Check]:
    real = _by_ratio(gains(evidence.sir, "one-step", "power-law"), "gap")
    checks = _rise(real, "Rise of the mean gap on real networks")
    for name in GENERATORS:
        gaps = evidence.sweep(name)
        small, large = gaps[gaps.index < LARGE_BETA], gaps[gaps.index >= LARGE_BETA]
        if len(small) and len(large):
            what = f"Rise of the mean gap on {name.upper()}, from β < {LARGE_BETA} to the rest"
            checks.append(Check(what, _lead(_mean_gap(large), _mean_gap(small))))
    return checks


def _smaller_on_sw(evidence: Evidence) -> list[Check]:
    ba, sw = evidence.sweep("ba"), evidence.sweep("sw")
    if ba.empty or sw.empty:
        return []
    return [Check("Mean gap on BA minus that on SW", _lead(_mean_gap(ba), _mean_gap(sw)))]


def _no_lead_at_low_beta(evidence: Evidence) -> list[Check]:
    return [
        check._replace(
            what=f"{check.what}, at {ratio} × threshold", bar=ALMOST_ALL, size=None, side=-1
        )
        for ratio in (1, 2)
        for check in _wins(where(evidence.sir, beta_ratio=ratio), "one-step", "power-law")
    ]


def _less_clustered(rows: NDArray) -> float:
    """The Mann-Whitney statistic. A row is a clustering, and 1 for an exception."""
    gaps = np.subtract.outer(rows[rows[:, 1] == 0, 0], rows[rows[:, 1] == 1, 0])
    return (np.sign(gaps).mean() + 1) / 2 if gaps.size else np.nan


def _rank_correlation(rows: NDArray) -> float:
    return (
        np.corrcoef(stats.rankdata(rows, axis=0).T)[0, 1] if np.ptp(rows, axis=0).all() else np.nan
    )


def _exceptions_unclustered(evidence: Evidence) -> list[Check]:
    if evidence.main.empty:
        return []
    gained = gains(evidence.main, "one-step", "power-law")
    networks = mean_gaps(gained).assign(exception=exceptions(gained)).dropna(subset="relative")
    correlation = _across(networks[["clustering", "relative"]], _rank_correlation)
    checks = [
        Check("Rank correlation of clustering and mean relative gain", correlation, pattern="+.2f")
    ]
    if networks["exception"].nunique() == 2:
        chance = _across(networks[["clustering", "exception"]], _less_clustered)
        what = "Chance that an exception is less clustered than another network"
        checks.append(Check(what, chance, MOST, pattern=".0%"))
    return checks


def _ahead(evidence: Evidence, leaders: list[str], others: list[str]) -> list[Check]:
    """How far the worst of `leaders` is ahead of the best of `others`, by both scores."""
    if evidence.main.empty:
        return []
    precision = by_network(evidence.main)[ONE_STEP_METRICS]

    def lead(rows: NDArray) -> float:
        means = rows.mean(axis=0)
        return means[: len(leaders)].min() - means[len(leaders) :].max()

    who = f"Lead of {' and '.join(leaders)} over the best of the other {len(others)}"
    return [
        Check(
            f"{who}, in mean rank",
            _across(-ranks(precision)[leaders + others], lead),
            pattern="+.2f",
        ),
        Check(
            f"{who}, in relative precision",
            _across(relative_precision(precision)[leaders + others], lead),
        ),
    ]


def _besides(*metrics: str) -> list[str]:
    return [metric for metric in ONE_STEP_METRICS if metric not in metrics]


def _mean_precision(evidence: Evidence) -> list[Check]:
    own = evidence.main[evidence.main["network"].isin(printed.rule().index)]
    if own.empty:
        return []
    mean = mean_over_networks(own, "TCOS1")
    off, half = abs(mean.value - PRINTED_MEAN), mean.high - mean.value
    distance = _if_enough(Estimate(off, max(off - half, 0), off + half), own["network"].nunique())
    what = f"Distance from our mean on the paper's networks, {mean.value:.3f}"
    return [Check(what, distance, 2 * printed.CLOSE, printed.CLOSE, -1, ".3f")]


def _rows_reproduce(evidence: Evidence) -> list[Check]:
    if (own := printed.with_rows(evidence.main)).empty:
        return []
    close = printed.worst_error(own) <= printed.CLOSE
    what = f"Rows of Table S3 with all three cosines within {printed.CLOSE}"
    return [Check(what, _across(close), MOST, ALMOST_ALL, pattern=".0%")]


CLAIMS: dict[str, Callable[[Evidence], list[Check]]] = {
    "Power-law beats static": lambda e: _wins(e.main, "power-law", "static"),
    "One-step beats static": lambda e: _wins(e.main, "one-step", "static"),
    "One-step beats power-law": lambda e: _wins(e.main, "one-step", "power-law"),
    "It does so on BA and SW, at large β": _synthetic_lead,
    "That gap grows with β": _gap_grows,
    "The gap is smaller on SW than on BA": _smaller_on_sw,
    "At low β there is no clear gap": _no_lead_at_low_beta,
    "Precision is higher at large β": lambda e: _rise(
        _by_ratio(where(e.sir, metric="TCOS1"), "precision"), "Rise of TCOS1's mean precision"
    ),
    "The exceptions have low clustering": _exceptions_unclustered,
    "TCOS1 is the best one-step metric": lambda e: _ahead(e, ["TCOS1"], _besides("TCOS1")),
    "TSSI1 and TJAC1 come next": lambda e: _ahead(
        e, ["TSSI1", "TJAC1"], _besides("TCOS1", "TSSI1", "TJAC1")
    ),
    "SI agrees": lambda e: _wins(where(e.real, model="si"), "one-step", "power-law"),
    "LTM agrees": lambda e: _wins(where(e.real, model="ltm"), "one-step", "power-law"),
    "AUC agrees": lambda e: [
        check for old in ("static", "power-law") for check in _wins(e.main, "one-step", old, "auc")
    ],
    f"TCOS1's mean precision is {PRINTED_MEAN}": _mean_precision,
    "The experiment gives Table S3": _rows_reproduce,
}


def settings_needed(
    networks: list[str], protocols: list[str], ratio: float, **settings: Any
) -> list[Setting]:
    """The paper's grids on these networks, with `ratio` in the place of the paper's own."""
    for protocol in protocols:
        check_choice("protocol", protocol, PROTOCOLS)
    cells = [
        replace(
            cell,
            beta_ratio=ratio if cell.beta_ratio == PAPER_BETA_RATIO else cell.beta_ratio,
            **settings,
        )
        for protocol in protocols
        for cell in grids.real() + grids.synthetic()
        if cell.protocol == protocol and cell.network in (*networks, *GENERATORS)
    ]
    # Where `ratio` is one of the other multiples, two cells coincide: keep the one with AUC.
    return [cell for cell in cells if cell.auc or replace(cell, auc=True) not in cells]


def clustering_p_value(clustering: pd.Series, is_exception: pd.Series) -> float:
    groups = clustering[is_exception], clustering[~is_exception]
    return stats.mannwhitneyu(*groups, alternative="less").pvalue


def tally_in_words(verdicts: pd.Series, protocol: str) -> str:
    """
    >>> tally_in_words(pd.Series([HOLDS, FAILS, HOLDS]), "stated")
    'Of 3 claims under `stated`, 2 hold and 1 does not hold.'
    """
    plural = {HOLDS: "hold", IN_PART: "hold in part", FAILS: "do not hold"}
    counts = verdicts.where(verdicts.isin(list(plural)), "cannot be judged").value_counts()
    parts = [
        f"{counts[kind]} {kind if counts[kind] == 1 else plural.get(kind, kind)}"
        for kind in (*plural, "cannot be judged")
        if kind in counts
    ]
    return f"Of {len(verdicts)} claims under `{protocol}`, {listed(parts)}."


def judge(results: pd.DataFrame, ratio: float) -> dict[str, list[Check]]:
    """The checks of each claim, on results under one protocol."""
    evidence = Evidence(results, ratio)
    return {claim: checks_of(evidence) for claim, checks_of in CLAIMS.items()}


def verdict_table(judged: dict[str, dict[str, list[Check]]]) -> pd.DataFrame:
    """A row for each claim, and a column for each protocol."""
    columns = {name: list(map(verdict, claims.values())) for name, claims in judged.items()}
    return pd.DataFrame({"The paper's claim": list(CLAIMS), **columns})


def check_table(claims: dict[str, list[Check]]) -> pd.DataFrame:
    rows = [
        (
            claim,
            check.what,
            with_interval(check.estimate, check.pattern),
            check.demand,
            check.passes,
        )
        for claim, checks in claims.items()
        for check in checks
    ]
    return pd.DataFrame(
        rows, columns=["claim", "measure", "ours (95% interval)", "to pass", "passes"]
    )
