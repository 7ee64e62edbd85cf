"""Each step of the cumulative ablation is the model that its name says."""

import numpy as np
import pytest

from compendium.experiments.cumulative_ablation import pairwise_evidence
from lagnet.bayes import Options, Terms, fit
from lagnet.bayes.data.timeline import on_ticks
from lagnet.bayes.fitting import learn
from lagnet.benchmarking.suites import scenario_log
from literal_model import log_likelihood, random_log


@pytest.fixture(scope="module")
def continuous_log():
    return scenario_log("karate", "clean", 1)[0]


@pytest.mark.parametrize("step", [1, 3])
@pytest.mark.parametrize("seed", range(3))
def test_a_pairs_evidence_is_the_likelihood_ratio_of_its_arc_alone(seed, step):
    timeline, _ = on_ticks(random_log(seed, n_nodes=4, n_items=6, times=range(6)))
    background, hazard = 0.1, 0.7
    unexplained = np.full(len(timeline.node), 1 / np.expm1(background))
    evidence = pairwise_evidence(timeline, unexplained, hazard, step)
    without = log_likelihood(timeline, lambda *_: background)
    for i, j in zip(*np.nonzero(1 - np.eye(timeline.n_nodes)), strict=True):

        def with_arc(item, node, now, others, i=i, j=j):
            return background + hazard * (node == j and 0 < now - others.get(i, now) <= step)

        assert evidence[i, j] == pytest.approx(log_likelihood(timeline, with_arc) - without)


def test_a_fixed_decay_is_level_up_to_its_step_and_zero_after(continuous_log):
    step = fit(continuous_log).kernel["lag_to"][3]
    kernel = fit(continuous_log, Options(terms=Terms(step=step, ties=False))).kernel
    assert kernel["hazard"][:4].tolist() == pytest.approx([kernel["hazard"][0]] * 4)
    assert kernel["hazard"][0] > 0
    assert kernel["hazard"][4:].max() == 0


@pytest.mark.parametrize("degrees", [False, True])
def test_without_degrees_and_paths_all_pairs_have_one_prior(continuous_log, degrees):
    terms = Terms(degrees=degrees, paths=False, groups=False)
    pairs = learn(continuous_log, Options(terms=terms), lambda done: None)[1].prior.pairs
    inputs = pairs.inputs(np.full(len(pairs.arcs.source), 0.5), np.zeros(len(pairs.source)))
    assert np.ptp(inputs, axis=1).any() == degrees
