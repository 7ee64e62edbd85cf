"""What a fit holds at one time. The limit on memory assumes that runs follow each other."""

import weakref

import networkx as nx
import pytest

import lagnet
from lagnet.bayes.runs.learner import Learner
from lagnet.simulation import scenarios, unlinked

GRAPH = nx.powerlaw_cluster_graph(120, 3, 0.3, seed=0)


@pytest.fixture
def beside(monkeypatch):
    """For each run as it starts: whether each earlier one that is still in memory has links."""
    started, found, run = weakref.WeakSet(), [], Learner.run

    def watched(learner, *given, **named):
        if learner not in started:
            found.append([bool(earlier.links) for earlier in started])
            started.add(learner)
        return run(learner, *given, **named)

    monkeypatch.setattr(Learner, "run", watched)
    return found


def log_with(outside):
    return scenarios.simulate(GRAPH, scenarios.Scenario(items=200, outside=outside), 0)[0]


def test_the_runs_of_the_held_out_check_start_after_the_fit_is_freed(beside):
    assert lagnet.fit(unlinked.smooth_taste(2, nodes=150, items=300)).edges().empty
    assert len(beside) > 2 and not any(beside)


def test_a_first_run_that_leads_gives_up_its_links_before_the_second(beside):
    lagnet.fit(log_with(outside=0.7))
    assert beside == [[], [False]]


def test_no_half_is_fitted_beside_another(beside):
    lagnet.fit(log_with(outside=0)).edges(stability=True)
    assert len(beside) > 20 and all(earlier in ([], [False]) for earlier in beside)
