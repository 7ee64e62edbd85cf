"""`Fit.simulate`, and what `next_adopters` may name."""

import io
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lagnet
from lagnet import LagnetError
from lagnet.bayes.forecasts import simulating
from lagnet.simulation import scenarios

GRAPH = nx.powerlaw_cluster_graph(150, 2, 0.3, seed=0)
STARTED = pd.DataFrame({"node": [1, 2, 34], "item": ["a", "a", "b"], "time": [3, 4, 7]})


@pytest.fixture(scope="module")
def log(karate_log):
    return karate_log.astype(int)


@pytest.fixture(scope="module")
def fitted(log):
    return lagnet.fit(log)


def test_every_run_continues_the_started_rows(fitted):
    runs = fitted.simulate(STARTED, runs=20)
    assert list(runs) == ["run", "node", "item", "time"]
    assert runs.drop(columns="run").dtypes.equals(STARTED.dtypes)
    assert runs.merge(STARTED).groupby("run").size().to_dict() == dict.fromkeys(range(20), 3)
    assert not runs.duplicated(["run", "node", "item"]).any()
    new = runs.merge(STARTED, how="left", indicator=True).query("_merge == 'left_only'")
    assert len(new) > 50 and (new["time"] >= 7).all()


def test_a_seed_gives_the_same_logs_after_pickling_too(fitted):
    runs = fitted.simulate(runs=3, seed=5)
    assert pickle.loads(pickle.dumps(fitted)).simulate(runs=3, seed=5).equals(runs)
    assert not fitted.simulate(runs=3, seed=6).equals(runs)


def test_new_logs_are_like_the_fitted_one_and_show_its_network(log, fitted):
    runs = fitted.simulate(runs=30)
    assert runs["item"].nunique() == log["item"].nunique()
    assert len(runs) / 30 == pytest.approx(len(log), rel=0.15)
    assert runs["time"].between(0, log["time"].max()).all()
    one = runs.assign(item=runs["run"] * 100 + runs["item"]).query("run < 4")
    assert lagnet.evaluate(one, fitted.graph(), method="bayes")["precision"].item() > 0.85


def test_an_item_goes_further_from_a_hub_than_from_a_leaf(fitted):
    starts = pd.DataFrame({"node": [34, 12], "item": ["hub", "leaf"], "time": 0})
    size = fitted.simulate(starts, runs=200).groupby("item").size() / 200
    assert size["hub"] > 1.3 * size["leaf"]


@pytest.mark.parametrize("kind", ["clean", "virality", "outside", "taste"])
def test_intervals_of_the_final_size_hold_and_the_median_is_no_worse_than_the_usual_size(kind):
    scenario = scenarios.replace(scenarios.WITH_NETWORK[kind], items=900)
    rows = scenarios.simulate(GRAPH, scenario, 0)[0].sort_values("time")
    size = rows.groupby("item").size()
    size, is_new = size[size >= 3], rows["item"] >= 400
    started = rows[is_new & rows["item"].isin(size.index)].groupby("item").head(3)
    runs = lagnet.fit(rows[~is_new]).simulate(started, now="last", runs=100)
    sizes = runs.groupby(["item", "run"]).size().unstack()
    low, median, high = sizes.quantile([0.1, 0.5, 0.9], axis=1).to_numpy()
    true, usual = size[sizes.index], size[size.index < 400].median()
    assert 0.7 < true.between(low, high).mean() < 0.93
    assert np.abs(np.log(median / true)).mean() < np.abs(np.log(usual / true)).mean()


FORMS = {
    "years": lambda steps: steps + 1990,
    "fractions": lambda steps: steps * 0.1 + 0.3,
    "Unix milliseconds": lambda steps: steps * 60_000 + 1_700_000_000_123,
    "days": lambda steps: pd.Timestamp("2024-02-20") + pd.to_timedelta(steps, "D"),
    "hours in a zone": lambda steps: (
        pd.Timestamp("2024-03-31", tz="Europe/Paris") + pd.to_timedelta(steps, "h")
    ),
    "days across a change of the clocks": lambda steps: (
        pd.Timestamp("2024-03-22") + pd.to_timedelta(steps, "D")
    ).dt.tz_localize("Europe/Paris"),
    "durations": lambda steps: pd.to_timedelta(steps + 2, "min"),
    "months": lambda steps: steps.map(lambda n: pd.Timestamp(2001 + n // 12, n % 12 + 1, 1)),
}


@pytest.mark.parametrize("form", FORMS)
def test_times_come_back_as_the_user_has_them(log, form):
    def written(rows):
        return rows.assign(time=FORMS[form](rows["time"]))

    log = log.assign(time=log["time"] + log["item"])
    fitted, plain = lagnet.fit(written(log)), lagnet.fit(log)
    for started in STARTED, None:
        runs = fitted.simulate(None if started is None else written(started), runs=5)
        expected = written(plain.simulate(started, runs=5))
        assert runs["time"].dtype.kind == expected["time"].dtype.kind
        assert getattr(runs["time"].dtype, "tz", 0) == getattr(expected["time"].dtype, "tz", 0)
        pd.testing.assert_frame_equal(runs, expected.astype({"time": runs["time"].dtype}))
    assert len(fitted.simulate(written(STARTED), runs=5).merge(written(STARTED))) == 15


def test_dates_that_were_text_come_back_as_dates(log):
    days = FORMS["days"](log["time"]).dt.strftime("%d %B %Y")
    fitted = lagnet.fit(io.StringIO(log.assign(time=days).to_csv(index=False)))
    runs = fitted.simulate(io.StringIO("node,item,time\n1,x,2030-05-01\n"), runs=5)
    assert runs["time"].min() == pd.Timestamp("2030-05-01") < runs["time"].max()
    assert runs["time"].dt.normalize().equals(runs["time"])


def test_times_that_were_text_keep_their_offset_and_now_is_read_in_it(log):
    fitted = lagnet.fit(log.assign(time=FORMS["hours in a zone"](log["time"])))
    started = "node,item,time\n1,x,2030-05-01T10:00+05:30\n"
    runs = fitted.simulate(io.StringIO(started), now="2030-05-01 11:00", runs=20)
    assert list(map(str, sorted(set(runs["time"]))[:2])) == [
        "2030-05-01 10:00:00+05:30",
        "2030-05-01 11:00:00+05:30",
    ]


def test_an_export_is_complete_up_to_its_latest_time_for_all_items():
    rows = scenarios.simulate(GRAPH, scenarios.Scenario(items=600), 0)[0]
    past, new = rows[rows["item"] < 400], rows[rows["item"] >= 400]
    age = new["time"] - new.groupby("item")["time"].transform("min")
    new = new.assign(time=2100 + 0.3 * (new["item"] - 400) + age)
    started, fitted = new[new["time"] <= 2160], lagnet.fit(past)
    further = {
        now: len(fitted.simulate(started, now=now, runs=30)) / 30 - len(started)
        for now in (None, 2160, "2200", "last")
    }
    true = len(new) - len(started)
    assert true / 2 < further[None] < 2 * true and true / 2 < further[2160] < 2 * true
    assert further["2200"] < true / 4 and further["last"] > 2 * further[None]


def test_whole_started_times_do_not_round_those_of_a_continuous_log():
    rows = scenarios.simulate(GRAPH, scenarios.Scenario(items=100), 0)[0]
    started = pd.DataFrame({"node": [rows["node"].mode()[0]], "item": "x", "time": 0})
    assert (lagnet.fit(rows).simulate(started)["time"] % 1 > 0).any()


def test_a_stranger_keeps_its_row_and_passes_nothing_on(fitted, told):
    runs = fitted.simulate(pd.DataFrame({"node": [777], "item": "x", "time": 0}), runs=50)
    assert (runs["node"] == 777).sum() == 50 and runs.groupby("run").size().median() == 1
    assert "1 of 1, such as '777'" in told()


def test_an_item_of_the_fitted_log_is_noticed_and_none_of_its_adopters_is_predicted(
    log, fitted, told
):
    sizes = log.groupby("item").size()
    rows = log[log["item"] == sizes[sizes.between(10, 30)].index[0]]
    named = fitted.next_adopters(rows.nsmallest(1, "time"), top=34)
    assert set(named["node"]) == set(log["node"]) - set(rows["node"])
    assert named["probability"].sum() == pytest.approx(1)
    fitted.simulate(rows.nsmallest(1, "time"), runs=1)
    assert "more adopters in the fitted log: 1 of 1" in told()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"runs": 0}, "runs="),
        ({"runs": 2.5}, "runs="),
        ({"seed": -1}, "seed= must be"),
        ({"seed": "x"}, "seed= must be"),
        ({"node": "user"}, "no started items"),
        ({"now": 3}, "no started items"),
        ({"started": STARTED, "now": 6}, "rows after now="),
        ({"started": STARTED, "now": "soon"}, "now= must be"),
        ({"started": STARTED, "now": "2020-01-01"}, "now= must be"),
        ({"started": STARTED, "now": np.nan}, "now= must be"),
        ({"started": STARTED, "now": [7, 8]}, "now= must be"),
        ({"started": STARTED.assign(time=pd.Timestamp("2020"))}, "have dates"),
    ],
)
def test_a_bad_argument_is_named(fitted, options, message):
    with pytest.raises(LagnetError, match=message):
        fitted.simulate(**options)


def test_too_many_rows_are_refused_early(fitted, monkeypatch):
    monkeypatch.setattr(simulating, "MOST_ROWS", 100_000)
    with pytest.raises(LagnetError, match="Ask for fewer with runs="):
        fitted.simulate(runs=10**6)


@pytest.mark.parametrize("name", ["fit", "fit-directed"])
def test_a_released_fit_answers_the_newer_questions_with_no_new_fit(name):
    fitted = pickle.loads((Path(__file__).parent / "released" / f"{name}.pickle").read_bytes())
    rows = len(sources := fitted.likely_sources())
    assert len(fitted.simulate(runs=20)) / 20 == pytest.approx(rows, rel=0.3)
    assert fitted.nodes["adopted"].sum() == rows > fitted.nodes["caused"].sum() > rows / 2
    assert (sources["source"].isna() == (sources["depth"] == 0)).all() and fitted.hints.empty


def test_nodes_that_have_left_are_neither_predicted_nor_simulated():
    rows = scenarios.simulate(GRAPH, scenarios.Scenario(items=800), 0)[0]
    fitted = lagnet.fit(rows[(rows["node"] % 3 > 0) | (rows["time"] < 1000)])
    nodes = [node for node in GRAPH if node % 3]
    started = pd.DataFrame({"node": nodes, "item": np.add(nodes, 1000), "time": 2100})
    assert (fitted.next_adopters(started, top=3)["node"] % 3 == 0).mean() < 0.02
    late, early = (fitted.simulate(started.assign(time=time), runs=10) for time in (2100, 500))
    assert (late["node"] % 3 == 0).mean() < 0.02 < 0.05 < (early["node"] % 3 == 0).mean()
