import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lagnet
from lagnet import LagnetError, reconstruct
from lagnet.cli import main
from lagnet.inference import edges as inference

EVIDENCE = ["shared_items", "source_first", "target_first", "median_lag"]
METHODS = ["bayes", "TCOS1", "TJAC", "CN", "PA"]


def log_of(text):
    return pd.DataFrame(map(str.split, text.split(",")), columns=["node", "item", "time"])


def test_bayes_is_the_default_and_finds_the_club(karate_log):
    edges, club = reconstruct(karate_log), lagnet.load_network("karate")
    assert list(edges) == ["source", "target", "score", "probability", *EVIDENCE]
    assert 40 < len(edges) < 120
    assert np.mean(list(map(club.has_edge, edges["source"], edges["target"]))) > 0.7
    assert edges.notna().all(axis=None)


def test_evidence_worked_by_hand():
    log = log_of("z x 0, a x 2, z y 1, a y 7, a w 0, z w 3, a v 4, z v 4")
    assert reconstruct(log, method="cn").to_numpy().tolist() == [["z", "a", 4, 4, 2, 1, 2.5]]


def test_lags_between_dates_are_in_seconds():
    edges = reconstruct(log_of("a x 2024-01-01, b x 2024-01-03"), method="TCN", step="1d")
    assert edges[["score", "median_lag"]].to_numpy().tolist() == [[0.5, 2 * 86_400]]


@pytest.mark.parametrize(("method", "directed"), [*itertools.product(METHODS, [False, True])])
def test_a_shorter_list_is_a_prefix_of_a_longer_one(karate_log, method, directed):
    longer = reconstruct(karate_log, method=method, directed=directed, edges=90)
    assert longer["score"].is_monotonic_decreasing
    assert not longer.duplicated(["source", "target"]).any()
    for count in 1, 37:
        shorter = reconstruct(karate_log, method=method, directed=directed, edges=count)
        pd.testing.assert_frame_equal(shorter, longer.head(count))


@pytest.mark.parametrize("method", METHODS)
def test_the_source_tends_to_be_first_whatever_the_order_of_rows(karate_log, method):
    edges = reconstruct(karate_log, method=method)
    assert (edges["source_first"] >= edges["target_first"]).all()
    assert edges.equals(reconstruct(karate_log.sample(frac=1, random_state=0), method=method))


def test_a_metric_gives_both_arcs_with_the_usual_direction_first():
    arcs = reconstruct(log_of("b x 0, a x 1"), method="TCN1", directed=True)
    assert arcs.to_numpy().tolist() == [["b", "a", 1, 1, 1, 0, 1], ["a", "b", 1, 1, 0, 1, 1]]


@pytest.mark.parametrize("method", ["TCN1", "CN", "PA"])
def test_asking_for_too_many_returns_what_exists(method, told):
    assert len(reconstruct(log_of("a x 0, b x 1"), method=method, edges=10**30)) == 1
    assert "evidence for 1 edge, not the" in told()


@pytest.mark.parametrize(("nodes", "listed", "cut"), [(45, 990, 0), (46, 1000, 1), (600, 1200, 1)])
def test_a_metric_says_when_it_cut_its_list(nodes, listed, cut, told):
    log = pd.DataFrame({"node": range(nodes), "item": "x", "time": 0})
    assert len(reconstruct(log, method="CN")) == listed
    assert told().count("Kept the best") == cut


@pytest.mark.parametrize("method", ["bayes", "TCOS1"])
def test_simultaneous_adoptions_give_an_empty_table_and_a_warning(method, caplog):
    edges = reconstruct(log_of("a x 0, b x 0, c y 1"), method=method)
    assert edges.empty
    assert list(edges)[-4:] == EVIDENCE
    assert any(record.levelname == "WARNING" for record in caplog.records)


@pytest.mark.parametrize(("directed", "kind"), [(False, nx.Graph), (True, nx.DiGraph)])
def test_the_graph_holds_the_table(karate_log, directed, kind):
    options = {"method": "TCOS", "edges": 30, "directed": directed}
    graph = reconstruct(karate_log, as_graph=True, **options)
    assert type(graph) is kind
    assert graph.number_of_edges() == 30
    for row in reconstruct(karate_log, **options).to_dict("records"):
        ends = row.pop("source"), row.pop("target")
        if ends not in list(graph.edges):
            row.update(source_first=row["target_first"], target_first=row["source_first"])
        assert graph.edges[ends] == row


def test_a_list_too_long_for_memory_is_refused(karate_log, monkeypatch):
    monkeypatch.setattr(inference, "MOST_EDGES", 100)
    with pytest.raises(LagnetError, match=r"GB of memory.*at most 100"):
        reconstruct(karate_log, method="CN", edges=101)


def test_likely_sources_are_earlier_neighbours(karate_log):
    found, club = lagnet.likely_sources(karate_log), lagnet.load_network("karate")
    assert len(found) == len(karate_log)
    passed = found.dropna(subset="source")
    assert np.mean(list(map(club.has_edge, passed["source"], passed["node"]))) > 0.7


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"step": 2}, "step= does not apply to bayes"),
        ({"method": "cos", "step": 2}, "step= does not apply to COS"),
        ({"method": "tcos2"}, "Did you mean TCOS"),
        ({"method": "all"}, "one method"),
        ({"edges": 0}, "1 or more"),
        ({"edges": 2.5}, "whole number"),
    ],
)
def test_mistakes_are_named_before_the_log_is_read(options, message):
    with pytest.raises(LagnetError, match=message):
        reconstruct("missing.csv", **options)


def test_a_misspelt_option_is_a_type_error(karate_log):
    with pytest.raises(TypeError, match="'egdes'"):
        reconstruct(karate_log, egdes=3)


@pytest.mark.parametrize("kind", ["graph", "graphml", "gexf"])
def test_an_undirected_graph_says_of_each_end_how_often_it_was_first(karate_log, kind, tmp_path):
    graph = lagnet.reconstruct(karate_log, method="order", edges=60, as_graph=True)
    if kind != "graph":
        karate_log.to_csv(log := tmp_path / "log.csv", index=False)
        options = ["--method", "order", "--edges", "60", "-o", str(path := tmp_path / f"e.{kind}")]
        assert main(["reconstruct", str(log), *options]) == 0
        graph = getattr(nx, f"read_{kind}")(path)
    time = karate_log.pivot(index="item", columns="node", values="time")
    assert graph.number_of_edges() == 60
    for source, target, edge in graph.edges(data=True):
        assert edge["source_first"] == (time[source] < time[target]).sum()
        assert edge["target_first"] == (time[target] < time[source]).sum()
