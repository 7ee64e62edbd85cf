"""Experiments on the real logs. Their networks are taken as undirected, among the adopters."""

from math import comb
from typing import NamedTuple

import numpy as np
import pandas as pd

from compendium.experiments.scores import baseline_precision, score_fit, shares_of
from lagnet.bayes import check, fit
from lagnet.catalogue.download import fetch_original
from lagnet.catalogue.formats import countries
from lagnet.core.evidence import gather_evidence
from lagnet.core.log import Log
from lagnet.core.network import Network
from lagnet.evaluation.accuracy import candidate_count, is_edge
from lagnet.evaluation.tally import accuracy_of_metrics
from lagnet.similarity.metrics import METRICS
from lagnet.support.time_units import DAY

TREATIES, STATES = "treaties", "us-policies"
_MOST_PAIRS = comb(50, 2)


class Clock(NamedTuple):
    """The steps that suit a log, from about its resolution to about the life of an item."""

    unit: str
    #: The length of that unit, in days.
    days: float
    steps: tuple[float, ...]


_DAYS_TO_YEARS = Clock("days", 1, (0.1, 1, 3, 10, 30, 100, 300, 1000))
CLOCKS = {
    TREATIES: Clock("days", 1, (1, 3, 10, 30, 100, 300, 1000, 3000, 10_000)),
    STATES: Clock("years", 365.25, (1, 2, 3, 5, 10, 20, 50)),
    "telecom-alarms": Clock("seconds", 1 / DAY, (1, 3, 10, 30, 100, 300, 600)),
    "la-traffic": Clock("minutes", 60 / DAY, (5, 10, 15, 30, 60, 120, 180)),
    "danube": Clock("days", 1, (1, 2, 3, 5, 10, 30)),
    "german-flu": Clock("weeks", 7, (1, 2, 3, 5, 10, 20)),
    "lastfm": Clock("days", 1, (1, 31, 92, 183, 366, 1000, 2000)),
    "christianity": _DAYS_TO_YEARS,
    "ciao": _DAYS_TO_YEARS,
}


def overview(log: Log, truth: Network) -> pd.DataFrame:
    """The log, the bounds on any method, the baseline, the fit and its check."""
    found = fit(log)
    shared, checked = gather_evidence(log, truth.source, truth.target).shared_items, check(found)
    row = {
        "nodes": len(log.nodes),
        "items": len(log.items),
        "adoptions": len(log.node),
        "chance": len(truth.source) / candidate_count(truth),
        "ceiling": np.mean(shared > 0),
        "baseline": baseline_precision(log, truth),
        **score_fit(found, truth),
        **shares_of(found),
        **{
            f"{model}_{column}": value
            for model, gain in checked.table.set_index("model").iterrows()
            for column, value in gain.items()
        },
        "verdict": checked.verdict,
        "basis": found.basis,
    }
    return pd.DataFrame([row])


def metrics_at(log: Log, truth: Network, step: float) -> pd.DataFrame:
    judged = accuracy_of_metrics(log, truth, list(METRICS.values()), step=step)
    return pd.DataFrame({"metric": name, **found._asdict()} for name, found in judged.items())


def pairs(log: Log, truth: Network) -> pd.DataFrame:
    """The likeliest pairs, at most one for each pair of states. The source is more often first.

    `known` flags the edges among the chosen pairs and the first E. A flag on every pair would
    copy the known network, which is not ours.
    """
    found = fit(log)
    seen = gather_evidence(log, found.ranking.source, found.ranking.target)
    swapped, rank = seen.target_first > seen.source_first, np.arange(len(found.ranking.source)) + 1
    judged = rank <= max(found.chosen_edges, len(truth.source))
    columns = {
        "rank": rank,
        "source": log.nodes[np.where(swapped, found.ranking.target, found.ranking.source)],
        "target": log.nodes[np.where(swapped, found.ranking.source, found.ranking.target)],
        "probability": found.probability,
        "chosen": rank <= found.chosen_edges,
        "known": np.where(judged, is_edge(found.ranking, truth), np.nan),
        "shared": seen.shared_items,
        "source_first": np.maximum(seen.source_first, seen.target_first),
        "target_first": np.minimum(seen.source_first, seen.target_first),
    }
    return pd.DataFrame(columns).head(_MOST_PAIRS)


def groups(log: Log, region_of: dict[str, str]) -> pd.DataFrame:
    """The groups of the fit, largest first, with the region that holds most of their members."""
    by_group = pd.Series(log.nodes).groupby(fit(log).nodes["group"].to_numpy())
    rows: list[tuple] = []
    for members in sorted((list(nodes) for _, nodes in by_group), key=len, reverse=True):
        regions = pd.Series([region_of.get(node, "unknown") for node in members]).value_counts()
        rows.append(
            (len(rows) + 1, len(members), regions.idxmax(), regions.max(), " ".join(members))
        )
    return pd.DataFrame(rows, columns=["group", "size", "region", "in_region", "members"])


def regions_of_countries() -> dict[str, str]:
    return {row["cca3"]: row["region"] for row in countries(fetch_original(TREATIES, "network"))}
