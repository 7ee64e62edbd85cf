"""Recorded results that stand in for a chapter's functions, so that the book builds with no data.

A test holds each to what the function of the same name in the notebook gives.
"""

from collections.abc import Callable, Iterable

import pandas as pd

from compendium.paper.gains import properties, where
from compendium.results.loading import recorded_trial


def from_the_record(function: Callable) -> Callable:
    return globals()[function.__name__]


def _of_log(trial: str, name: str) -> pd.DataFrame:
    return where(recorded_trial(trial), log=name).drop(columns="log").reset_index(drop=True)


def properties_of(names: Iterable[str]) -> pd.DataFrame:
    return properties().loc[list(names), ["mean_degree", "clustering"]]


def groups_in(name: str) -> pd.DataFrame:
    return where(recorded_trial("groups"), log=name)[["size", "members"]]


def likeliest_pairs(name: str, count: int) -> pd.DataFrame:
    pairs = _of_log("pairs", name).head(count)
    return pairs[["source", "target", "probability", "known"]].astype({"known": "boolean"})


def examine(name: str) -> dict:
    return where(recorded_trial("overview"), log=name).iloc[0].to_dict()


def treaty_metrics(metrics: list[str], days: list[float]) -> pd.DataFrame:
    scores = where(recorded_trial("steps"), log="treaties").rename(columns={"metric": "method"})
    return scores.pivot(index="method", columns="step", values="precision").loc[metrics, days]


def with_half_known(name: str) -> pd.Series:
    return _of_log("half-known", name).loc[0, ["log_alone", "both"]].rename("precision")


def weights_of_hints(name: str) -> pd.DataFrame:
    return _of_log("hints", name)


def stable_edges(name: str) -> pd.DataFrame:
    edges = _of_log("stable-edges", name)
    return edges.loc[edges["chosen"], ["source", "target", "probability", "stability"]]


def leaders(name: str) -> pd.DataFrame:
    return _of_log("leaders", name).set_index("node")


def depths(name: str) -> pd.Series:
    return _of_log("depths", name).set_index("depth")["share"]


def forecast(name: str) -> pd.DataFrame:
    return _of_log("fans", name)


def what_if(name: str) -> pd.DataFrame:
    return _of_log("what-if", name).set_index("node")
