"""What Table S1 of the paper lists about each network, recomputed from its file."""

from functools import partial

import networkx as nx
import numpy as np
import pandas as pd

from lagnet.catalogue import NETWORKS, load_network
from lagnet.core.network import Network
from lagnet.simulation.spreading import epidemic_threshold
from lagnet.studies.tasks import METRIC_SOURCES, Procedure, Task


def property_tasks() -> list[Task]:
    procedure = Procedure(_measure, _as_row, (*METRIC_SOURCES, __name__))
    return [Task({"network": n}, procedure, partial(_listed, n), n) for n in NETWORKS]


def _listed(name: str) -> tuple[Network]:
    return (load_network(name),)


def _measure(given: tuple[Network], realization: int) -> dict[str, float]:
    """`beta_c_in` and `beta_c_out` count only the rows that end, or begin, at each node."""
    (listed,) = given
    simple = listed.undirected()
    return {
        "nodes": len(simple.nodes),
        "edges": len(simple.source),
        "mean_degree": simple.in_degrees.mean(),
        "clustering": nx.average_clustering(simple.to_graph()),
        "beta_c": epidemic_threshold(simple.in_degrees),
        "beta_c_in": epidemic_threshold(np.bincount(listed.target)),
        "beta_c_out": epidemic_threshold(np.bincount(listed.source)),
    }


def _as_row(given: tuple[Network], outcomes: list[dict]) -> pd.DataFrame:
    return pd.DataFrame(outcomes).round(6).replace(np.inf, np.nan)
