import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lagnet
from lagnet import LagnetError, simulate


def test_a_seed_fixes_the_log_and_times_are_whole():
    log = simulate("karate", seed=3)
    assert list(log) == ["node", "item", "time"]
    assert log["time"].dtype == np.int64
    assert log.equals(simulate("KARATE", model="SIR", seed=3))
    assert not log.equals(simulate("karate", seed=4))


def test_the_seed_that_was_drawn_repeats_the_log(told):
    log = simulate("karate")
    assert log.equals(simulate("karate", seed=int(re.search(r"seed=(\d+)", told())[1])))


def test_beta_defaults_to_four_times_the_threshold():
    graph = nx.random_regular_graph(9, 40, seed=0)
    assert simulate(graph, seed=0).equals(simulate(graph, beta=4 / 8, seed=0))
    assert simulate(graph, beta_ratio=2, seed=0).equals(simulate(graph, beta=2 / 8, seed=0))


@pytest.mark.parametrize("graph", [nx.cycle_graph(6), nx.path_graph(2)])
def test_beta_is_capped_with_a_notice(graph, told):
    assert simulate(graph, f=1, seed=0).equals(simulate(graph, beta=1, f=1, seed=0))
    assert "capped at 1" in told()


def test_as_listed_keeps_the_arcs():
    arcs = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"]})
    assert len(simulate(arcs, beta=1, f=1, seed=0, protocol="as-listed")) == 3 + 2 + 1
    assert len(simulate(arcs, beta=1, f=1, seed=0)) == 3 * 3


def test_as_listed_takes_the_printed_threshold():
    listed = {"protocol": "as-listed", "seed": 0}
    assert simulate("karate", **listed).equals(simulate("karate", beta=4 * 0.1688, **listed))


def test_stated_starts_fifty_cascades():
    assert simulate("karate", protocol="stated", seed=0)["item"].nunique() == 50


def test_mu_and_theta_reach_the_model():
    star = nx.star_graph(4)
    assert len(simulate(star, beta=0.01, mu=0, f=1, seed=0)) == 25
    assert len(simulate(star, model="ltm", theta=0.25, f=1, seed=0)) == 25
    assert len(simulate(star, model="ltm", theta=0.26, f=1, seed=0)) == 5 + 4


@pytest.mark.parametrize("name", ["ba", "sw"])
def test_a_generated_network_can_be_its_own_truth(name):
    log = simulate(name, model="si", beta=1, f=0.02, seed=5)
    first = log[log["item"] == "0"].set_index("node")["time"]
    distances = nx.shortest_path_length(lagnet.load_network(name), first.idxmin())
    assert first.to_dict() == distances


def first_adopters(log):
    return log[log["time"] == 0].groupby("item", sort=False)["node"].agg(list).tolist()


@pytest.mark.parametrize("sources", [[3, 0, 3], "3, 0,3", np.array([3.0, 0, 3]), ("3", 0, 3)])
def test_each_named_source_starts_a_cascade(sources):
    log = simulate(nx.path_graph(4), beta=1, sources=sources, seed=0)
    assert first_adopters(log) == [["3"], ["0"], ["3"]]
    assert log["node"].tolist() == [*"321001233210"]


def test_under_stated_the_named_sources_start_together():
    log = simulate("karate", protocol="stated", sources=[34, 1, 34], seed=0)
    assert first_adopters(log) == [["1", "34"]] * 50


@pytest.mark.parametrize("node", [7, 2.0, (0, 1), "Lee, Ann"])
def test_one_source_needs_no_list(node):
    graph = nx.path_graph([7, 2.0, (0, 1), "Lee, Ann"])
    assert first_adopters(simulate(graph, sources=node, seed=0)) == [[str(node)]]


def test_spreading_against_the_arcs_is_pointed_out(caplog):
    arcs = nx.DiGraph(["ab", "ba", "bc"])
    simulate(arcs, beta=1, f=1, seed=0, protocol="as-listed")
    simulate(arcs.to_undirected().to_directed(), beta=1, f=1, seed=0)
    assert not caplog.text
    simulate(arcs, beta=1, f=1, seed=0)
    assert 'both ways over 1 one-way arc. protocol="as-listed"' in caplog.text


def test_an_empty_log_says_so(told):
    assert simulate("karate", f=0, seed=0).empty
    assert "empty" in told()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "ltm", "beta": 0.1}, "beta= does not apply"),
        ({"model": "ltm", "beta_ratio": 2}, "beta_ratio= does not apply"),
        ({"model": "si", "mu": 0.5}, "mu= does not apply"),
        ({"theta": 0.5}, "theta= does not apply"),
        ({"beta": 0.1, "beta_ratio": 2}, "give one of them"),
        ({"beta": 1.5}, "from 0 to 1"),
        ({"beta_ratio": float("nan")}, "above 0"),
        ({"f": -1}, "from 0 to 1"),
        ({"sources": [1, 35]}, "no node '35'"),
        ({"sources": []}, "at least one node"),
        ({"sources": [1], "f": 1}, "f= and sources="),
        ({"seed": -1}, "whole number"),
        ({"model": "seir"}, "sir, si, ltm"),
        ({"protocol": "listed"}, "as-listed"),
        ({"separator": ";"}, "separator= does not apply"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(LagnetError, match=message):
        simulate("karate", **options)
