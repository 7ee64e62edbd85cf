import gzip
import io

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lagnet.io import read_log, read_network
from lagnet.io.writers import EDGE_KINDS, check_output, edges_to_graph, write_edges, write_table
from lagnet.support.messages import LagnetError

EDGES = pd.DataFrame(
    {
        "source": ["=1+1", "007", "-3"],
        "target": ["Zoë", "<b> & co", "@ann"],
        "score": [2.5, 1.0, -0.5],
        "shared": [3, 2, 1],
        "lag": [1.0, None, 2.0],
    }
)
PAIRS = set(zip(EDGES["source"], EDGES["target"], strict=True))


def test_formulas_are_neutralised_with_a_notice(capsys, caplog):
    write_table(EDGES, None)
    assert capsys.readouterr().out.splitlines() == [
        "source,target,score,shared,lag",
        "'=1+1,Zoë,2.5,3,1.0",
        "007,<b> & co,1.0,2,",
        "-3,'@ann,-0.5,1,2.0",
    ]
    assert "(2 in all)" in caplog.text
    assert EDGES["source"][0] == "=1+1"


def test_raw(capsys, caplog):
    write_edges(EDGES, None, directed=False, raw=True)
    assert "'" not in capsys.readouterr().out
    assert not caplog.text


def test_standard_output_is_utf8_in_any_locale(monkeypatch):
    monkeypatch.setattr("sys.stdout", stream := io.TextIOWrapper(io.BytesIO(), "ascii"))
    write_table(EDGES, None)
    assert "Zoë".encode() in stream.buffer.getvalue()


def test_standard_output_that_only_takes_text(monkeypatch):
    monkeypatch.setattr("sys.stdout", stream := io.StringIO())
    write_table(EDGES, None)
    assert "Zoë" in stream.getvalue()


IDS = st.text("=+-@'#%/\",; \n1.eé", min_size=1, max_size=5).filter(lambda id: id == id.strip())


@given(st.lists(IDS, min_size=2, max_size=8, unique=True))
def test_any_ids_come_back_as_they_were(tmp_path_factory, ids):
    path = tmp_path_factory.getbasetemp() / "log.csv"
    write_table(pd.DataFrame({"node": ids, "item": ids[0], "time": range(len(ids))}), path)
    assert read_log(path).to_frame()[["node", "item"]].to_numpy().tolist() == [
        [i, ids[0]] for i in ids
    ]
    write_table(pd.DataFrame({"source": ids[1:], "target": ids[0]}), path)
    assert set(read_network(path).nodes) == set(ids)


@pytest.mark.parametrize("kind", [*EDGE_KINDS, ".CSV", ".tsv.gz", ".graphml.gz"])
def test_every_format_reads_back_as_a_truth(tmp_path, kind):
    path = tmp_path / f"edges{kind}"
    write_edges(EDGES, path, directed=True)
    assert set(read_network(path).to_graph().edges) == PAIRS
    assert list(tmp_path.iterdir()) == [path]


def test_tsv_in_gzip(tmp_path):
    write_table(EDGES, tmp_path / "e.tsv.gz")
    assert gzip.decompress((tmp_path / "e.tsv.gz").read_bytes()).startswith(b"source\ttarget\t")


@pytest.mark.parametrize(("kind", "read"), [("graphml", nx.read_graphml), ("gexf", nx.read_gexf)])
@pytest.mark.parametrize("directed", [False, True])
def test_graph_files_keep_the_evidence(tmp_path, kind, read, directed):
    write_edges(EDGES, tmp_path / f"e.{kind}", directed=directed)
    graph = read(tmp_path / f"e.{kind}")
    assert graph.is_directed() == directed
    assert graph.edges["=1+1", "Zoë"].items() >= {"score": 2.5, "shared": 3, "lag": 1.0}.items()
    assert "lag" not in graph.edges["007", "<b> & co"]


def test_spans_become_seconds_in_a_graph():
    graph = edges_to_graph(EDGES.assign(lag=pd.to_timedelta(EDGES["lag"], "h")), directed=True)
    assert nx.get_edge_attributes(graph, "lag") == {("=1+1", "Zoë"): 3600, ("-3", "@ann"): 7200}


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    for name in ("e.graphml", "e.csv"):
        (tmp_path / name).write_text("old")
    with pytest.raises(LagnetError, match=r"'a\\x1b' has a character that XML cannot hold"):
        write_edges(EDGES.assign(source="a\x1b"), tmp_path / "e.graphml", directed=True)

    def fill_the_disk(frame, file, **options):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(pd.DataFrame, "to_csv", fill_the_disk)
    with pytest.raises(LagnetError, match="No space left"):
        write_table(EDGES, tmp_path / "e.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old", "old"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("", "is a folder"),
        ("nowhere/e.csv", "there is no folder"),
        ("e.xlsx", "End it with .csv or .html"),
        ("e", "End it with"),
        ("e.html.gz", "End it with"),
    ],
)
def test_check_output(tmp_path, name, message):
    with pytest.raises(LagnetError, match=message):
        check_output(tmp_path / name, [".csv", ".html"])
