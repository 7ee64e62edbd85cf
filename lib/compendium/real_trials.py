"""Experiments on the real logs. Their networks are taken as undirected, among the adopters."""

from collections.abc import Iterable
from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np
import pandas as pd

from compendium.trial_scores import baseline_precision, score_fit, shares_of
from compendium.world_trials import SEED, world_log
from lagnet.bayes import FittedModel, check, fit
from lagnet.catalogue import LOGS, load_log, load_network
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
#: Stands for a log that is simulated on this network, and so needs no data.
SAMPLE = "karate"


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


@cache
def log_and_truth(name: str) -> tuple[Log, Network]:
    log, truth = (
        world_log(name, "taste", SEED) if name == SAMPLE else (load_log(name), load_network(name))
    )
    return log, truth.on_nodes(log.nodes).undirected()


@cache
def _fitted(name: str) -> FittedModel:
    return fit(log_and_truth(name)[0])


def overview(name: str) -> pd.DataFrame:
    """The log, the bounds on any method, the baseline, the fit and its check."""
    (log, truth), found = log_and_truth(name), _fitted(name)
    shared, checked = gather_evidence(log, truth.source, truth.target).shared_items, check(log)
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
    }
    return pd.DataFrame([row])


def steps(name: str, lengths: Iterable[float] | None = None) -> pd.DataFrame:
    """Every metric at each step. `lengths` are in the unit of the log's `Clock`."""
    (log, truth), rows = log_and_truth(name), []
    for length in lengths or CLOCKS.get(name, _DAYS_TO_YEARS).steps:
        step = length * CLOCKS[name].days * DAY if log.dated else length
        judged = accuracy_of_metrics(log, truth, list(METRICS.values()), step=step)
        rows += [{"step": length, "metric": m, **found._asdict()} for m, found in judged.items()]
    return pd.DataFrame(rows)


def pairs(name: str) -> pd.DataFrame:
    """The likeliest pairs, at most one for each pair of states. The source is more often first.

    `known` flags the edges among the chosen pairs and the first E. A flag on every pair would
    copy the known network, which is not ours.
    """
    (log, truth), found = log_and_truth(name), _fitted(name)
    seen = gather_evidence(log, found.source, found.target)
    swapped, rank = seen.target_first > seen.source_first, np.arange(len(found.source)) + 1
    judged = rank <= max(found.chosen_edges, len(truth.source))
    columns = {
        "rank": rank,
        "source": log.nodes[np.where(swapped, found.target, found.source)],
        "target": log.nodes[np.where(swapped, found.source, found.target)],
        "probability": found.probability,
        "chosen": rank <= found.chosen_edges,
        "known": np.where(judged, is_edge(found.ranking, truth), np.nan),
        "shared": seen.shared_items,
        "source_first": np.maximum(seen.source_first, seen.target_first),
        "target_first": np.minimum(seen.source_first, seen.target_first),
    }
    return pd.DataFrame(columns).head(comb(LOGS[STATES].nodes, 2))


def groups(name: str) -> pd.DataFrame:
    """The groups of the fit, largest first, with the region that holds most of their members."""
    log, region_of = log_and_truth(name)[0], _regions() if name == TREATIES else {}
    by_group = pd.Series(log.nodes).groupby(_fitted(name).nodes["group"].to_numpy())
    rows: list[tuple] = []
    for members in sorted((list(nodes) for _, nodes in by_group), key=len, reverse=True):
        regions = pd.Series([region_of.get(node, "unknown") for node in members]).value_counts()
        rows.append(
            (len(rows) + 1, len(members), regions.idxmax(), regions.max(), " ".join(members))
        )
    return pd.DataFrame(rows, columns=["group", "size", "region", "in_region", "members"])


def _regions() -> dict[str, str]:
    return {row["cca3"]: row["region"] for row in countries(fetch_original(TREATIES, "network"))}
