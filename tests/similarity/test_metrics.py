import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagnet.similarity import sweep
from lagnet.similarity.metrics import METRICS
from lagnet.similarity.ranking import best_pairs
from lagnet.support.messages import LagnetError
from obvious import make_log, small_logs, squared_scores

# Nodes 0 and 1 share three items, at lags 1, 2 and 0. They adopt 4 and 9 items.
BY_HAND = {(0, 0): 0, (1, 0): 1, (0, 1): 5, (1, 1): 3, (0, 2): 2, (1, 2): 2, (0, 3): 7}
BY_HAND |= {(1, item): 0 for item in range(4, 10)}
FACTORS = {"CN": 1, "JAC": 1 / 10, "COS": 1 / 6, "LHN": 1 / 36, "SSI": 2 / 13, "HPI": 1 / 4}
FACTORS |= {"HDI": 1 / 9, "PA": 36}


@pytest.fixture(params=["dense", "sparse"], scope="module")
def kernel(request):
    """Force one kernel, by making the other look slower."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("dense", "sparse"):
            seconds = 0.0 if name == request.param else 1.0
            patch.setattr(sweep.Sweep, f"_{name}_seconds", lambda *_, seconds=seconds: seconds)
        yield


def listed(log, name, count=10**6, step=1.0, threads=1):
    ranking = best_pairs(log, METRICS[name], count, step=step, threads=threads)
    return {(int(i), int(j)): float(score) for i, j, score in zip(*ranking, strict=True)}


def assert_as_the_formula(adopted, n_nodes, name, step=1):
    exact = squared_scores(adopted, n_nodes, name, step)
    order = sorted((pair for pair in exact if exact[pair]), key=lambda pair: (-exact[pair], pair))
    found = listed(make_log(adopted, n_nodes), name, step=float(step))
    assert list(found) == order
    assert list(found.values()) == pytest.approx([math.sqrt(exact[p]) for p in order], rel=1e-10)


def test_there_are_24_metrics():
    assert set(METRICS) == {form.format(c) for c in FACTORS for form in ("{}", "T{}", "T{}1")}


@pytest.mark.parametrize("family", FACTORS)
def test_a_log_worked_by_hand(kernel, family):
    log, factor = make_log(BY_HAND, 3), FACTORS[family]
    assert listed(log, family) == {(0, 1): pytest.approx(36 if family == "PA" else 3 * factor)}
    assert listed(log, f"T{family}") == {(0, 1): pytest.approx(1.5 * factor)}
    assert listed(log, f"T{family}1") == {(0, 1): pytest.approx(factor)}


@given(small_logs(), st.sampled_from([1, 2, Fraction(1, 2)]))
def test_each_metric_is_its_formula(kernel, drawn, step):
    for name in METRICS:
        assert_as_the_formula(*drawn, name, step)


@pytest.mark.parametrize("name", ["JAC", "TCN", "TJAC1", "TPA"])
def test_several_strips_runs_and_full_counters(kernel, name):
    rng = np.random.default_rng(0)
    adopts = np.argwhere(rng.random((70, 260)) < np.linspace(0.02, 1, 70)[:, None])
    adopted = {(int(node), int(item)): int(rng.integers(12)) for node, item in adopts}
    assert_as_the_formula(adopted, 70, name)


def test_lags_of_a_million_steps():
    adopted = {(0, 0): 0, (1, 0): 10**6, (2, 0): 1, (0, 1): 5, (1, 1): 0}
    assert_as_the_formula(adopted, 3, "TCOS")


def test_equal_sums_tie_whatever_their_terms(kernel):
    lags = {(0, 1): [2, 3, 6], (2, 3): [6, 3, 2], (4, 5): [1], (6, 7): [10] * 10, (8, 9): [7] * 7}
    adopted = {}
    for (i, j), pair_lags in lags.items():
        for number, lag in enumerate(pair_lags):
            adopted |= {(i, 100 * i + number): 0, (j, 100 * i + number): lag}
    assert listed(make_log(adopted, 10), "TCN") == dict.fromkeys(lags, 1.0)


@given(small_logs(), st.sampled_from(list(METRICS)), st.integers(1, 12))
def test_a_shorter_list_is_a_prefix(kernel, drawn, name, count):
    log = make_log(*drawn)
    assert list(listed(log, name, count).items()) == list(listed(log, name).items())[:count]


def test_batches_and_threads_change_nothing(kernel, monkeypatch):
    rng = np.random.default_rng(1)
    adopted = {(int(n), int(a)): int(rng.integers(4)) for n, a in rng.integers(150, size=(3000, 2))}
    log = make_log(adopted, 150)
    whole = list(listed(log, "TCN1").items())
    monkeypatch.setattr(sweep, "_BATCH_VISITS", 500)
    assert list(listed(log, "TCN1", 40, threads=3).items()) == whole[:40]


def test_hopeless_work_is_refused_with_an_estimate():
    log = make_log({(node, 0): node for node in range(5)}, 5)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sweep, "LIMIT_SECONDS", -1)
        with pytest.raises(LagnetError, match=r"would take about.*TCOS1"):
            listed(log, "TCOS")
