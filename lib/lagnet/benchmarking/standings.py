"""Methods side by side on each suite, with intervals for their paired differences."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from lagnet.benchmarking.scoring import COLUMNS
from lagnet.benchmarking.suites import VERSIONS
from lagnet.studies.record import Record

RIVALS, PEERS = (Path(__file__).with_name(name) for name in ("rivals.csv", "peers.csv"))
_CASE = ["suite", "version", "case"]


def recorded_rivals() -> pd.DataFrame:
    return pd.concat([Record(path).rows[COLUMNS] for path in (RIVALS, PEERS)], ignore_index=True)


def with_rivals(results: pd.DataFrame) -> pd.DataFrame:
    """`results`, and on the same cases the rivals that it does not have."""
    rivals = recorded_rivals().merge(results[_CASE].drop_duplicates())
    return pd.concat(
        [results, rivals[~rivals["method"].isin(results["method"])]], ignore_index=True
    )


def standings(rows: pd.DataFrame, reference: str) -> pd.DataFrame:
    """A row for each suite and method. Within a suite, the most precise comes first."""
    of_reference = rows.loc[rows["method"] == reference, [*_CASE, "precision"]]
    rows = rows.merge(of_reference, "left", _CASE, suffixes=("", "_reference"))
    rows["difference"] = rows["precision"] - rows["precision_reference"]
    has_figure = rows["precision"].notna() | rows["chosen"].notna()
    rows = rows[has_figure | (rows["method"] == reference)]
    groups = rows.groupby(["suite", "method"], sort=False)
    table = groups[["precision", "auc", "f1", "chosen"]].agg(lambda v: v.mean(skipna=False))
    table.insert(0, "cases", groups.size())
    difference = groups["difference"]
    mean = difference.mean()
    margin = difference.sem() * stdtrit(np.maximum(difference.count() - 1, 1), 0.975)
    table = table.assign(seconds=groups["seconds"].median(), difference=mean)
    table = table.assign(low=mean - margin, high=mean + margin).reset_index()
    # By the paired difference, since a mean precision may be over other cases than its neighbour's.
    place = table["suite"].map({suite: place for place, suite in enumerate(VERSIONS)})
    order = np.lexsort((table["chosen"], -table["difference"].fillna(-np.inf), place))
    return table.take(order).reset_index(drop=True)
