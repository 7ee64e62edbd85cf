"""Simulation from a model, against a loop over ticks."""

from itertools import islice

import numpy as np
import pytest

from lagnet.bayes.forecasts.cascades import cascades
from lagnet.bayes.forecasts.histories import Histories, hazards
from lagnet.bayes.forecasts.variation import GRID, Mixture, Sampler
from lagnet.bayes.parameters import CROWD, GROUP, N_CAUSES, NETWORK, OUTSIDE, TASTE
from literal_model import N_NODES, at_lag, small_model

HORIZON = 8


@pytest.fixture(scope="module")
def model():
    return small_model([0.2, 0.2, 0.06, 0.02])


def toward(model, i, j, lag, *, is_first, is_alone):
    """By cause: the hazard that adopter `i` puts on `j` in one tick."""
    outside, crowd, group, network = (at_lag(k, model.bounds, lag) for k in model.kernels)
    weight = model.weight[i, j]
    in_group = model.activity[j] * model.inverse_size[j] * (model.group[i] == model.group[j])
    found = np.zeros(N_CAUSES)
    found[[OUTSIDE, CROWD]] = np.array([outside * is_first, crowd]) * model.activity[j] / N_NODES
    found[[TASTE, GROUP]] = np.array([outside * is_first, group]) * in_group
    found[NETWORK] = weight * network * (model.lead if is_first and is_alone and lag else 1)
    return found


def with_taste(model):
    until = model.parameters.hazard_until[[OUTSIDE, CROWD, GROUP, NETWORK, OUTSIDE]]
    return model.parameters._replace(hazard_until=until)


def histories_of(adopted, ended):
    node, tick = np.array(list(adopted.items())).T.copy()
    return Histories(
        np.array([0, len(node)]), node, tick, np.array([max(ended, tick[-1])]), ended >= 0
    )


def certain(values):
    """Every multiplier takes one of these values, with equal chances."""
    weight = np.isin(GRID.round(6), np.round(values, 6)) / len(values)
    return Mixture(np.ones(1), np.tile(weight, (N_CAUSES + 1, 1, 1)))


@pytest.mark.parametrize("adopted", [{3: 0, 0: 2, 1: 3, 4: 7}, {2: 0, 5: 0, 0: 4}, {1: 0}])
def test_the_hazards_are_those_of_a_loop_over_ticks(model, adopted):
    met, exerted = np.zeros((2, len(adopted), N_CAUSES, 2))
    nodes, is_alone = list(adopted), [*adopted.values()].count(0) == 1
    for row, (i, then) in enumerate(adopted.items()):
        for j in set(range(N_NODES)) - set(nodes[: row + 1]):
            for now in range(then, adopted.get(j, HORIZON) + 1):
                hazard = toward(model, i, j, now - then, is_first=not row, is_alone=is_alone)
                exerted[row, :, int(now > then)] += hazard
                if now == adopted.get(j):
                    met[nodes.index(j), :, int(now > then)] += hazard
    found = hazards(with_taste(model), histories_of(adopted, HORIZON))
    assert np.array(found) == pytest.approx(np.array([met, exerted]))


def test_of_simultaneous_adopters_the_one_under_most_hazard_comes_first(model):
    orders = {3: 0, 0: 2, 1: 2}, {3: 0, 1: 2, 0: 2}
    one, other = (hazards(with_taste(model), histories_of(o, HORIZON))[0] for o in orders)
    assert one == pytest.approx(other[[0, 2, 1]])
    leader, follower = sorted(one[1:], key=lambda met: -met[:, 1].sum())
    assert not leader[:, 0].any() and follower[:, 0].any()


def slow_cascade(model, rng):
    adopted = {0: 0}
    for now in range(HORIZON + 1):
        is_alone, acting = [*adopted.values()].count(0) == 1, list(adopted)
        for i in acting:  # it grows, since an adopter acts in its own tick too
            for j in set(range(N_NODES)) - set(adopted):
                hazard = toward(model, i, j, now - adopted[i], is_first=not i, is_alone=is_alone)
                if rng.random() < -np.expm1(-hazard.sum()):
                    adopted[j] = now
                    acting.append(j)
    return [adopted.get(node, HORIZON + 1) for node in range(N_NODES)]


def test_each_node_adopts_when_it_does_in_a_loop_over_ticks(model):
    rng, count = np.random.default_rng(0), 20_000
    slow = np.array([slow_cascade(model, rng) for _ in range(1500)])
    zeros, fast = np.zeros(count, np.int64), np.full((count, N_NODES), HORIZON + 1)
    given = Histories(np.arange(count + 1), zeros, zeros, zeros)
    item, node, tick = next(
        cascades(with_taste(model), certain([1]), True, given, zeros + HORIZON, 0)
    ).T
    fast[:, 0], fast[item, node] = 0, tick
    for now in 0, 1, 3, HORIZON:
        assert (fast <= now).mean(axis=0) == pytest.approx((slow <= now).mean(axis=0), abs=0.04)


def test_a_run_has_an_arc_as_often_as_the_fit_believes_and_its_items_share_it(model):
    model = model.parameters
    only_arc = (model.source == 0) & (model.target == 1)
    sure = model._replace(
        hazard_until=model.hazard_until * [[0], [0], [0], [1000], [0]],
        weight=only_arc * 0.3,
        belief=np.full(len(only_arc), 0.3),
    )
    zeros = np.zeros(5, np.int64)
    given = Histories(np.arange(6), zeros, zeros, zeros)
    runs = cascades(sure, certain([1]), True, given, None, 0)
    passed_on = np.array([len(run) for run in islice(runs, 400)])
    assert set(passed_on) == {0, 5} and (passed_on > 0).mean() == pytest.approx(0.3, abs=0.06)


def test_the_sampler_draws_from_the_exact_posterior(model):
    population, values = with_taste(model), [np.exp(-1), np.exp(1)]
    histories = histories_of({0: 0, 1: 1, 2: 5}, HORIZON)  # all of one group
    met, exerted = (part.sum(axis=2) for part in hazards(population, histories))
    states = np.array(np.meshgrid(*[values] * N_CAUSES)).reshape(N_CAUSES, -1).T
    # The first row is given. The hazard in an adoption's own tick is also among that exerted.
    posterior = np.expm1(states @ met[1:].T).prod(axis=1) * np.exp(-states @ exerted.sum(axis=0))
    sampler = Sampler(population, histories, [0])
    drawn = np.mean([sampler.sweep(certain(values)).value[0] for _ in range(3000)], axis=0)
    assert drawn == pytest.approx(posterior @ states / posterior.sum(), abs=0.12)
