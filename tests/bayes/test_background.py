"""The background's causes, against their literal definitions."""

from functools import partial

import networkx as nx
import numpy as np
import pytest

import literal_model as literal
from lagnet.bayes.data.timeline import on_ticks
from lagnet.bayes.model import habits
from lagnet.bayes.model.background import Background
from lagnet.bayes.model.causes import Cause, Pools
from lagnet.bayes.model.groups import _RESOLUTION, _nearness_in_order, find_groups
from lagnet.bayes.model.rhythm import find_rhythm
from lagnet.bayes.model.shrinkage import Multipliers
from literal_model import from_rows, random_log

N_NODES = 7


@pytest.fixture(params=[range(4), [0, 1, 2, 7, 19, 40]], ids=["ties", "long lags"])
def tiny(request):
    timeline, _ = on_ticks(random_log(0, N_NODES, 10, request.param))
    rng, causes = np.random.default_rng(0), {}
    for name, n_groups in ("outside", 1), ("crowd", 1), ("group", 3):
        pools = Pools.of(timeline, np.arange(N_NODES) % n_groups, peers=name != "outside")
        appeal = Multipliers(rng.lognormal(size=len(pools.inverse_size)), 1.0)
        causes[name] = Cause(pools, rng.random(len(timeline.bounds) - 1) / 10, appeal)
    activity = Multipliers(rng.lognormal(size=N_NODES), 1.0)
    return timeline, Background(causes, {}, activity, timeline.node)


def log_likelihood(timeline, background):
    return literal.log_likelihood(
        timeline, partial(literal.background_hazard, background, timeline)
    )


def test_the_hazard_at_each_adoption(tiny):
    timeline, background = tiny
    exact = {
        tuple(trial[:2]): literal.background_hazard(background, timeline, *trial)
        for *trial, adopts in literal.trials(timeline)
        if adopts
    }
    rows = zip(timeline.item, timeline.node, strict=True)
    assert background.hazard == pytest.approx([exact.get(row, 0) for row in rows])


@pytest.mark.parametrize("name", ["outside", "crowd", "group"])
def test_the_exposure_of_each_node(tiny, name):
    timeline, background = tiny
    hits = background.hazard_of(name) * (1 + background.unexplained())
    cause, found = background.causes[name].refit(hits, background.activity.value)
    exact = np.zeros(N_NODES)
    for *trial, _ in literal.trials(timeline):
        exact[trial[1]] += literal.cause_hazard(name, cause, timeline, *trial)
    assert found == pytest.approx(exact)


def test_em_climbs_to_where_no_kernel_can_gain(tiny):
    timeline, start = tiny
    fitted = start.fitted_alone(300)
    best = log_likelihood(timeline, fitted)
    assert best > log_likelihood(timeline, start) + 5
    assert fitted.log_likelihood() == pytest.approx(best, abs=0.05)
    for factor in (0.9, 1.1):
        assert log_likelihood(timeline, fitted.scaled(factor)) < best


@pytest.mark.parametrize("shape", [1.0, 10.0])
def test_the_spread_of_multipliers_is_recovered(shape):
    rng = np.random.default_rng(0)
    true, exposure = rng.gamma(shape, 1 / shape, 4000), rng.uniform(1, 20, 4000)
    found, mean = Multipliers.equal(4000, 3.0).refit(rng.poisson(true * exposure), exposure, 1, 30)
    assert (found.shape, mean) == pytest.approx((shape, 1), rel=0.12)


def test_a_habit_compares_other_adoptions_with_the_time_at_risk():
    timeline, _ = on_ticks(random_log(1, 6, 40, range(30)))
    quantile, risk = timeline.tick * 30, habits._nelson_aalen(timeline, np.ones(6))
    ratios = np.ones((len(quantile), len(habits._HALF_WIDTHS)), np.float32)
    habits._density_ratios(timeline, quantile, risk, ratios, 0)
    for place, row in enumerate(timeline.row_by_node):
        own = timeline.node == timeline.node[row]
        adopts_at = np.full(len(timeline.horizon), np.inf)
        adopts_at[timeline.item[own]] = timeline.tick[own]
        at_risk = risk * (timeline.tick <= adopts_at[timeline.item])
        others = own & (timeline.tick > 0) & (np.arange(len(quantile)) != row)
        near = np.abs(quantile - quantile[row]) <= np.array(habits._HALF_WIDTHS)[:, None]
        exact = near[:, others].mean(axis=1) / np.maximum(near @ at_risk / at_risk.sum(), 1e-12)
        assert ratios[place] == pytest.approx(exact if timeline.tick[row] else 1, rel=1e-5)


def test_planted_groups_are_found_as_well_as_by_networkx():
    rng, rows = np.random.default_rng(0), [("loner", 0, 0.5)]
    for item in range(200):
        adopters = {*(item % 6 * 15 + rng.choice(15, 8)), *rng.choice(90, 2)}
        rows += [(str(node), item, rng.random()) for node in adopters]
    log = from_rows(rows)
    timeline, _ = on_ticks(log)
    group = find_groups(timeline)
    found = [set(np.flatnonzero(group == number)) for number in set(group)]
    planted = [{str(node) for node in range(low, low + 15)} for low in range(0, 90, 15)]
    assert {frozenset(log.nodes[list(g)]) for g in found} == {
        *map(frozenset, [*planted, {"loner"}])
    }
    graph = nx.from_scipy_sparse_array(_nearness_in_order(timeline))
    quality = partial(nx.community.modularity, graph, resolution=_RESOLUTION)
    theirs = nx.community.louvain_communities(graph, resolution=_RESOLUTION, seed=0)
    assert quality(found) > quality(theirs) - 0.01


def test_a_rhythm_is_found_only_where_nodes_keep_hours():
    rng = np.random.default_rng(0)
    node, item = np.nonzero(rng.random((40, 300)) < 0.3)
    day = rng.uniform(0, 200, 300).astype(int)[item] + rng.integers(3, size=len(node))

    def rhythm_of(hour):
        log = from_rows({"node": node, "item": item, "time": 7.3 * (day + hour)})
        return find_rhythm(on_ticks(log)[0]), log.nodes.astype(int)

    assert rhythm_of(rng.random(len(node)))[0] is None
    rhythm, ids = rhythm_of(node % 2 / 2 + rng.random(len(node)) / 3)
    shifts = rhythm.of_groups(ids % 2)
    same, opposite = rhythm.overlap(shifts, shifts), rhythm.overlap(shifts, shifts[::-1])
    # At a short lag, one shift in two is awake. At long ones the hours no longer matter.
    assert same[:, 1] == pytest.approx(2, abs=0.2) and opposite[:, 1].max() < 0.2
    assert same[:, -1] == pytest.approx(1, abs=0.02)
