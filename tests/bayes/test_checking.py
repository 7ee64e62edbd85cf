"""The check on held-out items."""

from dataclasses import replace
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lagnet
from lagnet import bayes
from lagnet.bayes.answers.checking import _verdict
from lagnet.bayes.data.timeline import on_ticks
from lagnet.bayes.held_out import gains
from lagnet.bayes.held_out.shuffling import with_shuffled_times
from lagnet.bayes.runs import starts
from lagnet.io import read_log
from lagnet.simulation import scenarios, unlinked
from literal_model import from_rows, log_of

GRAPH = nx.powerlaw_cluster_graph(120, 3, 0.3, seed=0)


def check(log):
    return bayes.check(bayes.fit(log))


def log_in(world, items=200):
    return read_log(scenarios.simulate(GRAPH, replace(world, items=items), 0)[0])


@pytest.mark.parametrize("kind", ["clean", "outside", "taste", "coarse"])
def test_real_edges_predict_new_items(kind):
    found = check(log_in(scenarios.WITH_NETWORK[kind]))
    assert found.table.set_index("model")["low"]["network"] > 0
    assert found.table.set_index("model")["low"]["timing"] > 0
    assert found.verdict == "edges"


@pytest.mark.parametrize("kind", ["coarse", "very-coarse"])
def test_edges_that_show_only_in_ties_pass_the_check(kind):
    log = read_log(scenarios.simulate(nx.karate_club_graph(), scenarios.WITH_NETWORK[kind], 1)[0])
    assert check(log).verdict == "edges"


@pytest.mark.parametrize(
    ("kind", "verdict"), [("none", "crowd"), ("none-taste", "groups"), ("none-news", "groups")]
)
def test_without_a_network_the_edges_add_nothing(kind, verdict):
    assert check(log_in(scenarios.NO_NETWORK[kind])).verdict == verdict


def test_edges_that_only_mend_the_groups_do_not_pass():
    world = replace(scenarios.NO_NETWORK["none-taste"], groups=16, activity=1.3, delay=0.7)
    log = read_log(scenarios.simulate(nx.cycle_graph(419), world, 114)[0])
    fitted = bayes.fit(log)
    assert bayes.check(fitted).verdict != "edges" and fitted.chosen_edges < 0.05 * 419


@pytest.mark.parametrize("lateness", [0, 0.7])
def test_edges_between_similar_nodes_predict_who_but_not_when_and_none_is_chosen(lateness, caplog):
    fitted = lagnet.fit(unlinked.smooth_taste(2, nodes=150, items=300, lateness=lateness))
    found = bayes.check(fitted._model)
    table = found.table.set_index("model")
    assert table["low"]["network"] > 0.1 and abs(table["gain"]["timing"]) < 0.03
    assert found.verdict == "similarity"
    assert f"{np.exp(table['gain']['network']):.2f} times" in found.sentence
    assert fitted.edges().empty and "may only join similar nodes" in caplog.text
    assert fitted.shares["network"] == fitted.nodes["caused"].sum() == 0
    assert (
        fitted.shares.sum() == pytest.approx(1) and fitted.likely_sources()["source"].isna().all()
    )
    listed = fitted.edges(100)
    assert listed["shared_items"].median() > 5 and listed["probability"].max() < 0.4


@pytest.mark.parametrize("seed", range(4))
def test_a_few_items_that_half_of_the_nodes_start_still_show_their_spreading(seed):
    graph = nx.les_miserables_graph()
    edges = lagnet.reconstruct(lagnet.simulate(graph, protocol="stated", beta=0.3, seed=seed))
    true = [graph.has_edge(*pair) for pair in edges[["source", "target"]].values]
    assert len(true) > len(graph) and np.mean(true) > 0.5


def test_shuffling_keeps_the_times_the_adopters_and_who_is_early():
    rng = np.random.default_rng(0)
    orders = ([0, *rng.permutation(range(1, 8)), 8] for _ in range(200))
    timeline = on_ticks(log_of(*({n: t for t, n in enumerate(order)} for order in orders)))[0]
    dealt = with_shuffled_times(timeline, timeline, rng)
    before, after = (each.node.reshape(200, 9) for each in (timeline, dealt))
    assert (np.sort(after) == np.sort(before)).all() and (dealt.starter == after[:, 0]).all()
    assert (after == before)[:, [0, -1]].all()
    assert (after == before)[:, 1:-1].mean() == pytest.approx(1 / 7, abs=0.03)


@pytest.mark.parametrize(
    ("groups", "network", "timing", "chosen", "verdict"),
    [
        (0, 0.4, (0.3, 0.2, 0.4), 100, "edges"),
        (0, 0.4, (0.3, 0.2, 0.4), 0, "too little"),
        (0, 0.01, (0.01, 0.005, 0.02), 100, "too little"),
        (0, -0.3, (0.3, 0.2, 0.4), 100, "too little"),
        (0, 0.4, (0.0, -0.01, 0.01), 0, "similarity"),
        (0, 0.4, (0.004, 0.001, 0.007), 0, "similarity"),
        (0, 0.4, (0.2, -0.1, 0.5), 100, "too little"),
        (0.3, 0, (0.3, 0.2, 0.4), 1, "groups"),
        (0, 0, (0.3, 0.2, 0.4), 1, "crowd"),
    ],
)
def test_the_verdict_needs_both_gains_and_some_edges(groups, network, timing, chosen, verdict):
    sure = (gains.Gain(gain, gain - 0.005, gain + 0.005) for gain in (groups, network))
    fit = SimpleNamespace(basis="hazards", chosen_edges=chosen, has_next_to_no_edges=chosen < 5)
    assert _verdict(gains.Gains(50, *sure, gains.Gain(*timing)), fit) == verdict


def test_copies_of_items_do_not_pass_for_edges(caplog):
    rows = scenarios.simulate(GRAPH, replace(scenarios.ALONE, outside=8, items=200), 0)[0]
    found = lagnet.check(pd.concat([rows, rows.assign(item=rows["item"] + 200)]))
    assert found.attrs["verdict"] == "crowd" and "repeat another" in caplog.text


@pytest.mark.parametrize("seed", [0, 1])
def test_a_history_that_is_stamped_with_the_day_of_joining_is_no_network(seed):
    rng = np.random.default_rng(seed)
    joined, start = rng.uniform(-600, 1500, 120), rng.uniform(0, 2000, 300)
    item, node = np.nonzero(rng.random((300, 120)) < 0.15)
    time = np.maximum(start[item] + rng.exponential(1, len(item)), joined[node])
    assert check(from_rows({"node": node, "item": item, "time": time})).verdict != "edges"


@pytest.mark.parametrize("n_items", [1, 2, 6])
def test_a_few_items_are_too_little_to_tell(n_items):
    found = check(from_rows([(node, item, node) for item in range(n_items) for node in range(3)]))
    assert found.verdict == "too little" and found.table["low"].isna().all()


def test_nothing_of_a_held_out_item_reaches_the_fit(monkeypatch):
    rows = log_in(scenarios.Scenario(tick=1), 40).to_frame()
    held = list(rows["item"].unique()[::4])
    kept = rows[~rows["item"].isin(held)]
    # The held-out items get other adopters, new nodes, and times that extend the log at both ends.
    other = [(node, item, time) for item in held for node, time in [("new", -50), ("7", 9999.5)]]
    other = pd.concat([pd.DataFrame(other, columns=rows.columns), kept]).sort_values("item")
    seen, learn = [], starts.learn

    def watched(log, *rest):
        seen.append((log, found := learn(log, *rest)))
        return found

    monkeypatch.setattr(starts, "learn", watched)
    for log in read_log(rows.sort_values("item")), read_log(other):
        gains.score_fold(log, np.isin(log.items, held), bayes.Options(), lambda amount: None)
    (one, first), (two, second) = seen
    assert set(one.items) == set(kept["item"]) and list(one.nodes) == list(two.nodes)
    assert np.array_equal(first.leader.log_odds, second.leader.log_odds)


def test_each_item_is_held_out_once_in_five_fits():
    log = log_in(scenarios.Scenario())
    folds = gains.folds(log)
    assert len(folds) == 5
    assert np.array_equal(np.sum(folds, axis=0), log.sizes > 1)


def test_the_interval_covers_the_true_gain_95_times_in_100():
    rng, covered = np.random.default_rng(0), 0
    for _ in range(1000):
        count = rng.integers(1, 30, 80)
        _, low, high = gains.Gain.of(count * rng.normal(0.3, 0.5, 80), count)
        covered += low < 0.3 < high
    assert covered == pytest.approx(950, abs=20)
