import io
from pathlib import Path

import networkx as nx
import pandas as pd
import pyarrow as pa
import pytest

import lagnet
from lagnet.catalogue import NETWORKS
from lagnet.cli import main

RECORD = Path(__file__).parents[2] / "data" / "results"
QUICK = {"method": "CN", "realizations": 2, "workers": 1}
RING = {"source": [*"abcd"], "target": [*"bcda"], "name": [*"wxyz"]}


@pytest.mark.parametrize("library", ["pandas", "pyarrow", "polars"])
def test_a_bare_table_is_one_network(library):
    table = pa.table(RING) if library == "pyarrow" else pytest.importorskip(library).DataFrame(RING)
    found = lagnet.study(table, **QUICK)
    assert found["network"].tolist() == ["graph"]
    assert found.equals(lagnet.study([pd.DataFrame(RING)], **QUICK))


def test_a_series_is_several_values():
    assert lagnet.study("karate", f=pd.Series([0.2, 1]), **QUICK)["f"].tolist() == [0.2, 1]


@pytest.mark.parametrize(("protocol", "times"), [("single-source", 1), ("as-listed", 0)])
def test_ignoring_the_arcs_of_a_digraph_is_mentioned(protocol, times, caplog):
    lagnet.study(nx.cycle_graph(5, nx.DiGraph), protocol=protocol, beta=0.5, **QUICK)
    assert caplog.text.count("both ways over 5 one-way arcs") == times


@pytest.mark.parametrize(("networks", "first"), [("all", []), (["jazz", "ALL"], ["jazz"])])
def test_all_stands_for_each_network_of_the_catalogue_once(networks, first, caplog):
    results = lagnet.study(networks, method="CN", auc=False, recorded=RECORD)
    assert results["network"].tolist() == list(dict.fromkeys([*first, *NETWORKS]))
    assert "Read 40 of 40 settings" in caplog.text


def test_the_command_takes_all(capsys):
    assert main(["study", "all", "--method", "CN", "--no-auc", "--recorded", str(RECORD)]) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["network"].tolist() == [*NETWORKS]


def test_a_file_named_all_comes_first(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(RING).to_csv("all", index=False)
    assert lagnet.study("all", **QUICK)["network"].tolist() == ["all"]


def test_all_means_the_catalogue_even_beside_a_file_named_like_a_network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(RING).to_csv("karate", index=False)
    results = lagnet.study("all", method="CN", auc=False, recorded=RECORD)
    assert results["network"].tolist() == [*NETWORKS]
