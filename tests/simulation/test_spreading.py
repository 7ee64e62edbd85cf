import math
from collections import Counter, defaultdict
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lagnet.core.network import Network
from lagnet.simulation.protocols import draw_sources
from lagnet.simulation.spreading import Process, epidemic_threshold, spread
from lagnet.support.messages import LagnetError
from obvious import adoptions_of

KITE = nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3)])
HORIZON = 4


def adoption_times(graph, process, sources, runs, seed=0):
    """A row for each cascade and a column for each node. Infinity is never."""
    network = Network.from_graph(graph)
    log = spread(network, process, [np.array(sources)] * runs, rng=np.random.default_rng(seed))
    times = np.full((runs, len(graph)), np.inf)
    times[np.repeat(np.arange(runs), log.sizes), log.node] = log.time
    return times


def exact_sir(graph, sources, beta, mu):
    """The chance of each tuple of adoption times up to HORIZON, from the Markov chain itself."""
    first = tuple(0 if node in sources else math.inf for node in graph)
    states = {(first, frozenset(sources)): 1.0}
    for now in range(1, HORIZON + 1):
        following = defaultdict(float)
        for (times, ill), chance in states.items():
            ill_next = [
                (1 - mu) * (node in ill)
                if times[node] < math.inf
                else 1 - (1 - beta) ** sum(graph.has_edge(other, node) for other in ill)
                for node in graph
            ]
            for outcome in product([False, True], repeat=len(graph)):
                both = zip(ill_next, outcome, strict=True)
                if weight := math.prod(p if is_ill else 1 - p for p, is_ill in both):
                    after = tuple(min(t, now) if outcome[n] else t for n, t in enumerate(times))
                    following[after, frozenset(np.flatnonzero(outcome))] += chance * weight
        states = following
    chances = defaultdict(float)
    for (times, _), chance in states.items():
        chances[times] += chance
    return chances


@pytest.mark.parametrize("graph", [KITE, nx.DiGraph([(0, 1), (1, 2), (2, 0), (3, 2), (1, 3)])])
@pytest.mark.parametrize("sources", [[0], [0, 3]])
@pytest.mark.parametrize(
    ("process", "mu"),
    [
        (Process("sir", 0.4), 1),
        (Process("sir", 0.3, mu=0.4), 0.4),
        (Process("sir", 0.3, mu=0), 0),
        (Process("si", 0.25), 0),
    ],
)
def test_times_follow_the_exact_distribution(graph, sources, process, mu):
    runs = 40_000
    times = adoption_times(graph, process, sources, runs)
    seen = Counter(map(tuple, np.where(times > HORIZON, np.inf, times).tolist()))
    chances = exact_sir(graph, sources, process.beta, mu)
    assert seen.keys() <= chances.keys()
    expected = runs * np.array(list(chances.values()))
    assert stats.chisquare([seen[times] for times in chances], expected).pvalue > 1e-4


def test_sir_agrees_with_cynetdiff():
    cynetdiff = pytest.importorskip("cynetdiff.utils")
    graph, runs = nx.karate_club_graph(), 5000
    model, _ = cynetdiff.networkx_to_ic_model(graph, activation_prob=0.25, rng=1)
    model.set_seeds([16])
    theirs = np.full((runs, len(graph)), np.inf)
    for times in theirs:
        model.reset_model()
        step = 0
        while reached := list(model.get_newly_activated_nodes()):
            times[reached] = step
            model.advance_model()
            step += 1
    ours = adoption_times(graph, Process("sir", 0.25), [16], runs)
    for step in (1, 2, 4, 34):
        a, b = (ours <= step).mean(axis=0), (theirs <= step).mean(axis=0)
        assert (abs(a - b) <= 4.5 * np.sqrt((a * (1 - a) + b * (1 - b)) / runs)).all()


def test_certain_infection_is_a_breadth_first_search():
    graph = nx.karate_club_graph()
    distance = nx.shortest_path_length(graph, 5)
    for process in (Process("sir", 1.0), Process("si", 1.0), Process("sir", 1.0, mu=0.5)):
        assert adoption_times(graph, process, [5], 2)[1].tolist() == [distance[n] for n in graph]


def test_nothing_spreads_at_beta_zero():
    assert np.isfinite(adoption_times(KITE, Process("si", 0.0), [0], 3)).sum() == 3


def test_si_waits_thousands_of_steps_and_fills_its_component():
    graph = nx.Graph([(0, 1), (2, 3)])
    times = adoption_times(graph, Process("si", 1e-4), [0], 4000)
    assert times[:, 1].mean() == pytest.approx(1e4, rel=0.05)
    assert np.isinf(times[:, 2:]).all()


@given(st.integers(0, 10**6), st.integers(1, 10), st.booleans())
def test_ltm_is_its_rule_applied_step_by_step(seed, tenths, directed):
    graph = nx.gnp_random_graph(14, 0.3, seed=seed, directed=directed).to_directed()
    times = {0: 0, 1: 0}
    for now in range(1, 14):
        active = {node: sum(other in times for other in graph.pred[node]) for node in graph}
        ready = [n for n in graph if active[n] and 10 * active[n] >= tenths * graph.in_degree[n]]
        times = dict.fromkeys(ready, now) | times
    found = adoption_times(graph, Process("ltm", theta=tenths / 10), [0, 1], 1)[0]
    assert found.tolist() == [times.get(node, math.inf) for node in graph]


@pytest.mark.parametrize(("leaves", "active", "adopts"), [(10, 1, 1), (30, 3, 1), (11, 1, 0)])
def test_one_in_ten_is_enough(leaves, active, adopts):
    times = adoption_times(nx.star_graph(leaves), Process("ltm"), range(1, active + 1), 1)
    assert np.isfinite(times[0, 0]) == adopts


def test_protocols_draw_their_sources():
    rng = np.random.default_rng(0)
    stated = draw_sources(1000, "stated", 0.3, rng=rng)
    assert len(stated) == 50
    assert np.mean([len(sources) for sources in stated]) == pytest.approx(300, rel=0.03)
    single = draw_sources(1000, "single-source", 0.3, rng=rng)
    assert {len(sources) for sources in single} == {1}
    assert len(set(np.concatenate(single))) == len(single) == pytest.approx(300, rel=0.15)


def test_a_seed_repeats_its_log():
    network = Network.from_graph(nx.karate_club_graph())

    def run(seed):
        rng = np.random.default_rng(seed)
        sources = draw_sources(34, "single-source", 0.5, rng=rng)
        return adoptions_of(spread(network, Process("sir", 0.3, mu=0.5), sources, rng=rng))

    assert run(1) == run(1) != run(2)


def test_the_threshold_of_a_star_and_of_lone_edges():
    assert epidemic_threshold(np.array([4, 1, 1, 1, 1])) == pytest.approx(8 / 12)
    assert epidemic_threshold(np.array([1, 1])) == math.inf


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(("sis",), "Unknown model"), (("sir", 1.5), "beta must"), (("sir", 0.5, math.nan), "mu must")],
)
def test_a_bad_process_is_named(arguments, cause):
    with pytest.raises(LagnetError, match=cause):
        Process(*arguments)
