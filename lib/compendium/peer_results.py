"""The records of `benchmarks/peers.py`, with bayes on the same logs beside them."""

import numpy as np
import pandas as pd

from compendium.gains import where
from compendium.trial_checks import read_checked
from compendium.words import LEVEL, count_of, listed
from compendium.world_trials import SEED

#: NetInf runs on one network in each world.
WORLD_NETWORK = "physicians"


def best_runs(runs: pd.DataFrame, kind: str) -> pd.DataFrame:
    """NetInf's most precise run on each log of a kind. Where all timed out, it has no precision."""
    runs, name = where(runs, kind=kind), "world" if kind == "world" else "log"
    best = runs.sort_values("precision", ascending=False, kind="stable").drop_duplicates(name)
    return best.set_index(name).loc[runs[name].unique()]


def beside_bayes(runs: pd.DataFrame, kind: str) -> pd.DataFrame:
    """The precision of bayes and of NetInf's best run, on the "real" logs or in each "world"."""
    if kind == "real":
        own = read_checked("overview").set_index("log")
    else:
        own = where(read_checked("worlds"), network=WORLD_NETWORK, seed=SEED).set_index("world")
    best = best_runs(runs, kind)
    columns = {"bayes": own["precision"], "NetInf": best["precision"]}
    return pd.DataFrame(columns | {"order baseline": own["baseline"]}).loc[best.index]


def standing(precision: pd.DataFrame, peer: str, noun: str = "log") -> str:
    """Where bayes is above a peer, and by name where it is not.

    >>> standing(pd.DataFrame({"bayes": [0.9, 0.5], "X": [0.8, 0.6]}, index=["a", "b"]), "X")
    '`bayes` is above X on 1 of 2 logs. **X wins** on `b` (0.600 against 0.500).'
    """
    lead = (precision["bayes"] - precision[peer]).dropna()
    wins = [
        f"`{name}` ({row[peer]:.3f} against {row['bayes']:.3f})"
        for name, row in precision.loc[lead.index[lead < -LEVEL]].iterrows()
    ]
    level = [f"`{name}`" for name in lead.index[lead.abs() <= LEVEL]]
    unfinished = [f"`{name}`" for name in precision.index if name not in lead]
    sentences = {
        f"`bayes` is above {peer} on {count_of((lead > LEVEL).sum(), len(lead), noun)}.": True,
        f"**{peer} wins** on {listed(wins)}.": wins,
        f"They are level on {listed(level)}.": level,
        f"No run of {peer} finished on {listed(unfinished)}.": unfinished,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def last_doubling(traces: pd.DataFrame) -> pd.Series:
    """The precision that graph-tool gained in the second half of each run, by interpolation."""

    def gain(trace: pd.DataFrame) -> float:
        seconds, precision = trace["seconds"].to_numpy(), trace["precision"].to_numpy()
        return precision[-1] - np.interp(seconds[-1] / 2, seconds, precision)

    return traces.groupby("network", sort=False).apply(gain)
