"""The thirty lines of the chapter `belief`, against exact sums and against the package."""

from itertools import combinations, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from chapter_code import functions_of
from compendium.results.belief import agreement, precision_of, with_flat_prior

chapter = functions_of("belief")
RANDOM = nx.gnm_random_graph(40, 80, seed=0)
RATES = {"beta": 0.6, "prior": 0.3, "background": 0.05}


def summed_over_networks(cascades, nodes, beta, prior, background):
    """Each pair's posterior, from the probability of what every node did in every step."""
    pairs, weights = list(combinations(nodes, 2)), []
    networks = list(product([0, 1], repeat=len(pairs)))
    for present in networks:
        edges = {frozenset(pair) for pair, exists in zip(pairs, present, strict=True) if exists}
        weight = prior ** len(edges) * (1 - prior) ** (len(pairs) - len(edges))
        for times, node, step in product(cascades, nodes, range(1, 4)):
            if times.get(node, np.inf) >= step:
                tries = sum({node, other} in edges for other in times if times[other] == step - 1)
                waits = (1 - background) * (1 - beta) ** tries
                weight *= 1 - waits if times.get(node) == step else waits
        weights.append(weight)
    return np.average(networks, axis=0, weights=weights)


def test_the_update_is_exact_where_edges_and_adoptions_form_no_loop():
    cascades = [{"a": 0, "b": 0, "c": 1, "d": 2}, {"c": 0, "b": 1}, {"d": 0, "a": 1}, {"a": 0}]
    rows = [(n, item, time) for item, times in enumerate(cascades) for n, time in times.items()]
    nodes, suspect, failures = chapter.tabulate(
        pd.DataFrame(rows, columns=["node", "item", "time"])
    )
    message = np.zeros(suspect.shape)
    for _ in range(100):
        message, belief, _ = chapter.sweep(message, suspect, failures, **RATES)
    exact = summed_over_networks(cascades, nodes, **RATES)
    assert belief[np.triu_indices(4, 1)] == pytest.approx(exact)


def test_the_lines_agree_with_the_package_on_a_random_graph():
    differences = []
    for seed in range(5):
        pairs = chapter.compare(chapter.simulate(RANDOM, seed=seed))
        assert pairs["belief"].between(0.05, 0.95).sum() >= 15, "too few pairs are in doubt to tell"
        ours, theirs = (precision_of(pairs, column, RANDOM) for column in ("belief", "package"))
        assert ours == pytest.approx(theirs, abs=0.05)
        differences.append(agreement(pairs["belief"], pairs["package"]).difference)
    assert np.median(differences) < 0.06
    # Where the package needs both runs, it lowers its probabilities on purpose.
    assert max(differences) < 0.15


def test_the_lines_learn_beta():
    log = chapter.lagnet.simulate(RANDOM, beta=0.25, sources=list(RANDOM) * 5, seed=0)
    assert chapter.propagate(log)[1] == pytest.approx(0.25, abs=0.02)


def test_the_prior_is_why_the_package_does_better_among_cliques():
    graph = nx.les_miserables_graph()
    log = chapter.simulate(graph)
    pairs = with_flat_prior(chapter.compare(log), log)
    ours, flat, full = (precision_of(pairs, name, graph) for name in ("belief", "flat", "package"))
    assert flat == pytest.approx(ours, abs=0.05)
    assert full > flat + 0.05
