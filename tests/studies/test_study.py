import gc

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lagnet
from lagnet.cli import main
from lagnet.core.log import Log
from lagnet.studies import runner
from lagnet.studies.networks import catalogue_network
from lagnet.studies.realization import LogSource, realize_metrics
from lagnet.studies.setting import Setting

pytestmark = pytest.mark.usefixtures("computed")


def test_rows_hold_the_statistics_of_the_realizations():
    source = LogSource(Setting("karate"), catalogue_network("karate", "single-source"))
    outcomes = [realize_metrics(source, number, auc=True) for number in range(6)]
    row = lagnet.study("karate", realizations=6).set_index("metric").loc["TJAC1"]
    for place, measure in enumerate(("precision", "auc")):
        own, power, static = (
            [outcome.accuracy[name][place] for outcome in outcomes]
            for name in ("TJAC1", "TJAC", "JAC")
        )
        expected = {"": np.mean(own), "_sd": np.std(own, ddof=1), "_first": own[0]}
        expected |= {
            "_cov_power": np.cov(own, power)[0, 1],
            "_cov_static": np.cov(own, static)[0, 1],
        }
        for part, value in expected.items():
            assert row[measure + part] == pytest.approx(value, rel=1e-5)
    assert row["beta"] == pytest.approx(4 * 156 / (1212 - 156), rel=1e-5)


def test_order_other_settings_and_workers_change_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "_BATCH_SECONDS", 0)
    alone = lagnet.study("karate", realizations=5, workers=1)
    monkeypatch.setenv("LAGNET_CACHE", str(tmp_path / "other"))
    crowd = lagnet.study(["sw", "karate"], model=["si", "sir"], realizations=5, workers=3)
    pd.testing.assert_frame_equal(crowd.tail(24).reset_index(drop=True), alone)


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"f": 0.3},
        {"beta_ratio": 2},
        {"beta": 0.2},
        {"mu": 0.5},
        {"protocol": "stated"},
    ],
    ids=str,
)
def test_each_setting_changes_the_result(change):
    usual, changed = (lagnet.study("karate", realizations=2, **given) for given in ({}, change))
    assert not np.allclose(usual["precision"], changed["precision"])


@pytest.mark.parametrize("beta", [0.02, 0.9], ids=["sparse", "dense"])
def test_a_log_is_freed_without_waiting_for_the_garbage_collector(beta):
    def logs_alive():
        return sum(type(thing) is Log for thing in gc.get_objects())

    source = LogSource(Setting("ba", beta=beta), None)
    realize_metrics(source, 0, auc=True)  # compiling leaves cycles of its own
    gc.collect()
    gc.disable()
    try:
        before = logs_alive()
        realize_metrics(source, 1, auc=True)
        assert logs_alive() == before
    finally:
        gc.enable()


def test_beta_is_capped_and_marked():
    found = lagnet.study("karate", beta_ratio=[1, 100], method="cn", realizations=1)
    assert found["capped"].tolist() == [False, True]
    assert found["beta"].iloc[1] == 1


def test_a_longer_run_computes_only_the_new_batches(computed, monkeypatch):
    monkeypatch.setattr(runner, "_BATCH_SECONDS", 0)
    lagnet.study("karate", realizations=2)
    lagnet.study("karate", realizations=3)
    assert sorted(computed) == [0, 1, 2]


def test_two_networks_of_one_name_are_kept_apart(tmp_path):
    path, found = tmp_path / "mine.csv", []
    for graph in (nx.path_graph(12), nx.wheel_graph(12)):
        nx.to_pandas_edgelist(graph).to_csv(path, index=False)
        found.append(lagnet.study(path, beta=0.5, realizations=2))
    assert not found[0].equals(found[1])
    both = lagnet.study([nx.path_graph(9), nx.wheel_graph(9)], method="CN", realizations=1)
    assert both["network"].is_unique


def test_names_take_any_case_and_numbers_any_type():
    typed = lagnet.study("Karate", model="SIR", method="cn", f=np.float32(0.5), realizations=2)
    pd.testing.assert_frame_equal(typed, lagnet.study("karate", method="CN", realizations=2))


def test_the_command_does_not_overwrite_its_network(tmp_path, capsys):
    (path := tmp_path / "mine.csv").write_text(edges := "source,target\na,b\nb,c\n")
    assert main(["study", str(path), "-o", str(path)]) == 2
    assert "is an input" in capsys.readouterr().err
    assert path.read_text() == edges


def test_bayes_is_scored_on_the_same_logs():
    with_bayes = lagnet.study("karate", method="all", realizations=2)
    pd.testing.assert_frame_equal(with_bayes.head(24), lagnet.study("karate", realizations=2))
    assert with_bayes["metric"].iloc[-1] == "bayes"
    assert with_bayes["precision"].iloc[-1] > 0.5


def test_adding_a_method_computes_only_that_method(computed):
    lagnet.study("karate", realizations=2)
    lagnet.study("karate", method="CN,order", realizations=2)
    assert computed == [0, 1, 0, 1]


def test_a_damaged_result_is_computed_again(tmp_path):
    usual = lagnet.study("karate", realizations=1)
    (kept,) = (tmp_path / "cache").rglob("output.pkl")
    kept.write_text("damaged")
    pd.testing.assert_frame_equal(lagnet.study("karate", realizations=1), usual)


def test_a_cache_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    with pytest.raises(lagnet.LagnetError, match="Set LAGNET_CACHE"):
        lagnet.study("karate", realizations=1)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"networks": "karat"}, "Did you mean karate"),
        ({"networks": []}, "at least one network"),
        ({"networks": nx.empty_graph(3)}, "no edge"),
        ({"method": "TCOS2"}, "Unknown method"),
        ({"realizations": 0}, "realizations must"),
        ({"f": 2}, "f must"),
        ({"beta": 0.1, "beta_ratio": 2}, "not both"),
        ({"model": "ltm", "beta": 0.1}, "applies only"),
        ({"workers": 0}, "at least 1"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "its own workers"),
    ],
)
def test_mistakes_are_named(given, cause):
    with pytest.raises(lagnet.LagnetError, match=cause):
        lagnet.study(**{"networks": "karate"} | given)
