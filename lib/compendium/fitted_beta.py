"""Was a printed row run at another β? Fit one on its three cosines, and test it on the rest.

A row has 24 numbers: 12 metrics, by precision (Table S3) and by AUC (Table S2). Tables here have
a column for each, labelled (measure, metric). *Curves* are one network's values by multiple of β_c.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from compendium.printed import CLOSE, COSINES

FITTED_ON = [("precision", metric) for metric in COSINES]
HELD_OUT = ["rest of S3", "S2"]
#: Multiples tried between two simulated ones, counting one end.
_STEPS = 8


def curves_of(sweep: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each network's simulated values, with a row for each multiple."""
    return {
        str(network): rows.pivot(index="beta_ratio", columns="metric", values=["precision", "auc"])
        for network, rows in sweep.groupby("network", sort=False)
    }


def interpolated(curves: pd.DataFrame) -> pd.DataFrame:
    """With rows between the simulated ones, on straight lines in log β."""
    log_ratios = np.log(curves.index.to_numpy(float))
    places = np.linspace(0, len(curves) - 1, _STEPS * (len(curves) - 1) + 1)
    fine = np.interp(places, np.arange(len(curves)), log_ratios)
    values = [np.interp(fine, log_ratios, curves[column]) for column in curves]
    return pd.DataFrame(np.transpose(values), np.exp(fine), curves.columns)


def fit(curves: pd.DataFrame, row: pd.Series) -> float:
    """The multiple with the least squared error on the precision of the three cosines."""
    return float(((curves[FITTED_ON] - row[FITTED_ON]) ** 2).sum(axis=1).idxmin())


def judge(errors: pd.DataFrame) -> pd.DataFrame:
    """For each row of errors: the worst cosine, the two held-out means, and the verdict.

    A row is explained if all three are within `CLOSE`.
    """
    off = errors.abs()
    found = pd.DataFrame(
        {
            "cosines": off[FITTED_ON].max(axis=1),
            "rest of S3": off["precision"].drop(columns=COSINES).mean(axis=1),
            "S2": off["auc"].mean(axis=1),
        }
    )
    return found.assign(explained=(found <= CLOSE).all(axis=1), worst=off.max(axis=1))
