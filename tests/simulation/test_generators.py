import networkx as nx
import numpy as np
import pytest

from lagnet.simulation.generators import GENERATORS, barabasi_albert, small_world


def test_ba_starts_from_nine_nodes_and_adds_five_edges_for_each_newcomer():
    rng = np.random.default_rng(0)
    assert sorted(barabasi_albert(9, rng=rng).in_degrees) == [4] + [5] * 8
    network = barabasi_albert(rng=rng)
    assert np.bincount(network.target)[9:].tolist() == [5] * 491


def test_ba_grows_hubs_as_networkx_does():
    rng = np.random.default_rng(0)
    start = nx.convert_node_labels_to_integers(barabasi_albert(9, rng=rng).to_graph())
    ours = [np.mean(barabasi_albert(rng=rng).in_degrees ** 2) for _ in range(20)]
    graphs = [nx.barabasi_albert_graph(500, 5, seed, start) for seed in range(20)]
    theirs = [np.mean([degree**2 for _, degree in graph.degree]) for graph in graphs]
    assert np.mean(ours) == pytest.approx(np.mean(theirs), rel=0.03)


def test_sw_is_a_ring_of_degree_five_with_a_tenth_rewired():
    rng = np.random.default_rng(0)
    ring = small_world(p=0, rng=rng)
    assert set(ring.in_degrees) == {5}
    rewired = small_world(rng=rng).to_graph()
    assert rewired.number_of_edges() == 1250
    assert len(nx.difference(rewired, ring.to_graph()).edges) == pytest.approx(125, abs=35)


@pytest.mark.parametrize("generate", GENERATORS.values())
def test_a_seed_repeats_its_network(generate):
    first, again, other = (generate(rng=np.random.default_rng(seed)).target for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()
