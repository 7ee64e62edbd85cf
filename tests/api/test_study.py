import networkx as nx
import pandas as pd
import pyarrow as pa
import pytest

import lagnet

QUICK = {"method": "CN", "realizations": 2, "workers": 1}
RING = {"source": [*"abcd"], "target": [*"bcda"], "name": [*"wxyz"]}


@pytest.mark.parametrize("library", ["pandas", "pyarrow", "polars"])
def test_a_bare_table_is_one_network(library):
    table = pa.table(RING) if library == "pyarrow" else pytest.importorskip(library).DataFrame(RING)
    found = lagnet.study(table, **QUICK)
    assert found["network"].tolist() == ["graph"]
    assert found.equals(lagnet.study([pd.DataFrame(RING)], **QUICK))


def test_a_series_is_several_values():
    assert lagnet.study("karate", f=pd.Series([0.2, 1]), **QUICK)["f"].tolist() == [0.2, 1]


@pytest.mark.parametrize(("protocol", "times"), [("single-source", 1), ("as-listed", 0)])
def test_ignoring_the_arcs_of_a_digraph_is_mentioned(protocol, times, caplog):
    lagnet.study(nx.cycle_graph(5, nx.DiGraph), protocol=protocol, beta=0.5, **QUICK)
    assert caplog.text.count("both ways over 5 one-way arcs") == times
