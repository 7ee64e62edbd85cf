"""Results for `learning` and `robustness`: recorded, or computed where the data is at hand."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from compendium.experiments.cumulative_ablation import PROCESSES
from compendium.experiments.grids import OTHER_LOGS as OTHER_LOGS
from compendium.experiments.grids import OTHERS_MOST_NODES as OTHERS_MOST_NODES
from compendium.experiments.trials import SAMPLE, setting_case
from compendium.page.intervals import across_networks
from compendium.page.words import with_interval
from compendium.paper.gains import by_network, where
from compendium.results import loading
from lagnet.catalogue import NETWORKS

_OTHER_SETTINGS = {
    "single-source, SI": {"protocol": "single-source", "model": "si"},
    "single-source, LTM": {"protocol": "single-source", "model": "ltm"},
    "stated, SIR": {"protocol": "stated", "model": "sir"},
}


def trials(networks: list[str], names: Iterable[str], **setting: Any) -> dict[str, pd.DataFrame]:
    """The trials that follow the chapter's parameters."""
    cases = [setting_case(network, **setting) for network in networks]
    if loading.lacking_data(held := loading.of_trial("choice", cases)) == set(networks):
        loading.lacking_data(held, f"`{SAMPLE}`, which needs no data, is examined instead.")
        cases = [setting_case(SAMPLE, **setting)]
    return loading.trial_results(dict.fromkeys(names, cases))


def recorded(name: str) -> pd.DataFrame:
    """A trial that takes none of the chapter's parameters."""
    return loading.trial_results({name: None})[name]


def other_settings(
    networks: list[str], realizations: int, **setting: Any
) -> dict[str, pd.DataFrame]:
    """All methods on the smaller networks, by the title of each other model or protocol."""
    small = [name for name in networks if NETWORKS[name].nodes <= OTHERS_MOST_NODES]
    if not small:
        return {}
    setting["realizations"] = min(realizations, OTHER_LOGS)
    wanted = [loading.settings_of(small, **other, **setting) for other in _OTHER_SETTINGS.values()]
    rows = loading.study_results(chain(*wanted), "all")
    return {title: where(rows, **other) for title, other in _OTHER_SETTINGS.items()}


def standings(results: pd.DataFrame) -> pd.DataFrame:
    """For each network: bayes, TCOS1, and whichever metric does best there."""
    precision = by_network(results)
    metrics = precision.drop(columns="bayes")
    best = {"best metric": metrics.max(axis=1), "which": metrics.idxmax(axis=1)}
    return precision[["bayes", "TCOS1"]].assign(**best)


def against_best_single_metric(results: pd.DataFrame) -> dict[str, object]:
    precision = by_network(results)
    means = precision.drop(columns="bayes").mean()
    best = means.idxmax()
    return {
        "networks": len(precision),
        "bayes": with_interval(across_networks(precision["bayes"]), ".2f"),
        "best metric": f"{best}, {means[best]:.2f}",
        "gain": with_interval(across_networks(precision["bayes"] - precision[best]), "+.2f"),
    }


def rises(ablation: pd.DataFrame) -> pd.DataFrame:
    """What each step after the first adds to the mean precision, with a column for each process."""
    means = ablation.pivot_table("precision", "rung", "process", sort=False)
    return means.rename(columns=PROCESSES).diff()[1:]


def rises_by_network(ablation: pd.DataFrame, process: str) -> pd.DataFrame:
    """What each step after the first adds, with a row for each network."""
    rows = where(ablation, process=process)
    return rows.pivot_table("precision", "network", "rung", sort=False).diff(axis=1).iloc[:, 1:]


def calibration_by_bin(bins: pd.DataFrame) -> pd.DataFrame:
    """All networks pooled, without the many pairs below 0.1: the `predicted` and `true` shares."""
    sums = bins.query("tenth > 0 and pairs > 0").groupby("tenth").sum(numeric_only=True)
    predicted, true = sums["expected"] / sums["pairs"], sums["true"] / sums["pairs"]
    return sums[["pairs"]].assign(predicted=predicted, true=true, gap=(predicted - true).abs())


def relative_weights(kernels: pd.DataFrame) -> pd.DataFrame:
    """The `chance` of transmission at each `lag`. Its `weight` is that over the chance at lag 1."""
    rows = kernels.merge(pd.DataFrame({"lag": range(1, 7)}), how="cross")
    rows = rows.query("lag_from < lag <= lag_to")
    rows = rows.assign(chance=-np.expm1(-rows["hazard"]))
    at_lag_1 = rows.groupby(["model", "network"])["chance"].transform("first")
    return rows.assign(weight=rows["chance"] / at_lag_1)
