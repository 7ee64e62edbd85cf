import gzip
import io
import json
import pickle
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

import lagnet
from lagnet.io import read_network
from lagnet.support.messages import LagnetError

ARCS = {"1>2", "1>3", "3>4"}
BOTH = ARCS | {"2>1", "3>1", "4>3"}
PAJEK = "% note\n*Network x\n*Vertices 4\n"
MARKET = "%%MatrixMarket matrix {}\n%\n"
GML = 'Creator "me"\ngraph\n[ {} node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ] {} ]'
GML_EDGES = "edge [ source 1 target 2 ] edge [ target 3 source 1 ] edge [ source 3 target 4 ] "

CHAIN = np.eye(4, k=1)


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return file.getvalue()


ONE_WAY = {
    "comments": "# from,to\n1,2\n# 2,3\n1,3\n3,4",
    "KONECT's archive": zipped({"README.x": "Hi", "meta.x": "name: x", "out.x": "1 2\n1 3\n3 4"}),
    "GML beside its notes": zipped({"x.txt": "Hi", "x.gml": GML.format("directed 1", GML_EDGES)}),
    "Matrix Market": MARKET[1:].format("coordinate pattern general") + "4 4 3\n1 2 7\n1 3\n3 4",
    "CSV": "source,target\n1,2\n1,3\n3,4\n",
    "arrows": "1 -> 2\n1 -> 3\n3 -> 4",
    "no header": "1,2\n1,3\n3,4",
    "empty row": "1,2\n\n1,3\n3,4",
    "empty row after distinct sources": "1,2\n3,4\n\n1,3",
    "unknown names": "My network\nfoo;bar\n1;2\n1;3\n3;4",
    "reversed": "weight,To,From\n.5,2,1\n1,3,1\n2,4,3",
    "index": ",0,1\n0,1,2\n1,1,3\n2,3,4",
    "R": '"","V1","V2"\n"1",1,2\n"2",1,3\n"3",3,4',
    "attributes first": "Id,a,b\n9,1,2\n7,1,3\n8,3,4",
    "square with weights": "1 2 1\n1 3 1\n3 4 0",
    "decimal commas": "1 2 0,5\n1 3 1,5\n3 4 2,5",
    "KONECT": "% asym positive\n% 3 4 4\n1 2 1 1463507482 \n1\t3 .8 1463507482\n3 4 1 1463507483\n",
    "SNAP": gzip.compress(b"# Directed graph\n# FromNodeId\tToNodeId\n1\t2\n1\t3\n3\t4\n"),
    "networkx": "1 2 {}\n1 3 {'weight': 2, 'a': 'b c'}\n3 4 {}\n",
    "NetInf": "1,1\n2,2\n3,3\n4,4\n\n1,2\n1,3\n3,4\n",
    "NetRate": "0,1\n1,2\n2,3\n3,4\n\n0,1,0.5\n0,2,0.1\n2,3,0.2\n",
    "JSON Lines": '{"from": 1, "to": 2}\n{"from": 1, "to": 3}\n{"from": 3, "to": 4}',
    "node-link JSON": json.dumps(
        nx.node_link_data(nx.DiGraph([(1, 2), (1, 3), (3, 4)]), edges="e")
    ),
    "frame": pd.DataFrame({"target": [2, 3, 4], "source": [1.0, 1.0, 3.0]}),
    "matrix": ",1,2,3,4\n1,0,1,2.5,0\n2,0,0,0,0\n3,0,0,0,1\n4,,,,\n",
    "matrix, trailing separators": ",1,2,3,4,\n1,0,1,1,0,\n2,0,0,0,0,\n3,0,0,0,1,\n4,0,0,0,0,\n",
    "NetInf below a comment": "# nodes\n1,1\n2,2\n3,3\n4,4\n\n1,2\n1,3\n3,4\n",
    "bare matrix": "0 0 0 0 0\n0 0 1 1 0\n0 0 0 0 0\n0 0 0 0 1\n0 0 0 0 0",
    "Pajek": PAJEK + "*Arcs\n1 2 1\n1 3 1\n3 4 1\n*Edges\n",
    "Pajek lists": PAJEK + "*arcslist\n1 2 3\n3 4",
    "Pajek matrix": PAJEK + "*Matrix\n0 1 1 0\n0 0 0 0\n0 0 0 1\n0 0 0 0",
    "Pajek matrix, wrapped": PAJEK + "*Matrix\n0 1 1\n0.0e+00 0 0\n0 0 0\n0 0 1\n-0 0 0\n0",
    "Pajek project": PAJEK + "*Arcslist\n1 2 3\n3 4\n*Network y\n*Vertices 2\n*Arcs\n2 1",
    "lists of neighbours": '{"from": 1, "to": [2, 3]}\n{"from": 3, "to": [4]}',
    "zero weights": "from,to,weight\n1,2,0.5\n1,3,-1\n3,4,2\n2,4,0.0",
    "GML with repeats": GML.format("directed 1", GML_EDGES * 2),
}
TWO_WAY = {
    "KONECT": "% sym unweighted\n1 2\n1 3\n3 4",
    "SNAP": "# Undirected graph: x.txt\n1\t2\n1\t3\n3\t4",
    "Matrix Market": "%%MatrixMarket matrix coordinate pattern symmetric\n%\n4 4 3\n2 1\n3 1\n4 3",
    "Gephi": "Source,Target,Type\n1,2,Undirected\n1,3,Undirected\n3,4,Undirected",
    "Pajek": PAJEK + "*Arcs\n*Edges\n1 2\n1 3\n3 4",
    "GML": GML.format("", GML_EDGES),
    "graph": nx.Graph([(1, 2), (1, 3), (3, 4)]),
}


@pytest.mark.parametrize("name", ONE_WAY)
def test_rows_are_arcs(arcs, name):
    options = {"node_names": "label"} if name == "NetRate" else {}
    assert arcs(ONE_WAY[name], **options) == ARCS


@pytest.mark.parametrize("content", TWO_WAY.values(), ids=TWO_WAY)
def test_undirected_rows_are_two_arcs(arcs, content):
    assert arcs(content) == BOTH


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
def test_what_networkx_writes(kind, write):
    graph = kind([("Zoë", "007"), ("007", "R&D <x>"), ("NA", "Zoë")])
    graph.add_node("alone")
    file = io.BytesIO()
    write(graph, file)
    found = read_network(io.BytesIO(file.getvalue())).to_graph()
    assert (set(found), set(found.edges)) == (set(graph), set(graph.to_directed().edges))


def test_gml_may_have_plain_accents(arcs):
    nodes = 'node [ id 0 label "Zoë" ] node [ id 1 label "R&not" ]'
    assert arcs(f"graph [ directed 1 {nodes} edge [ source 1 target 0 ] ]") == {"R&not>Zoë"}


def test_adjacency_frames(arcs):
    graph = nx.DiGraph([(0, 1), (1, 2)])
    assert arcs(nx.to_pandas_adjacency(graph)) == {"0>1", "1>2"}
    named = nx.to_pandas_adjacency(nx.relabel_nodes(graph, dict(enumerate("abc"))))
    assert arcs(named) == arcs(named.to_csv()) == arcs(named.to_csv(index=False)) == {"a>b", "b>c"}


def test_a_matrix_without_labels_says_how_it_counts(arcs, caplog):
    text = io.StringIO()
    np.savetxt(text, np.eye(7, k=6) * 0.5)
    assert arcs(text.getvalue()) == {"0>6"}
    assert "numbered from 0" in caplog.text


def test_pajek_with_two_modes_or_a_title(case, arcs):
    ties = {"Arlo>chess", "Arlo>choir", "Bex>choir", "Bex>rowing"}
    assert arcs(case("two-mode.net")) == ties | {">".join(tie.split(">")[::-1]) for tie in ties}
    assert arcs(case("titled.net")) == {"Arlo>Bex", "Arlo>Cato", "Bex>Dara"}


def test_matrix_market_with_zeros(case, arcs, caplog):
    assert arcs(case("dense.mtx")) == {"1>2", "2>3", "3>4", "3>5", "4>5"}
    assert not caplog.text
    assert arcs(case("stored-zero.mtx")) == {"2>3", "3>4", "3>5", "4>5"}
    assert "dropped 1 stored zero" in caplog.text
    with pytest.raises(LagnetError, match="Truncated file"):
        arcs(case("stored-zero.mtx").replace("5 5 5", "5 5 6"))


@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
@pytest.mark.parametrize(
    ("symmetry", "unit", "mirror"),
    [("general", 1, 0), ("symmetric", 1, 1), ("skew-symmetric", 0.5, -1), ("hermitian", 1j, -1)],
)
def test_what_scipy_writes(arcs, form, symmetry, unit, mirror):
    upper, file = np.zeros((4, 4)), io.BytesIO()
    upper[[0, 0, 2], [1, 2, 3]] = 1
    scipy_io.mmwrite(file, form(unit * (upper + mirror * upper.T)), symmetry=symmetry)
    assert arcs(file.getvalue()) == (BOTH if mirror else ARCS)


def test_a_matrix_that_is_not_square_has_two_modes(arcs):
    text = MARKET.format("coordinate pattern general") + "2 3 2\n1 1\n2 3"
    assert arcs(text) == {"1>3", "3>1", "2>5", "5>2"}


@pytest.mark.parametrize("header", ["source,target,tie\n", "i,j,y\n", "from,to,weight\n", ""])
def test_pairs_without_a_tie_are_no_edges(case, arcs, caplog, header):
    text = case("dyads-truth.csv")
    tied = {f"{a}>{b}" for a, b, tie in pd.read_csv(io.StringIO(text)).to_numpy() if tie}
    text = header + text.partition("\n")[2]
    assert (arcs(text), len(tied)) == (tied, 10)
    assert "dropped 35 rows that" in caplog.text
    assert len(arcs(text, tie="none")) == 45


@pytest.mark.parametrize(
    ("change", "notice"),
    [
        (lambda text: text.replace(",1", ",about 1", 1), "also holds 'about 1' (line 2)"),
        (lambda text: text.replace("tie", "y").replace("\n", ",km\n"), "If 0 in 'y' means none"),
    ],
)
def test_ties_that_are_unclear_are_pointed_out(case, arcs, caplog, change, notice):
    assert len(arcs(change(case("dyads-truth.csv")))) == 45
    assert notice in caplog.text


def test_another_column_of_zeros_and_ones_counts_only_on_request(arcs, caplog):
    text = "from,to,same_sex\n1,2,1\n1,3,1\n3,4,1\n4,5,0"
    assert arcs(text) == ARCS | {"4>5"}
    assert "If 0 in 'same_sex' means none, name that column with tie=" in caplog.text
    assert arcs(text, tie="same_sex") == ARCS
    assert "5" in read_network(io.StringIO(text), tie=3).nodes


@pytest.mark.parametrize("floats_in", ["log", "truth"])
def test_floats_match_whole_numbers_where_no_id_matches_as_typed(case, caplog, floats_in):
    def accuracy(log, truth):
        return lagnet.evaluate(io.StringIO(log), io.StringIO(truth), method="TCOS1,COS")

    log, truth = case("float-ids-log.csv"), case("float-ids-truth.csv")
    right = accuracy(whole := log.replace(".0,", ","), truth)
    assert not caplog.text
    if floats_in == "truth":
        log, truth = whole, pd.read_csv(io.StringIO(truth), dtype=float).to_csv(index=False)
    assert accuracy(log, truth).equals(right)
    assert "matched as numbers" in caplog.text


def test_labels_or_ids(arcs):
    igraph = (
        '<graphml><key id="v" for="node" attr.name="name"/><graph edgedefault="directed">'
        '<node id="n0"><data key="v">a</data></node><node id="n1"><data key="v">b</data></node>'
        '<edge source="n0" target="n1"/></graph></graphml>'
    )
    assert arcs(igraph) == arcs("0,a\n1,b\n\n0,1") == {"a>b"}
    assert arcs(igraph, node_names="id") == arcs(igraph.replace(">b<", ">a<")) == {"n0>n1"}
    with pytest.raises(LagnetError, match="share a label"):
        arcs(igraph.replace(">b<", ">a<"), node_names="label")


def test_the_sides_of_a_bipartite_network_stay_apart(arcs):
    assert arcs("% bip unweighted\n1 1\n2 1") == {"1>3", "3>1", "2>3", "3>2"}


def test_a_possible_header_is_pointed_out(arcs, caplog):
    text = "boss,aide\nann,bob\nbob,cy\n"
    assert "boss>aide" in arcs(text, flag_prefix="truth-")
    assert 'add truth_options={"header": True}' in caplog.text
    assert (
        arcs(text, header=True) == arcs(text, source="boss", target="aide") == {"ann>bob", "bob>cy"}
    )


def test_a_list_of_nodes_out_of_form_is_pointed_out(arcs, caplog):
    assert "0>Ann" in arcs("0;Ann\n1;Bob\n\n0;1")
    assert "took the first row ('0 Ann') as an edge" in caplog.text


def test_dropped_rows_are_counted(arcs, caplog):
    assert arcs("source,target\na,b\na,b\nb,a\nc,c\nd,\n") == {"a>b", "b>a"}
    assert "1 row with an end missing (line 6)" in caplog.text
    assert "dropped 1 self-loop and 1 repeated edge" in caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "network is empty"),
        ("source,target\n", "network is empty"),
        ("1,1\n2,2", "network is empty"),
        ("a\nb\nc", "needs a column each for source, target"),
        ("a b\nb c\nNew York c", "line 3: it has 3 cells"),
        ("node,item,time\na,x,1", 'Choose with truth_options={"source": ...} and .*"target"'),
        ("from,sender,to\na,b,c", 'truth_options={"source"'),
        (PAJEK + "*Edges\n1 9", "ends at '9', which is not a node"),
        (GML.format("", "edge [ source 1 target 9 ]"), "ends at '9'"),
        (GML.format("", GML_EDGES)[:-9], "cut short"),
        (GML.format("", GML_EDGES) + "\ngraph [ node [ id 1 ] ]", "has a second graph"),
        (GML.format("", GML_EDGES) + "\ngraph 1", "has a second graph"),
        pytest.param("graph [" + " a [" * 200_000, "nested too deep", id="deep GML"),
        (PAJEK + "*Matrix\n0 1 1 0\n0 0 0 0", "matrix has 8 cells, not 4 by 4"),
        (MARKET.format("array real general") + "2 2\n0\n1\n1", "Market file is broken"),
        (MARKET.format("coordinate real general") + "a b\n1 2 1", "Market file is broken"),
        (MARKET.format("coordinate real general") + "2 2 1\n1 b 1", "broken .Line 4"),
        ("from,to,tie,friend\na,b,1,0\nb,c,0,1", "'tie' and 'friend' could each say"),
        ("<graphml><graph>", "XML is broken"),
        *(
            (npy(a), "is a square of numbers")
            for a in (np.ones((2, 3)), np.ones(4), CHAIN.astype(str))
        ),
        (npy(CHAIN)[:-9], "cut short"),
        ("<html></html>", "neither GraphML nor GEXF"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nx,0,1,0", "rows and columns"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\nTotal,1,2,1", "not a square"),
        (",A,B,C\na,0,1,0\nb,1,0,1\nc,0,1,0", "matching labels"),
    ],
)
def test_refused_with_the_cause(arcs, content, message):
    with pytest.raises(LagnetError, match=message):
        arcs(content, flag_prefix="truth-")


@pytest.mark.parametrize("kind", ["?", "u1", "<i8", ">i4", ">f8", "f2", "c16"])
@pytest.mark.parametrize("order", "CF")
def test_an_array_has_arcs_from_row_to_column(arcs, kind, order):
    assert arcs(npy(CHAIN.astype(kind, order=order))) == {"0>1", "1>2", "2>3"}


def test_an_array_keeps_its_isolated_nodes_and_nan_is_no_edge():
    array = np.array([[0, -0.5, np.nan], [0, 0, 0], [0, 0, 0]])
    network = read_network(io.BytesIO(npy(array)))
    assert (network.nodes.tolist(), len(network.source)) == (["0", "1", "2"], 1)


def test_objects_are_never_unpickled(arcs, monkeypatch):
    data = npy(CHAIN.astype(object))
    monkeypatch.setattr(pickle, "load", lambda *_, **__: pytest.fail("unpickled"))
    with pytest.raises(LagnetError, match="holds Python objects"):
        arcs(data)


def test_quoted_text_and_ids_like_comments(arcs):
    assert arcs('"from","to"\n"NA","a"\n"a",NA\n') == {"NA>a"}
    assert arcs("# ties, spring\nsource,target\n# 1,a\na,b") == {"# 1>a", "a>b"}
