"""Forecasts for new items."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from lagnet.bayes import fit
from lagnet.bayes.answers.prediction import _first_to_adopt, next_adopters
from lagnet.bayes.data.timeline import Clock, on_ticks
from lagnet.bayes.held_out.chances import chances_in_turn
from lagnet.io import read_log
from lagnet.simulation import scenarios
from literal_model import N_NODES, at_lag, log_of, small_model

GRAPH = nx.powerlaw_cluster_graph(120, 3, 0.3, seed=0)


@pytest.fixture(scope="module")
def model():
    return small_model([0.05, 0.05, 0.02, 0.005])


def hazards(model, adopted, now):
    """Of every node, given the adopters' ticks."""
    outside, crowd, group, network = model.kernels
    found = np.zeros(N_NODES)
    for j in set(range(N_NODES)) - set(adopted):
        plain = at_lag(outside, model.bounds, now) / N_NODES * (now <= model.bounds[-1])
        for i, then in adopted.items():
            if now - then <= model.bounds[-1]:
                plain += at_lag(crowd, model.bounds, now - then) / N_NODES
                in_group = model.inverse_size[j] * (model.group[i] == model.group[j])
                plain += in_group * at_lag(group, model.bounds, now - then)
                starts = then == 0 and [*adopted.values()].count(0) == 1 and now > 0
                found[j] += (
                    (model.lead if starts else 1)
                    * model.weight[i, j]
                    * at_lag(network, model.bounds, now - then)
                )
        found[j] += model.activity[j] * plain
    return found


def test_each_adopters_chance_is_its_share_of_the_hazard(model):
    log = log_of({0: 0, 1: 0, 2: 1, 3: 4, 4: 9}, {5: 0, 3: 2, 0: 2})
    timeline, exact = on_ticks(log)[0], []
    rows = list(zip(timeline.item, timeline.node, timeline.tick, strict=True))
    for item, node, now in rows:
        others = {i: then for c, i, then in rows if c == item and i != node and then <= now}
        each = hazards(model, others, now)
        exact.append(each[node] / each.sum() if others else 1)
    assert chances_in_turn(model.parameters, timeline) == pytest.approx(exact)


def test_next_adopters_match_competing_risks_tick_by_tick(model):
    adopted = {3: 0, 0: 2, 1: 3}
    exact, alive = np.zeros(N_NODES), 1.0
    for now in range(3, 16):
        each = hazards(model, adopted, now) / (2 if now == 3 else 1)
        exact += alive * -np.expm1(-each.sum()) * each / each.sum()
        alive *= np.exp(-each.sum())
    node, tick = np.array(list(adopted.items())).T
    learned = model.parameters
    outward = sparse.csr_array((learned.weight, learned.target, learned.first))
    found = _first_to_adopt(learned, outward, node, tick, ~np.isin(range(N_NODES), node))
    assert found == pytest.approx(exact / exact.sum(), 0.01)


@pytest.mark.parametrize(
    ("times", "ticks"),
    [
        (np.arange(6) * 0.4, [0, 0, 1, 1, 2, 2]),
        (np.arange(6) * 0.1 + [0, 0, 0, 0, 0, 0.1], [0, 0, 0, 0, 0, 1]),
        (np.arange(4) * 1.4, [0, 1, 3, 4]),
        (np.arange(30) * 1.019, range(30)),  # as months of 31 days are
    ],
)
def test_a_new_item_keeps_its_ages_on_a_fitted_clock(times, ticks):
    log = log_of({0: 0, 1: 0.3}, dict(enumerate(times)))
    assert on_ticks(log, Clock(1.0, True))[0].tick.tolist() == [0, 0, *ticks]


def test_forecasts_come_true_about_as_often_as_they_say():
    rows = scenarios.simulate(GRAPH, scenarios.Scenario(items=1200), 0)[0]
    log, new = read_log(rows[rows["item"] < 400]), rows[rows["item"] >= 400]
    new = new[new.groupby("item")["node"].transform("size") > 3]
    started, turn = read_log(new.groupby("item").head(3)), new.groupby("item").nth(3)
    best = next_adopters(fit(log), started, 3)
    came = turn.astype(str).set_index("item")["node"][started.items[best["item"]]]
    right = came.to_numpy() == log.nodes[best["node"]]
    assert right.mean() > 5 / len(GRAPH)
    assert best["probability"].mean() == pytest.approx(right.mean(), abs=0.03)
