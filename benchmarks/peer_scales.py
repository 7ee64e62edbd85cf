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
#: With more edges than this a run takes about a minute, so there is only one.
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


def _runs(netinf: NetInf, log: Log, truth: Network, age: float, widest: float) -> list[dict]:
    """The scale is halved for as long as the smallest does best."""

    def run(scale: float) -> dict:
        return {"scale": scale, **netinf.run(log, truth, scale)}

    if len(truth.source) > LARGE:
        return [run(age / DIVISORS[1])]
    runs = [run(scale) for scale in (widest, *(age / divisor for divisor in DIVISORS))]
    while runs[-1]["scale"] > age / MOST_DIVISOR:
        if any(each["precision"] > np.nan_to_num(runs[-1]["precision"], nan=1) for each in runs):
            break
        runs.append(run(runs[-1]["scale"] / 2))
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


def two_scales(netinf: NetInf, log: Log, truth: Network) -> pd.DataFrame:
    """For the simulated logs: NetInf's default, and a window.

    Under SIR the window is one step, the true lag. Ties stay, since they rule a transmission out.
    """
    window = median_age(log) / DIVISORS[1] if truth.directed else 0.01
    return _table({"ties": "kept", "scale": s, **netinf.run(log, truth, s)} for s in (1, window))
