"""A network from an edge list, a matrix, a graph file or a networkx graph."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

import numpy as np

from lagnet.core.network import Network
from lagnet.core.ranking import pair_keys
from lagnet.io.networks.edge_tables import read_edge_table
from lagnet.io.networks.graph_files import read_graph_file
from lagnet.io.networks.listing import Listing
from lagnet.io.networks.matrices import arcs_of, read_array
from lagnet.io.reading import Reading, Source
from lagnet.io.tables.formats import content_of
from lagnet.io.tables.labels import mention_doubtful
from lagnet.support.messages import counted
from lagnet.support.options import NetworkOptions

if TYPE_CHECKING:
    import networkx as nx

_ROLES = ("source", "target")


def read_network(
    file: Source | nx.Graph, /, *, flag_prefix: str = "", **options: Unpack[NetworkOptions]
) -> Network:
    """The rows of a file as arcs, and both arcs for a row that the file calls undirected.

    `flag_prefix` ("truth-") starts the flags that messages name.

    >>> import io
    >>> list(read_network(io.StringIO("% sym\\n1 2")).to_graph().edges)
    [('1', '2'), ('2', '1')]
    """
    reading = Reading.of(file, _ROLES, options, flag_prefix)
    listing = _listing(file, reading)
    is_loop = listing.tail == listing.head
    if is_loop.all():
        raise reading.error("the network is empty: it has no edge between two nodes.")
    mention_doubtful(listing.nodes, reading)
    pairs = pair_keys(listing.tail, listing.head)[~is_loop]
    dropped = {"self-loop": int(is_loop.sum()), "repeated edge": len(pairs) - len(np.unique(pairs))}
    if any(dropped.values()):
        what = " and ".join(counted(number, noun) for noun, number in dropped.items() if number)
        reading.warn(f"dropped {what}.")
    return listing.as_declared()


def read_as_listed(file: Source) -> Network:
    """One arc for each row, even where the file calls itself undirected."""
    return _listing(file, Reading.of(file, _ROLES, {})).as_listed()


def _listing(file: Source | nx.Graph, reading: Reading) -> Listing:
    import networkx as nx

    if isinstance(file, nx.Graph):
        reading.refuse("a graph", *reading.options)
        arcs = Network.from_graph(file)
        return Listing.of(arcs.nodes[arcs.source], arcs.nodes[arcs.target], nodes=arcs.nodes)
    content = content_of(file, reading, arrays=True)
    if (matrix := read_array(content, reading)) is not None:
        return arcs_of(matrix)
    return read_graph_file(content, reading) or read_edge_table(content, reading)
