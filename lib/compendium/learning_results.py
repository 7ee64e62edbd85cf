"""Results for "A model of the whole log": recorded, or computed where the data is at hand."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from compendium import learning_records as records
from compendium import page
from compendium.checking import tell_origins
from compendium.gains import by_network, where
from compendium.ladder import PROCESSES
from compendium.learning_trials import case_of
from compendium.results import how_to_get, missing_data
from compendium.trial_checks import check_sample, read_checked
from compendium.trials import TRIALS
from lagnet.studies.setting import Setting


def trials(names: Sequence[str], settings: Iterable[Setting]) -> dict[str, pd.DataFrame]:
    """A setting that is not recorded and lacks its data is left out, with a warning."""
    settings, tables = list(settings), {name: records.read(name) for name in names}
    found = {
        (n, setting): where(tables[n], **case_of(setting))
        for n, setting in product(names, settings)
    }
    read = [key for key, rows in found.items() if len(rows)]
    unrecorded = [key for key in found if key not in read]
    missing = missing_data(dict.fromkeys(setting.network for _, setting in unrecorded))
    computed = [(name, setting) for name, setting in unrecorded if setting.network not in missing]
    if not read and not computed:
        page.warn(f"{how_to_get(missing)} `karate`, which needs no data, is examined instead.")
        return trials(names, [replace(settings[0], network="karate")])
    sampled = dict.fromkeys(name for name, _ in read)
    for name in sampled:
        check_sample(name)
    found |= {(name, setting): TRIALS[name].run(case_of(setting)) for name, setting in computed}
    if missing:
        page.warn(f"{how_to_get(missing)} What needs it is left out below.")
    origins = ([setting.network for _, setting in keys] for keys in (read, computed))
    tell_origins(*origins, checked=len(sampled), noun="trial")
    return {
        name: pd.concat(rows for key, rows in found.items() if key[0] == name and len(rows))
        for name in names
    }


def recorded(name: str) -> pd.DataFrame:
    """A trial that takes none of the chapter's parameters."""
    rows = read_checked(name)
    cases = [case["network"] or case["world"] for case in TRIALS[name].cases]
    tell_origins(cases, [], checked=1, noun="trial")
    return rows


def standings(results: pd.DataFrame) -> pd.DataFrame:
    """For each network: bayes, TCOS1, and whichever metric does best there."""
    precision = by_network(results)
    metrics = precision.drop(columns="bayes")
    best = {"best metric": metrics.max(axis=1), "which": metrics.idxmax(axis=1)}
    return precision[["bayes", "TCOS1"]].assign(**best)


def against_best_single_metric(results: pd.DataFrame) -> dict[str, object]:
    precision = by_network(results)
    means = precision.drop(columns="bayes").mean()
    return {
        "networks": len(precision),
        "bayes": precision["bayes"].mean(),
        "best metric": means.max(),
        "which": means.idxmax(),
        "ratio": precision["bayes"].mean() / means.max(),
    }


def rises(ladder: pd.DataFrame) -> pd.DataFrame:
    """What each rung after the first adds to the mean precision, with a column for each process."""
    means = ladder.pivot_table("precision", "rung", "process", sort=False)
    return means.rename(columns=PROCESSES).diff()[1:]


def calibration_by_tenth(tenths: pd.DataFrame) -> pd.DataFrame:
    """All networks pooled, without the many pairs below 0.1: the `claimed` and `true` shares."""
    sums = tenths.query("tenth > 0 and pairs > 0").groupby("tenth").sum(numeric_only=True)
    claimed, true = sums["expected"] / sums["pairs"], sums["true"] / sums["pairs"]
    return sums[["pairs"]].assign(claimed=claimed, true=true, gap=(claimed - true).abs())


def relative_weights(kernels: pd.DataFrame, longest: int = 6) -> pd.DataFrame:
    """For each model, network and whole `lag`: the `chance` of transmission, and its `weight`.

    The weight is the chance over that at lag 1.
    """
    rows = kernels.merge(pd.DataFrame({"lag": range(1, longest + 1)}), how="cross")
    rows = rows.query("lag_from < lag <= lag_to")
    rows = rows.assign(chance=-np.expm1(-rows["hazard"]))
    at_lag_1 = rows.groupby(["model", "network"])["chance"].transform("first")
    return rows.assign(weight=rows["chance"] / at_lag_1)
