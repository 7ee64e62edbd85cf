"""Results for "Learning the lag": recorded, or computed where the data is at hand."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from compendium import learning_records as records
from compendium import page
from compendium.checking import tell_origins
from compendium.gains import by_network, where
from compendium.learning_trials import case_of
from compendium.results import how_to_get, missing_data
from compendium.trial_checks import check_sample, read_checked
from compendium.trials import TRIALS
from lagnet.studies.setting import Setting


def trials(names: Sequence[str], cells: Iterable[Setting]) -> dict[str, pd.DataFrame]:
    """Cells that are not recorded, and whose network cannot be had, are left out with a warning."""
    cells, tables = list(cells), {name: records.read(name) for name in names}
    found = {(n, cell): where(tables[n], **case_of(cell)) for n, cell in product(names, cells)}
    read = [key for key, rows in found.items() if len(rows)]
    unrecorded = [key for key in found if key not in read]
    missing = missing_data(dict.fromkeys(cell.network for _, cell in unrecorded))
    computed = [(name, cell) for name, cell in unrecorded if cell.network not in missing]
    if not read and not computed:
        page.warn(f"{how_to_get(missing)} `karate`, which needs no data, is examined instead.")
        return trials(names, [replace(cells[0], network="karate")])
    sampled = dict.fromkeys(name for name, _ in read)
    for name in sampled:
        check_sample(name)
    found |= {(name, cell): TRIALS[name].run(case_of(cell)) for name, cell in computed}
    if missing:
        page.warn(f"{how_to_get(missing)} What needs it is left out below.")
    origins = ([cell.network for _, cell in keys] for keys in (read, computed))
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


def calibration_gap(tenths: pd.DataFrame) -> float:
    """The mean gap between probability and frequency. The many hopeless pairs would flatter it."""
    pooled = tenths[tenths["tenth"] > 0].groupby("tenth")[["pairs", "expected", "true"]].sum()
    return float((pooled["expected"] - pooled["true"]).abs().sum() / max(pooled["pairs"].sum(), 1))


def rivals(
    together: int, alone: int, chance: float, background: float, prior: float
) -> tuple[float, float]:
    """The exact probabilities of the arcs A→C and B→C.

    C follows both A and B in `together` items, and follows B in `alone` items that A lacks.

    >>> a, b = rivals(3, 0, 0.8, 0.01, 0.2)
    >>> bool(np.isclose(a, b))
    True
    """
    a, b = np.array(list(product((0, 1), repeat=2))).T
    weight = prior ** (a + b) * (1 - prior) ** (2 - a - b)
    weight *= (1 - (1 - background) * (1 - chance) ** (a + b)) ** together
    weight *= (1 - (1 - background) * (1 - chance) ** b) ** alone
    return float(weight @ a / weight.sum()), float(weight @ b / weight.sum())
