"""Logs that do not follow the model: those with no network, and those with a coarse clock."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from lagnet.bayes import Options, Terms, fit
from lagnet.bayes.answers.forest import likely_forest
from lagnet.io import read_log
from lagnet.simulation import scenarios, unlinked

GRAPH = nx.powerlaw_cluster_graph(150, 3, 0.3, seed=0)


def fitted(world, terms=Terms()):  # noqa: B008
    """The fit, and for each of its pairs whether it is an edge."""
    rows, truth = scenarios.simulate(GRAPH, replace(world, items=250), 0)
    log = read_log(rows)
    found, edges = fit(log, Options(terms=terms)), nx.from_pandas_edgelist(truth.astype(str))
    pairs = zip(log.nodes[found.ranking.source], log.nodes[found.ranking.target], strict=True)
    return found, np.array([edges.has_edge(*pair) for pair in pairs])


@pytest.mark.parametrize("kind", [kind for kind in scenarios.NO_NETWORK if kind != "none-crowd"])
def test_no_network_gives_next_to_no_edges_and_says_so(kind):
    found, _ = fitted(scenarios.NO_NETWORK[kind])
    assert found.chosen_edges < 0.05 * len(GRAPH)
    assert found.shares["network"] < 0.05
    assert found.warnings[0].startswith(("Next to no edges", "No spreading shows"))
    assert ("groups that share" in found.warnings[0]) == (kind in ("none-taste", "none-news"))


def test_a_sparse_crowd_gives_next_to_no_edges_and_says_why():
    log = read_log(unlinked.sparse_crowd(0))
    found = fit(log)
    assert found.chosen_edges < 0.05 * len(log.nodes)
    assert found.warnings[0].startswith(("Next to no edges", "No spreading shows"))
    assert "adopted fewer than 3 items" in found.warnings[1]


@pytest.mark.parametrize("timing", ["even", "years", "fads", "lifetimes"])
def test_nodes_that_adopt_nearly_everything_do_not_seem_to_follow_each_other(timing):
    found = fit(read_log(unlinked.regulars(0, timing)))
    assert found.chosen_edges < 0.05 * 300
    assert found.warnings[0].startswith(("Next to no edges", "No spreading shows"))


@pytest.mark.parametrize(("kind", "least"), [("coarse", 0.55), ("very-coarse", 0.45)])
def test_a_coarse_clock_is_read_through_its_ties(kind, least):
    (found, true), (_, without) = (
        fitted(scenarios.WITH_NETWORK[kind], Terms(ties=ties)) for ties in (True, False)
    )
    n_edges = GRAPH.number_of_edges()
    assert true[:n_edges].mean() > max(least, without[:n_edges].mean() + 0.15)
    assert tuple(found.kernel.iloc[0])[:2] == (0, 0) and found.kernel["hazard"].idxmax() == 0


def test_a_log_of_nothing_but_ties_still_shows_its_network():
    found, true = fitted(scenarios.Scenario(ratio=1, tick=1e6))
    assert true[: GRAPH.number_of_edges()].mean() > 7 * nx.density(GRAPH)
    assert (likely_forest(found.log, found.sources).source < 0).all()


@pytest.mark.parametrize("kind", ["taste", "news", "shifts"])
def test_chosen_edges_are_about_as_true_as_claimed(kind):
    found, true = fitted(scenarios.WITH_NETWORK[kind])
    chosen = slice(found.chosen_edges)
    assert found.chosen_edges > 0.3 * GRAPH.number_of_edges()
    assert found.probability[chosen].mean() - true[chosen].mean() < 0.1
    assert not found.warnings


def test_the_starters_factor_finds_the_edges_that_it_is_for():
    (_, true), (_, without) = (
        fitted(scenarios.UNEVEN["starters"], Terms(lead=on)) for on in (True, False)
    )
    n_edges = GRAPH.number_of_edges()
    assert true[:n_edges].sum() > 1.02 * without[:n_edges].sum()


@pytest.mark.parametrize("kind", ["none-news", "none-shifts"])
def test_shared_news_or_hours_give_a_thin_log_no_edges(kind):
    rows = scenarios.simulate(nx.cycle_graph(1200), scenarios.NO_NETWORK[kind], 0)[0]
    assert fit(read_log(rows)).chosen_edges < 0.05 * 1200
