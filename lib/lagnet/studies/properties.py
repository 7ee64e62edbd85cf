"""What Table S1 of the paper lists about each network, recomputed from its file."""

import math
from collections.abc import Iterable

import networkx as nx
import numpy as np
import pandas as pd

from lagnet.catalogue import load_network
from lagnet.simulation.spreading import epidemic_threshold


def network_properties(names: Iterable[str]) -> pd.DataFrame:
    """`beta_c_in` and `beta_c_out` count only the rows that end, or begin, at each node."""
    rows = []
    for name in names:
        listed = load_network(name)
        simple = listed.undirected()
        row = {"network": name, "nodes": len(simple.nodes), "edges": len(simple.source)}
        measured = {
            "mean_degree": simple.in_degrees.mean(),
            "clustering": nx.average_clustering(simple.to_graph()),
            "beta_c": epidemic_threshold(simple.in_degrees),
            "beta_c_in": epidemic_threshold(np.bincount(listed.target)),
            "beta_c_out": epidemic_threshold(np.bincount(listed.source)),
        }
        rows.append(row | {k: round(v, 6) if v < math.inf else np.nan for k, v in measured.items()})
    return pd.DataFrame(rows)
