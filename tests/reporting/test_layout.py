import itertools

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from lagnet.reporting import layout


def drawn(graph):
    edges = np.array(graph.edges)
    return nx.Graph(edges[layout.readable_edges(*edges.T)].tolist())


def test_a_small_network_is_drawn_whole_and_a_dense_one_keeps_every_node():
    assert drawn(nx.karate_club_graph()).number_of_edges() == 78
    thinned = drawn(nx.complete_graph(60))
    assert (len(thinned), thinned.number_of_edges()) == (60, 60 * layout.EDGES_PER_NODE)


def test_of_a_large_network_the_part_around_its_hub_is_drawn():
    graph = nx.barabasi_albert_graph(5000, 2, seed=0)
    part = drawn(graph)
    assert len(part) == layout.PART_NODES
    assert max(graph, key=graph.degree) in part
    assert len(max(nx.connected_components(part), key=len)) > 0.9 * len(part)


def test_components_do_not_overlap():
    parts = [nx.petersen_graph(), nx.path_graph(5), *[nx.path_graph(2)] * 6]
    graph = nx.disjoint_union_all(parts)
    places, _ = layout.layout(graph)
    points = np.array([places[node] for node in graph])
    assert (points.min(), points.max()) == pytest.approx((0, 1))
    assert pdist(points).min() > 0.01
    boxes = [points[list(nodes)] for nodes in nx.connected_components(graph)]
    for one, other in itertools.combinations(boxes, 2):
        assert ((one.max(0) < other.min(0)) | (other.max(0) < one.min(0))).any()
