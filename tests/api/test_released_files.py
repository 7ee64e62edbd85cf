"""Released versions wrote the files in released/. Never write them anew."""

import csv
import io
import pickle
from pathlib import Path

import pandas as pd
import pytest

from lagnet.cli import main
from lagnet.io import read_log, read_network

RELEASED = Path(__file__).parent / "released"
COMMANDS = {
    "log.csv": "simulate network.csv --beta 0.7 --f 1 --seed 1",
    "log-si.tsv": "simulate network.csv --model si --beta 0.4 --protocol as-listed --seed 2",
    "log-ltm.csv": "simulate network.csv --model ltm --theta 0.5 --seed 3 --raw",
    "edges.csv": "reconstruct log.csv --method TCN1 --edges 5",
}
ARCS = {
    ("Lee, Ann", "# 1"),
    ("NA", "Lee, Ann"),
    ("=1+1", "007"),
    ("=1+1", "NA"),
    ("007", "Lee, Ann"),
}


@pytest.mark.parametrize("name", ["log.csv", "log-si.tsv", "log-ltm.csv"])
def test_a_released_log_reads_back(name):
    lines = (RELEASED / name).read_text("utf-8").replace("'=", "=").splitlines()
    _, *rows = csv.reader(lines, delimiter="\t" if name.endswith(".tsv") else ",")
    found = read_log(RELEASED / name).to_frame().to_numpy().tolist()
    assert sorted(found) == sorted([node, item, int(time)] for node, item, time in rows)


@pytest.mark.parametrize("kind", ["csv", "tsv.gz", "graphml", "gexf"])
def test_released_edges_read_back_as_a_network(kind, caplog):
    back = {arc[::-1] for arc in ARCS} if kind in ("graphml", "gexf") else set()
    assert {*read_network(RELEASED / f"edges.{kind}").to_graph().edges} == ARCS | back
    assert not caplog.text


def test_a_released_list_of_bayes_reads_back_and_keeps_its_columns(tmp_path):
    released, fresh = RELEASED / "edges-bayes.csv", tmp_path / "edges.csv"
    arcs = ARCS - {("007", "Lee, Ann")} | {("007", "Zoë")}
    assert {*read_network(released).to_graph().edges} == arcs
    assert main(["reconstruct", str(RELEASED / "log.csv"), "--edges", "5", "-o", str(fresh)]) == 0
    assert pd.read_csv(fresh).dtypes.equals(pd.read_csv(released).dtypes)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_released_command_writes_the_same_file(name, tmp_path, monkeypatch):
    monkeypatch.chdir(RELEASED)
    assert main([*COMMANDS[name].split(), "-o", str(tmp_path / name)]) == 0
    assert (tmp_path / name).read_text("utf-8") == Path(name).read_text("utf-8")


def unpickled(name):
    return pickle.loads((RELEASED / name).read_bytes())


def test_a_released_fit_opens_with_its_edges_and_forecasts_as_they_were():
    fitted, started = unpickled("fit.pickle"), {"node": [0, 1], "item": "new", "time": [0, 1]}
    pd.testing.assert_frame_equal(fitted.edges(), pd.read_csv(RELEASED / "fit-edges.csv"))
    forecast = fitted.next_adopters(pd.DataFrame(started), top=3)
    released = pd.read_csv(RELEASED / "fit-next.csv")
    pd.testing.assert_frame_equal(forecast, released, atol=0.05)
    assert (fitted.tick, fitted.converged, len(fitted.likely_sources())) == (1, True, 160)
    assert (len(fitted.nodes), len(fitted.items)) == (14, 28) and "24 edges" in repr(fitted)


@pytest.mark.parametrize("name", ["fit", "fit-directed", "fit-second-form"])
def test_a_released_fit_can_be_pickled_again(name):
    fitted = unpickled(f"{name}.pickle")
    assert pickle.loads(pickle.dumps(fitted)).edges(80).equals(fitted.edges(80))
    assert pd.isna(fitted.log_likelihood) == (name != "fit-second-form")


def test_a_fit_of_the_second_form_opens_with_its_known_edges_hints_dates_and_arcs():
    fitted = unpickled("fit-second-form.pickle")
    tables = {"edges": fitted.edges(stability=True), "nodes": fitted.nodes, "hints": fitted.hints}
    for name, table in (tables | {"sources": fitted.likely_sources()}).items():
        written = pd.read_csv(io.StringIO(table.to_csv(index=False)))
        released = pd.read_csv(RELEASED / f"fit-second-form-{name}.csv")
        # The words for a direction have changed.
        pd.testing.assert_frame_equal(
            written.drop(columns="direction", errors="ignore"),
            released.drop(columns="direction", errors="ignore"),
        )
    assert tables["edges"]["direction"].mode().item() == "both"
    assert fitted.log_likelihood == pytest.approx(-668.18065) and fitted.shares["network"] > 0.99
    times = fitted.simulate(runs=2)["time"]
    assert str(times.dt.tz) == "Europe/Paris" and times.equals(times.dt.normalize())
    started = pd.DataFrame({"node": ["Ada"], "item": "new", "time": times.max()})
    assert fitted.next_adopters(started, top=1)["node"].item() in fitted.graph()["Ada"]
