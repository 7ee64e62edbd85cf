"""The catalogue's networks and logs, by name."""

from pathlib import Path

import networkx as nx
import pandas as pd

from lagnet import catalogue
from lagnet.api.inputs import named_network
from lagnet.catalogue.loading import load_log_table
from lagnet.support.messages import progress


def fetch(*names: str) -> list[Path]:
    """Download the named data sets, unless they are at hand, and return their files.

    Files are looked for under `LAGNET_DATA`, then in the cache. Their checksums are verified.

    >>> fetch("karate")  # comes with networkx
    []
    """
    files = []
    with progress("Fetching", len(names)) as advance:
        for name in names:
            files += catalogue.fetch(name.lower())
            advance(1)
    return files


def load_network(name: str, *, directed: bool = False) -> nx.Graph:
    """A network of the catalogue, the known network of one of its logs, "ba" or "sw".

    Nodes are text. With `directed`, the rows of the file are the arcs of a `DiGraph`.

    >>> print(load_network("karate"))
    Graph with 34 nodes and 78 edges
    """
    network = named_network(name.lower())
    return (network if directed else network.undirected()).to_graph()


def load_log(name: str) -> pd.DataFrame:
    """A log of the catalogue, such as "us-policies": columns `node`, `item` and `time`."""
    return load_log_table(name.lower())


def contents() -> pd.DataFrame:
    """A row for each data set."""
    rows: list[tuple] = [
        (n.name, "network", n.nodes, n.edges, None, n.title) for n in catalogue.NETWORKS.values()
    ]
    for log in catalogue.LOGS.values():
        rows.append((log.name, "log with network", log.nodes, None, log.adoptions, log.title))
    columns = ["name", "kind", "nodes", "edges", "adoptions", "title"]
    return pd.DataFrame(rows, columns=columns).convert_dtypes()
