"""Known edges, and hints."""

from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lagnet
from lagnet import LagnetError
from lagnet.simulation import scenarios

GRAPH = nx.powerlaw_cluster_graph(120, 3, 0.6, seed=0)
EDGES = nx.to_pandas_edgelist(GRAPH).sample(frac=1, random_state=0)
KNOWN, HIDDEN = EDGES[::2], EDGES[1::2]
PAIRS = pd.DataFrame(combinations(GRAPH, 2), columns=["source", "target"])


def pairs_of(table):
    return [frozenset(map(int, pair)) for pair in table[["source", "target"]].to_numpy()]


@pytest.fixture(scope="module")
def log():
    scenario = scenarios.Scenario(ratio=0.7, items=250, outside=12, activity=1)
    return scenarios.simulate(GRAPH, scenario, 0)[0]


@pytest.fixture(scope="module")
def with_known(log):
    return lagnet.reconstruct(log, known=KNOWN, edges=len(EDGES))


def test_known_edges_come_first_and_count_toward_the_number(log, with_known):
    assert with_known["known"].tolist() == [True] * len(KNOWN) + [False] * len(HIDDEN)
    assert set(pairs_of(with_known.query("known"))) == set(pairs_of(KNOWN))
    assert (with_known.query("known")["probability"] == 1).all()
    assert with_known["score"].is_monotonic_decreasing
    assert lagnet.reconstruct(log, known=KNOWN, edges=5).equals(with_known.head(5))
    assert "known" not in lagnet.reconstruct(log)


def test_in_a_thin_log_they_help_to_find_the_rest():
    graph = nx.watts_strogatz_graph(150, 8, 0.1, seed=0)
    log = scenarios.simulate(graph, scenarios.Scenario(ratio=0.7, items=30, outside=12), 0)[0]
    edges = nx.to_pandas_edgelist(graph).sample(frac=1, random_state=0)
    told, hidden = set(pairs_of(edges[::2])), set(pairs_of(edges[1::2]))

    def found(known):
        listed = pairs_of(lagnet.reconstruct(log, edges=len(edges), known=known))
        return len(
            hidden.intersection([pair for pair in listed if pair not in told][: len(hidden)])
        )

    assert found(edges[::2]) > 1.3 * found(None)


def test_they_may_be_any_network_that_is_read(log, with_known, tmp_path):
    graph = nx.from_pandas_edgelist(KNOWN)
    nx.write_graphml(graph, tmp_path / "known.graphml")
    KNOWN.set_axis(["b", "a"], axis=1).assign(c=0).to_csv(tmp_path / "known.csv", index=False)
    by_name = {"known": tmp_path / "known.csv", "known_options": {"source": "a", "target": "b"}}
    for options in {"known": graph}, {"known": tmp_path / "known.graphml"}, by_name:
        assert lagnet.reconstruct(log, edges=len(EDGES), **options).equals(with_known)


def test_an_edge_with_no_evidence_stays_and_a_known_arc_keeps_its_direction(karate_log):
    loner = pd.DataFrame({"node": ["x"], "item": "y", "time": 0})
    known = pd.DataFrame({"source": ["x"], "target": "1"})
    arcs = lagnet.fit(pd.concat([karate_log, loner]), known=known, directed=True).edges()
    assert arcs.query("known")[["source", "target"]].to_numpy().tolist() == [["x", "1"]]
    assert arcs["shared_items"][0] == 0 and "x" not in set(arcs["target"])


def test_ids_that_match_nothing_are_counted(karate_log, told):
    known = pd.DataFrame({"source": ["1", "1", "y"], "target": ["2", "x", "z"]})
    assert lagnet.reconstruct(karate_log, known=known)["known"].sum() == 1
    assert "match no node of the log: 3 of 5" in told() and "Left out 2 of 3 edges" in told()
    with pytest.raises(LagnetError, match="No edge of known= joins two nodes of the log"):
        lagnet.fit(karate_log, known=known[1:])


def test_the_check_holds_them_fixed_too(log):
    alone, helped = (lagnet.check(log, known=k).set_index("model")["gain"] for k in (None, EDGES))
    assert helped["network"] > alone["network"]


def test_all_edges_of_some_nodes_get_a_warning(log, told):
    lagnet.fit(log, known=KNOWN)
    assert "as after a survey" not in told()
    lagnet.fit(log, known=nx.Graph(GRAPH.subgraph(range(45))))
    assert "as after a survey" in told()


def test_a_telling_hint_gets_its_weight_and_noise_does_no_harm(log):
    rng, is_edge = np.random.default_rng(0), [GRAPH.has_edge(*pair) for pair in PAIRS.to_numpy()]
    # Normal numbers whose mean is 1 higher on edges add 1 to the log-odds for each unit.
    telling, noise = rng.normal(size=(2, len(PAIRS))) + np.array([is_edge, [0] * len(PAIRS)])
    fits = [lagnet.fit(log, hints=PAIRS.assign(x=values)) for values in (telling, noise)]
    (of_telling,), (of_noise,) = (fitted.hints.to_dict("records") for fitted in fits)
    assert 0 < of_telling["low"] < 1 < of_telling["high"] and of_noise["low"] < 0 < of_noise["high"]
    helped, noisy, alone = (
        len(set(pairs_of(fitted.edges(len(EDGES)))) & set(pairs_of(EDGES)))
        for fitted in (*fits, lagnet.fit(log))
    )
    assert helped > alone and noisy > 0.98 * alone


def test_every_form_of_a_hint_gives_one_weight_and_a_unit_only_scales_it(karate_log, tmp_path):
    nodes = sorted(set(karate_log["node"]))
    table = pd.DataFrame(combinations(nodes, 2), columns=["source", "target"])
    table["gap"] = (table["source"].astype(int) - table["target"].astype(int)).abs()
    graph, series = (
        nx.from_pandas_edgelist(table, edge_attr="gap"),
        table.set_index(["source", "target"])["gap"],
    )
    matrix = nx.to_pandas_adjacency(graph, weight="gap")
    matrix.to_csv(tmp_path / "gap.csv")
    expected = lagnet.fit(karate_log, hints=table).hints
    assert expected["hint"].tolist() == ["gap"]
    named = {"gap": matrix}, {"gap": series.to_dict()}
    for form in graph, series, [table], *named, tmp_path / "gap.csv":
        pd.testing.assert_frame_equal(lagnet.fit(karate_log, hints=form).hints, expected)
    in_tenths = lagnet.fit(karate_log, hints=table.eval("gap = gap * 10")).hints
    assert in_tenths["weight"].item() == pytest.approx(expected["weight"].item() / 10, rel=1e-3)


def test_a_table_of_only_the_near_pairs_gives_the_weight_of_the_whole_table(told):
    rng = np.random.default_rng(0)
    place, pairs = rng.uniform(0, 1000, (120, 2)), np.array(list(combinations(range(120), 2)))
    table = pd.DataFrame(pairs, columns=["source", "target"])
    table["km"] = np.linalg.norm(place[pairs[:, 0]] - place[pairs[:, 1]], axis=1)
    graph = nx.empty_graph(120)
    graph.add_edges_from(pairs[rng.random(len(pairs)) < np.exp(-table["km"] / 85)])
    log = scenarios.simulate(graph, scenarios.Scenario(items=150), 0)[0]
    (whole,), (near,) = (
        lagnet.fit(log, hints=hints).hints.to_dict("records")
        for hints in (table, table.query("km < 300"))
    )
    assert near["low"] < whole["weight"] < near["high"] < 0
    assert "count as unknown" in told()


TWO = pd.DataFrame({"source": ["1", "1"], "target": ["2", "3"]})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"known": 3}, "known= must be"),
        ({"known": "no-such-file.csv"}, "no-such-file.csv"),
        ({"known_options": {"source": "a"}}, "without known="),
        ({"known": TWO, "method": "TCOS1"}, "known="),
        ({"hints": TWO, "method": "order"}, "hints="),
        ({"stability": True, "method": "COS"}, "stability="),
        ({"hints": 3}, "hints= must be"),
        ({"hints": TWO.assign(x=[1, np.inf])}, "finite number"),
        ({"hints": TWO.assign(x=0)}, "the same for all pairs"),
        ({"hints": TWO.assign(target="2", x=[1, 2])}, "two values for '1' and '2'"),
        ({"hints": [TWO.assign(x=1)] * 2}, "Two hints are called 'x'"),
        ({"hints": TWO.assign(source="z")}, "No pair of hints="),
    ],
)
def test_a_bad_argument_is_named(karate_log, options, message):
    with pytest.raises(LagnetError, match=message):
        lagnet.reconstruct(karate_log, **options)
