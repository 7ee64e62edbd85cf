"""Search for the time scale, and the treatment of ties, that suit NetInf best on a log.

The search looks at the true network, which favours NetInf.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
from peer_programs import NetInf

from lagnet.core.log import Log
from lagnet.core.network import Network

#: NetInf ignores a lag of more than about 147 scales, so a scale far below the true delay acts as
#: a window. These divide the median age of an item when it is adopted.
DIVISORS, MOST_DIVISOR = (64, 128, 256), 2**14
#: The search for a wide scale ends at this multiple of that age.
MOST_MULTIPLE = 16
#: At this scale NetInf sees only lags of one step.
ONE_STEP_WINDOW = 0.01
#: With more edges than this a run takes about a minute, so ties get only one treatment.
LARGE = 10_000


def median_age(log: Log) -> float:
    age = log.time - np.repeat(log.time[log.start[:-1]], log.sizes)
    return float(np.median(age[age > 0]))


def with_ties_broken(log: Log) -> Log | None:
    """Tied adoptions in a random order, and all others in their own. None if none are tied."""
    item = np.repeat(np.arange(len(log.items)), log.sizes)
    gaps = np.diff(log.time)[np.diff(item) == 0]
    if gaps.all():
        return None
    time = log.time + gaps[gaps > 0].min() * np.random.default_rng(0).random(len(log.time))
    order = np.lexsort((time, item))
    return replace(log, node=log.node[order], time=time[order])


def _table(runs: Iterable[dict]) -> pd.DataFrame:
    rows = pd.DataFrame(runs)
    return rows.assign(timed_out=rows["precision"].isna())


def _runs(netinf: NetInf, log: Log, truth: Network, age: float, *known: float) -> list[dict]:
    """The range of scales grows at an end for as long as that end does best."""

    def run(scale: float) -> dict:
        return {"scale": scale, **netinf.run(log, truth, scale)}

    def beaten(end: dict) -> bool:
        return any(each["precision"] > np.nan_to_num(end["precision"], nan=1) for each in runs)

    scales = {*known, *(age / divisor for divisor in DIVISORS)}
    runs = [run(scale) for scale in sorted(scales, reverse=True)]
    while runs[-1]["scale"] > age / MOST_DIVISOR and not beaten(runs[-1]):
        runs.append(run(runs[-1]["scale"] / 2))
    while runs[0]["scale"] < age * MOST_MULTIPLE and not beaten(runs[0]):
        runs.insert(0, run(runs[0]["scale"] * 4))
    return runs


def search_scales(
    netinf: NetInf, log: Log, truth: Network, delay: float | None = None
) -> pd.DataFrame:
    """A row for each run. `delay` is the typical delay along an edge, where that is known.

    NetInf draws no edge between tied adoptions. So it also runs with the ties broken, and on a
    large network only so.
    """
    age, versions = median_age(log), {"kept": log}
    if untied := with_ties_broken(log):
        versions = ({} if len(truth.source) > LARGE else versions) | {"broken": untied}
    return _table(
        {"ties": ties, **run}
        for ties, version in versions.items()
        for run in _runs(netinf, version, truth, age, delay or age / 4)
    )


def search_sir_scales(netinf: NetInf, log: Log, truth: Network) -> pd.DataFrame:
    """For an SIR log in whole steps. Ties stay, since they rule a transmission out."""
    runs = _runs(netinf, log, truth, median_age(log), 1, ONE_STEP_WINDOW)
    return _table({"ties": "kept", **run} for run in runs)
