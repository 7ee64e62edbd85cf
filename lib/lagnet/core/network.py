"""A simple graph held in arrays: the input of a simulation, and the truth for an evaluation."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    import networkx as nx
    from scipy import sparse
from lagnet.support.messages import LagnetError


@dataclass(frozen=True, eq=False)
class Network:
    """Sorted edges without loops or repeats, as positions in `nodes`, whose labels are text.

    An undirected network holds each edge once, with `source < target`.
    """

    nodes: NDArray[np.object_]
    source: NDArray[np.int32]
    target: NDArray[np.int32]
    directed: bool

    @classmethod
    def from_pairs(
        cls, nodes: Iterable[object], source: ArrayLike, target: ArrayLike, *, directed: bool
    ) -> Self:
        """Build a network from positions in `nodes`, dropping loops and repeats."""
        labels = np.array([str(node) for node in nodes], dtype=object)
        tail, head = np.asarray(source, dtype=np.int64), np.asarray(target, dtype=np.int64)
        if not directed:
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        tail, head = np.divmod(np.unique((tail * len(labels) + head)[tail != head]), len(labels))
        return cls(labels, tail.astype(np.int32), head.astype(np.int32), directed)

    @classmethod
    def from_graph(cls, graph: nx.Graph) -> Self:
        """The arcs of a networkx graph. An undirected edge runs both ways."""
        if len({str(node) for node in graph}) < len(graph):
            raise LagnetError("Two nodes of the graph read the same as text: relabel one of them.")
        position = {node: index for index, node in enumerate(graph)}
        arcs = [(position[tail], position[head]) for tail in graph for head in graph[tail]]
        return cls.from_pairs(graph, *np.reshape(arcs, (-1, 2)).T, directed=True)

    def to_graph(self) -> nx.Graph:
        import networkx as nx  # slow to import

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        graph.add_edges_from(zip(self.nodes[self.source], self.nodes[self.target], strict=True))
        return graph

    def undirected(self) -> Self:
        return self.from_pairs(self.nodes, self.source, self.target, directed=False)

    def on_nodes(self, nodes: NDArray[np.object_]) -> Self:
        """The same edges among `nodes`, which may add, drop and reorder nodes."""
        position = {label: index for index, label in enumerate(nodes)}
        moved = np.array([position.get(label, -1) for label in self.nodes], dtype=np.int64)
        tail, head = moved[self.source], moved[self.target]
        kept = (tail >= 0) & (head >= 0)
        return self.from_pairs(nodes, tail[kept], head[kept], directed=self.directed)

    @cached_property
    def adjacency(self) -> sparse.csr_array:
        """Row `i` holds the nodes that `i` can infect."""
        from scipy import sparse  # slow to import

        ones = np.ones(len(self.source), dtype=np.int8)
        arcs = sparse.csr_array((ones, (self.source, self.target)), shape=(len(self.nodes),) * 2)
        return arcs if self.directed else (arcs + arcs.T).tocsr()

    @property
    def in_degrees(self) -> NDArray[np.int64]:
        return np.bincount(self.adjacency.indices, minlength=len(self.nodes))
