from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagnet import Fit
from lagnet.api.kept import Kept
from lagnet.bayes import Options, check, fit, fitting
from lagnet.bayes.answers.forest import likely_forest
from lagnet.bayes.answers.prediction import next_adopters
from lagnet.bayes.data import budget, preparing
from lagnet.bayes.forecasts.simulating import simulate
from lagnet.catalogue import load_log, load_network
from lagnet.core.log import Log, with_text_ids
from lagnet.core.network import Network
from lagnet.evaluation.accuracy import accuracy_of_ranking, is_edge
from lagnet.evaluation.tally import accuracy_of_metrics
from lagnet.io import read_log
from lagnet.similarity.metrics import METRICS
from lagnet.simulation.generators import barabasi_albert, small_world
from lagnet.simulation.protocols import draw_sources
from lagnet.simulation.spreading import Process, epidemic_threshold, spread
from lagnet.support.messages import LagnetError
from literal_model import from_rows


def simulated(network, process, protocol="single-source"):
    rng = np.random.default_rng(1)
    sources = draw_sources(len(network.nodes), protocol, 0.5, rng=rng)
    return spread(network, process, sources, rng=rng)


def precision(found, truth):
    return accuracy_of_ranking(found.ranking, truth).precision


def is_thin(found):
    return any("too thin" in warning for warning in found.warnings)


@pytest.fixture(scope="module")
def world():
    network = small_world(200, rng=np.random.default_rng(0))
    log = simulated(network, Process("sir", 0.4))
    return network, log, fit(log)


@pytest.fixture(scope="module")
def delayed():
    """A directed network in continuous time, with delays near 5, and each adoption's source."""
    rng = np.random.default_rng(0)
    graph = nx.gnm_random_graph(80, 240, seed=0, directed=True)
    rows, sources = [], {}
    for item in range(300):
        used = nx.DiGraph()
        used.add_nodes_from(graph)
        passing = (arc for arc in graph.edges if rng.random() < 0.45)
        used.add_weighted_edges_from((*arc, rng.gamma(9, 5 / 9)) for arc in passing)
        delays, paths = nx.single_source_dijkstra(used, int(rng.integers(80)))
        start = rng.uniform(0, 500)
        rows += [(node, item, start + delay) for node, delay in delays.items()]
        sources |= {(str(n), str(item)): str(path[-2]) for n, path in paths.items() if path[1:]}
    log = from_rows(rows)
    return (
        Network.from_graph(graph).on_nodes(log.nodes),
        log,
        fit(log, Options(directed=True)),
        sources,
    )


def test_it_finds_the_network_its_size_and_the_rate(world):
    network, _, found = world
    assert precision(found, network) > 0.95
    assert found.chosen_edges == pytest.approx(len(network.source), rel=0.05)
    assert len(found.ranking.source) > 3 * found.chosen_edges
    assert found.discrete and found.converged and not found.warnings
    hazard = found.kernel.set_index(["lag_from", "lag_to"])["hazard"]
    assert -np.expm1(-hazard[0, 1]) == pytest.approx(0.4, abs=0.02)
    assert hazard.drop((0, 1)).max() < 0.005
    assert found.shares["network"] > 0.98 and sum(found.shares.values()) == pytest.approx(1)
    assert found.nodes["degree"].to_numpy() == pytest.approx(network.in_degrees, abs=1.5)


@pytest.mark.parametrize(
    ("process", "protocol", "gain"),
    [
        (Process("sir", 0.2), "single-source", 1.3),
        (Process("sir", 0.1, mu=0.3), "single-source", 1.5),
        (Process("si", 0.2), "single-source", 1.5),
        (Process("ltm"), "single-source", 1.5),
        (Process("sir", 0.2), "stated", 1.0),
    ],
)
def test_it_beats_every_metric_whatever_the_process(process, protocol, gain):
    network = barabasi_albert(200, rng=np.random.default_rng(0))
    log = simulated(network, process, protocol)
    metrics = accuracy_of_metrics(log, network, list(METRICS.values()), auc=False)
    assert precision(fit(log), network) > gain * max(found.precision for found in metrics.values())


def test_probabilities_are_calibrated():
    network = barabasi_albert(300, rng=np.random.default_rng(0))
    found = fit(simulated(network, Process("sir", 0.15)))
    true, tenth = is_edge(found.ranking, network), (found.probability * 9.999).astype(int)
    gaps = np.bincount(tenth, found.probability - true)
    assert np.abs(gaps[1:]).sum() / np.count_nonzero(tenth) < 0.05


def test_it_finds_arcs_and_a_delayed_kernel_in_continuous_time(delayed):
    network, _, found, _ = delayed
    assert precision(found, network) > 0.95
    assert not found.discrete
    peak = found.kernel.loc[found.kernel["hazard"].idxmax()]
    assert peak["lag_from"] < 6 and peak["lag_to"] > 4


def test_likely_sources_are_right_about_as_often_as_they_say(delayed):
    _, log, found, sources = delayed
    table = Fit(Kept(replace(found, log=with_text_ids(log)), {})).likely_sources()
    assert table[["node", "item"]].equals(log.to_frame()[["node", "item"]])
    true = pd.Series([sources.get(key) for key in zip(table["node"], table["item"], strict=True)])
    assert table["source"][true.isna()].isna().all()
    right = (table["source"] == true)[true.notna()]
    assert right.mean() > 0.85
    assert table["probability"][true.notna()].mean() == pytest.approx(right.mean(), abs=0.03)


@pytest.mark.parametrize(("unit", "origin"), [(3600, 0), (0.001, 0), (0.1, 1999.7), (86400, 1.7e9)])
def test_the_unit_and_origin_of_time_change_nothing(world, delayed, unit, origin):
    for log, directed in ((world[1], False), (delayed[1], True)):
        rows = log.to_frame()
        one = fit(read_log(rows), Options(directed))
        other = fit(read_log(rows.assign(time=rows["time"] * unit + origin)), Options(directed))
        assert (other.chosen_edges, other.discrete) == (one.chosen_edges, one.discrete)
        assert other.probability == pytest.approx(one.probability, abs=1e-4)
        assert (other.ranking.source == one.ranking.source)[:200].all() and (
            other.ranking.target == one.ranking.target
        )[:200].all()
        scaled = one.kernel * [unit, unit, 1 / unit]
        pd.testing.assert_frame_equal(other.kernel, scaled, rtol=1e-3, atol=0)


def test_months_count_as_equal_steps(world):
    rows = world[1].to_frame()
    months = np.datetime64("2001-01") + rows["time"].to_numpy().astype(int)
    found = fit(read_log(rows.assign(time=months.astype("datetime64[s]"))))
    assert found.discrete
    assert np.array_equal(found.ranking.score, fit(read_log(rows)).ranking.score)


def test_threads_change_nothing(world, monkeypatch):
    monkeypatch.setattr(budget, "_BLOCK_ROWS", 300)
    one, other = fit(world[1]), fit(world[1], Options(threads=3))
    assert all(map(np.array_equal, one.ranking, other.ranking))
    assert precision(one, world[0]) > 0.95


def test_a_network_shows_through_many_adoptions_from_outside(world):
    network, log, _ = world
    rng, rows = np.random.default_rng(0), log.to_frame()
    outside = {name: rng.choice(rows[name].unique(), len(rows) // 2) for name in rows}
    mixed = read_log(pd.concat([rows, pd.DataFrame(outside)]))
    assert precision(fit(mixed), network.on_nodes(mixed.nodes)) > 0.6


def test_a_tiny_log_ranks_the_repeated_pair_first_and_says_that_it_is_thin():
    log = from_rows(
        [(node, item, item + lag) for item in range(4) for node, lag in (("a", 0), ("b", 1))]
        + [("c", 0, 5), ("d", 2, 9)]
    )
    found = fit(log)
    assert [*log.nodes[[found.ranking.source[0], found.ranking.target[0]]]] == ["a", "b"]
    assert is_thin(found)


def test_catchy_items_are_told_from_dull_ones():
    network, rng = small_world(100, rng=np.random.default_rng(0)), np.random.default_rng(0)
    sources = list(rng.integers(100, size=(150, 1)))
    logs = (spread(network, Process("sir", beta), sources, rng=rng) for beta in (0.25, 0.7))
    dull, catchy = (log.to_frame() for log in logs)
    log = read_log(pd.concat([dull, catchy.assign(item="catchy " + catchy["item"].astype(str))]))
    by_kind = fit(log).items["catchiness"].groupby(pd.Index(log.items).str.startswith("c")).median()
    assert by_kind[True] > 2 * by_kind[False]


def test_an_empty_log_gives_nothing(world):
    assert (
        len(fit(spread(world[0], Process("ltm"), [], rng=np.random.default_rng(0))).ranking.source)
        == 0
    )


times = st.sampled_from([0, 1, 2, 3, 50, 1e-7, 0.37, 1e12])
rows = st.dictionaries(st.tuples(st.integers(0, 6), st.integers(0, 4)), times, max_size=25)


@pytest.mark.filterwarnings("error")
@given(rows, st.booleans())
def test_any_small_log_gives_a_sound_result(adoptions, directed):
    adoptions = {(0, 0): 0, (1, 0): 1} | adoptions
    log = from_rows([(*key, time) for key, time in adoptions.items()])
    found = fit(log, Options(directed))
    assert np.isfinite(found.ranking.score).all() and np.isfinite(found.kernel.to_numpy()).all()
    assert (np.diff(found.ranking.score) <= 0).all()
    assert (
        found.ranking.source != found.ranking.target
        if directed
        else found.ranking.source < found.ranking.target
    ).all()
    assert len(set(zip(found.ranking.source, found.ranking.target, strict=True))) == len(
        found.ranking.source
    )
    assert pd.Series(likely_forest(found.log, found.sources).probability).between(0, 1).all()
    assert sum(found.shares.values()) == pytest.approx(1)
    forecast = next_adopters(found, log, len(log.nodes))
    assert forecast.groupby("item")["probability"].sum().to_numpy() == pytest.approx(1)
    for started in None, log:
        drawn = simulate(found, started, 2, 0)
        assert len({*zip(drawn.run, drawn.item, drawn.node, strict=True)}) == len(drawn.run)
        assert (drawn.lag >= 0).all()
    assert check(found).verdict == "too little"


def test_it_says_when_it_has_not_converged(world, monkeypatch):
    monkeypatch.setattr(fitting, "_CONVERGED", 0.0)
    found = fit(world[1])
    assert not found.converged
    assert "not converged" in found.warnings[0]


def huge_items(n_items, size):
    labels, start = np.arange(size).astype(str).astype(object), np.arange(n_items + 1) * size
    node = np.tile(np.arange(size, dtype=np.int32), n_items)
    return Log(labels, labels[:n_items], start, node, node.astype(float))


def test_it_refuses_what_it_cannot_do_before_any_work(monkeypatch):
    monkeypatch.delattr(preparing, "renumbered")
    with pytest.raises(LagnetError, match=r"e\+10 pairs.*100,000 adopters.*TCOS1"):
        fit(huge_items(3, 100_000))
    with pytest.raises(LagnetError, match=r"about 87 GB.*TCOS1"):
        fit(replace(huge_items(1, 5), node=np.broadcast_to(np.int32(0), 10**8)))


def test_a_sample_of_the_items_is_enough_to_find_the_candidates(world, monkeypatch):
    for name in ("_FIRST_VISITS", "_USUAL_VISITS"):
        monkeypatch.setattr(budget, name, 1e4)
    monkeypatch.setattr(budget, "_SCREENED_PER_NODE", 5)
    network, log, _ = world
    assert log.sizes[budget.Budget(log).items(0)].sum() < len(log.node) / 2
    assert precision(fit(log), network) > 0.93


@pytest.mark.parametrize(("name", "least"), [("jazz", 0.78), ("netsci", 0.98), ("chicago", 0.95)])
def test_precision_on_real_networks(data_folder, name, least):
    network = load_network(name).undirected()
    log = simulated(network, Process("sir", 4 * epidemic_threshold(network.in_degrees)))
    assert precision(fit(log), network) > least


def test_precision_on_the_kronecker_benchmark(data_folder):
    log, network = load_log("kronecker"), load_network("kronecker")
    nodes = np.array([*log.nodes, *sorted(set(network.nodes) - set(log.nodes))], dtype=object)
    assert precision(fit(log, Options(directed=True)), network.on_nodes(nodes)) > 0.85


def test_the_treaties_give_borders_and_no_warning(data_folder):
    log = load_log("treaties")
    found = fit(log)
    assert precision(found, load_network("treaties").on_nodes(log.nodes).undirected()) > 0.3
    assert not found.warnings


def test_nodes_that_start_items_together_are_not_taken_for_fast_neighbours():
    log = simulated(
        small_world(60, 10, rng=np.random.default_rng(0)), Process("sir", 0.2), "stated"
    )
    learner = fitting.learn(log, Options(), lambda done: None).leader
    pace = learner.transmission.pace.value.reshape(len(log.nodes), -1)
    assert np.ptp(pace[:, 0]) == 0 < np.ptp(pace[:, 1])
