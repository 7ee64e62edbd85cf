import io
from datetime import timedelta

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from lagnet.core.network import Network
from lagnet.core.steps import describe_span, resolve_step
from lagnet.io import read_log
from lagnet.similarity.metrics import METRICS
from lagnet.similarity.ranking import best_pairs
from lagnet.simulation.protocols import draw_sources
from lagnet.simulation.spreading import Process, spread
from lagnet.support.messages import LagnetError

DAY = 86_400


def one_item(times):
    return read_log(pd.DataFrame({"node": range(len(times)), "item": "x", "time": times}))


PLAIN = one_item([0, 1, 3])
DATED = one_item(["2024-01-01", "2024-01-02", "2024-01-04"])


@pytest.mark.parametrize(
    ("step", "seconds"),
    [
        ("6h", 21_600),
        ("2 days", 2 * DAY),
        ("90s", 90),
        ("1h 30min", 5400),
        ("1.5D", 1.5 * DAY),
        ("250ms", 0.25),
        ("week", 7 * DAY),
        ("1mo", 31 * DAY),
        ("1e2", 100),
        (30, 30),
        (timedelta(hours=1), 3600),
        (pd.Timedelta("2min"), 120),
        (np.timedelta64(3, "m"), 180),
    ],
)
def test_given_steps(step, seconds):
    assert resolve_step(DATED, step) == seconds


@pytest.mark.parametrize(
    "step", [0, -1, "nan", "inf", "0h", "-1h", "", "soon", "1M", "3 h x", "1h30"]
)
def test_bad_steps(step):
    with pytest.raises(LagnetError, match="step="):
        resolve_step(DATED, step)


def test_a_duration_needs_a_unit_of_time():
    with pytest.raises(LagnetError, match=r"plain numbers.\n.*time_unit="):
        resolve_step(PLAIN, "6h")


def test_a_bare_number_is_in_the_unit_of_the_file(caplog):
    caplog.set_level("INFO")
    milliseconds = one_item([1_700_000_000_000, 1_700_000_060_000])
    assert resolve_step(milliseconds, 60_000) == resolve_step(milliseconds, "1min") == 60
    assert "taken as 1 minute" in caplog.text
    assert resolve_step(PLAIN, "0.5") == 0.5


@pytest.mark.parametrize(
    ("log", "span", "words"),
    [
        (DATED, 21_600, "6 hours"),
        (DATED, DAY, "1 day"),
        (DATED, 400 * DAY, "400 days"),
        (DATED, 0.0015, "1.5 milliseconds"),
        (DATED, 0, "0 seconds"),
        (PLAIN, 0.25 + 1e-12, "0.25"),
        (PLAIN, 86_400, "86400"),
    ],
)
def test_describe_span(log, span, words):
    assert describe_span(log, span) == words


@pytest.mark.parametrize(
    "process",
    [Process("sir", 0.5), Process("sir", 0.05, mu=0.1), Process("si", 0.002), Process("ltm", 0)],
)
def test_simulated_logs_get_one(process):
    network, rng = Network.from_graph(nx.karate_club_graph()), np.random.default_rng(1)
    log = spread(network, process, draw_sources(34, "single-source", 0.5, rng=rng), rng=rng)
    assert resolve_step(log, None) == 1


@pytest.mark.parametrize(("frequency", "days"), [("D", 1), ("W", 7), ("MS", 31), ("YS", 366)])
def test_calendar_grids(frequency, days, caplog):
    caplog.set_level("INFO")
    dates = pd.date_range("2020-01-01", periods=20, freq=frequency).delete([5, 9, 10])
    assert resolve_step(one_item(dates), None) == days * DAY
    assert f"The step is {days} day" in caplog.text


def test_the_resolution_of_the_clock_is_not_the_step():
    waits = np.r_[1, np.random.default_rng(0).integers(1000, 2000, 99)]
    assert 1800 < resolve_step(one_item(waits.cumsum()), None) < 2000


def test_no_lags_at_all(caplog):
    assert resolve_step(one_item([4, 4]), None) == 1
    assert "every lag is 0" in caplog.text


def test_a_crowded_item_shortens_the_step():
    rng = np.random.default_rng(0)
    item = np.r_[np.zeros(6000, int), np.arange(3000) // 2 + 1]
    frame = pd.DataFrame({"node": range(9000), "item": item, "time": rng.random(9000)})
    step = resolve_step(read_log(frame), None)
    crowd = np.sort(frame["time"][:6000])
    assert 10**6 < (np.searchsorted(crowd, crowd + step) - np.arange(6000)).sum() < 10**7


CHANGES = {
    "seconds": lambda time: time * 3600,
    "thousandths": lambda time: time * 0.001,
    "thirds": lambda time: time / 3,
    "origin": lambda time: time + 1e9,
    "tenths far from zero": lambda time: time * 0.1 + 1e9,
    "nanoseconds": lambda time: (time * 1000).round().astype(int) * 10**6 + 17 * 10**17 + 1,
    "dates": lambda time: (
        pd.Timestamp("2024-01-01") + pd.to_timedelta((time * 1000).round(), "min")
    ),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
@pytest.mark.parametrize("decimals", [0, 1, 3])
def test_unit_and_origin_do_not_change_the_ranking(change, decimals):
    rng = np.random.default_rng(decimals)
    columns = {"node": rng.integers(40, size=600), "item": rng.integers(60, size=600)}
    frame = pd.DataFrame(columns).assign(time=rng.exponential(9, 600).round(decimals))
    logs = read_log(frame), read_log(io.StringIO(frame.assign(time=change(frame["time"])).to_csv()))
    for metric in ("TCOS", "TCN1"):
        before, after = (
            best_pairs(log, METRICS[metric], 200, step=resolve_step(log, None)) for log in logs
        )
        np.testing.assert_array_equal(before, after)
