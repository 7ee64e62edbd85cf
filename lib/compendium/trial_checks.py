"""Read the record of a trial only once its sample, recomputed, agrees with it."""

import pandas as pd

from compendium import learning_records as records
from compendium.checking import FIT_SLACK, stop_if_stale
from compendium.gains import where
from compendium.trials import TRIALS, Case

#: Counts of pairs, and how far another processor's rounding may move them.
_COUNTS, _PAIRS_SLACK = ("chosen", "hits", "claimed", "pairs", "expected", "true"), 3


def keys_of(name: str, case: Case) -> list[str]:
    """The columns that match a case's rows to the record's. An empty one would match nothing."""
    return [*(column for column, value in case.items() if value is not None), *TRIALS[name].on]


def stop_if_different(name: str, case: Case, fresh: pd.DataFrame) -> None:
    """Compare one case of a trial with its record."""
    held, on = where(records.read(name), **case), keys_of(name, case)
    what = f"the trial `{name}` on {case[on[0]]}"
    if name == "pairs":  # rounding can swap near ties, and change which unlikely pairs are listed
        held, fresh = (rows[[*on, "probability"]].head(100) for rows in (held, fresh))
    counts = fresh.columns.intersection(_COUNTS)
    stop_if_stale(held, fresh[[*on, *counts]], on=on, what=what, within=_PAIRS_SLACK)
    slack = 1e-9 if name == "steps" else FIT_SLACK  # the metrics involve no fit
    stop_if_stale(held, fresh.drop(columns=counts), on=on, what=what, within=slack)


def check_sample(name: str) -> None:
    trial = TRIALS[name]
    stop_if_different(name, trial.sample, trial.run(trial.sample))


def read_checked(name: str) -> pd.DataFrame:
    check_sample(name)
    return read_without_sample(name)


def read_without_sample(name: str) -> pd.DataFrame:
    rows = records.read(name)
    return rows.drop(where(rows, **TRIALS[name].sample).index)
