"""The formats for networks alone: GML, GraphML, GEXF, Pajek, Matrix Market and NetInf's.

Only nodes and edges are read. networkx refuses common files, such as igraph's GML with -Inf in it,
turns the id 007 into 7, and loses the order in which an undirected edge's ends were listed.
"""

import html
import io
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import numpy as np

from lagnet.io.networks.listing import Listing
from lagnet.io.reading import Reading
from lagnet.io.tables.netinf import declared_nodes, lines_from
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import is_number, is_zero
from lagnet.support.messages import counted

_FOR_TABLES = ("source", "target", "tie", "separator", "header")
_MARKET = re.compile(rb"(?i)\s*%%?MatrixMarket\s+matrix\b")
_GML = re.compile(rb'\s*+(?:(?:#|Creator|Version).*\n\s*+)*+(?:Creator\s*"[^"]*"\s*)?graph\s*\[')
_PAJEK = re.compile(  # below comments, or below a title of a few lines
    rb"(?i)\s*+(?:%.*\n\s*+)*+(?:\*(network|vertices)\b|(?:.*\n\s*+){1,20}?\*vertices[ \t]+\d)"
)
_XML = re.compile(rb"\s*<(\?xml|!|graphml|gexf|html)")


def read_graph_file(content: Table | bytes, reading: Reading) -> Listing | None:
    """The listing in UTF-8 text, or None if that is in none of these formats."""
    if isinstance(content, Table):
        return None
    for start, read in {_XML: _xml, _GML: _gml, _PAJEK: _pajek, _MARKET: _market}.items():
        if start.match(content):
            reading.refuse("a graph file", *_FOR_TABLES)
            return read(content.decode(), reading)
    return None if reading.gives(*_FOR_TABLES) else _netinf(content, reading)


def _netinf(data: bytes, reading: Reading) -> Listing | None:
    names, start = declared_nodes(data)
    if not names:
        return None
    rows = [[*re.split(" *, *", line), ""] for line in lines_from(data, start, reading).text(0)]
    # An edge list with an empty row in it has the same shape, but links each id to another.
    are_names = all(key == name for key, name in names.items()) or (
        all(row[1].isdecimal() for row in rows)
        and not all(is_number(name.split(",")[0]) for name in names.values())
    )
    if (are_names or reading.gives("node_names")) and all(row[0] in names for row in rows[:1]):
        return Listing.of_declared(names, [(row[0], row[1], False) for row in rows], reading)
    return None


def _market(text: str, reading: Reading) -> Listing:
    from scipy import sparse
    from scipy.io import mminfo, mmread

    reading.refuse("a Matrix Market file", "node_names")
    data = f"{text.strip()}\n".encode()
    try:
        height, width, _, form, _, symmetry = mminfo(io.BytesIO(data))
        matrix = sparse.coo_array(mmread(io.BytesIO(data)))
    except (ValueError, OverflowError, MemoryError) as error:
        cause = str(error).rstrip(".")
        raise reading.error(f"this Matrix Market file is broken ({cause}). Mend it.") from error
    # scipy fills in the half that a symmetric file leaves out.
    is_listed = (matrix.row >= matrix.col) | (symmetry == "general")
    is_blank = matrix.data[is_listed] == 0
    if is_blank.any():
        reading.warn(f"dropped {counted(is_blank.sum(), 'stored zero')}, as no edge.")
    shift = 0 if height == width else height
    if shift:
        reading.inform(f"it is bipartite, so its columns count on from {height}.")
    tail = matrix.row[is_listed].astype(np.int64) + 1
    head = matrix.col[is_listed].astype(np.int64) + 1 + shift
    # A dense file has an entry for every node, so those with no edge are known too.
    nodes = np.arange(shift + width) + 1 if form == "array" else ()
    return Listing.of(tail, head, symmetry != "general" or shift > 0, nodes=nodes).without(is_blank)


def _xml(text: str, reading: Reading) -> Listing:
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise reading.error(f"this XML is broken ({error}). Export it again.") from error
    graph = root.find("{*}graph")
    is_gexf = root.tag.endswith("gexf")
    if graph is None:
        raise reading.error("this is neither GraphML nor GEXF. Save the network as one of those.")
    if len(root.findall("{*}graph")) > 1:
        reading.warn("it holds several graphs, and only the first was read.")
    keys = {
        key.get("attr.name", "").lower(): key.get("id")
        for key in root.iterfind("{*}key")
        if key.get("for") != "edge"
    }
    labels = {}
    for node in graph.iterfind(".//{*}node"):
        data = {entry.get("key"): entry.text for entry in node.iterfind("{*}data")}
        named = (data.get(keys.get(name, "")) for name in ("name", "label"))
        drawn = node.findtext(".//{*}NodeLabel")  # yEd
        labels[node.get("id", "")] = node.get("label") or next(filter(None, named), drawn) or ""
    default = graph.get("defaultedgetype" if is_gexf else "edgedefault", "undirected")
    one_way = ("directed", "true", "1")
    edges = [
        (
            edge.get("source", ""),
            edge.get("target", ""),
            edge.get("type" if is_gexf else "directed", default) not in one_way,
        )
        for edge in graph.iterfind(".//{*}edge")
    ]
    # A GraphML id is the node's name, except where igraph or yEd made it up.
    made_up = is_gexf or all(re.fullmatch(r"n\d+", key) for key in labels)
    return Listing.of_declared(labels, edges, reading, usual="label" if made_up else "id")


def _gml(text: str, reading: Reading) -> Listing:
    tokens = [t for t in re.findall(r'"[^"]*"|#.*|[\[\]]|[^\s\[\]]+', text) if t[0] != "#"]
    try:
        (graph,) = (value for key, value in _gml_entries(iter([*tokens, "]"])) if key == "graph")
        two_way = dict(graph).get("directed", "0") == "0"
        nodes = [dict(value) for key, value in graph if key == "node"]
        links = [dict(value) for key, value in graph if key == "edge"]
        labels = {node["id"]: str(node.get("label") or node.get("name", "")) for node in nodes}
        edges = [(link["source"], link["target"], two_way) for link in links]
    except (StopIteration, KeyError, TypeError, ValueError, RecursionError) as error:
        raise reading.error(
            "this GML is cut short, is nested too deep, has a second graph, or lacks a node's id "
            "or an edge's end. Export one graph again."
        ) from error
    return Listing.of_declared(labels, edges, reading)


def _gml_entries(tokens: Iterator[str]) -> list[tuple[str, Any]]:
    """The keys and values up to the next closing bracket."""
    entries: list[tuple[str, Any]] = []
    while (key := next(tokens)) != "]":
        value = next(tokens)
        # Only whole entities: `html.unescape` alone would turn "R&not" into "R¬".
        text = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), value.strip('"'))
        entries.append((key, _gml_entries(tokens) if value == "[" else text))
    return entries


def _pajek(text: str, reading: Reading) -> Listing:
    """Of one mode or two. networkx drops arcs of some such files."""
    labels: dict[str, str] = {}
    edges: list[tuple[str, str, bool]] = []
    first_mode = 0
    for section in re.split(r"(?m)^[ \t]*\*", re.sub(r"(?m)^[ \t]*%.*", "", text))[1:]:
        lines = (re.findall(r'"([^"]*)"|(\S+)', line) for line in f"*{section}".split("\n"))
        heading, *rows = ([inside or bare for inside, bare in line] for line in lines if line)
        kind = heading[0].lower()
        if kind == "*network" and labels:
            reading.warn("it holds several networks, and only the first was read.")
            break
        if kind == "*vertices" and not labels:
            sizes = [int(cell) for cell in heading[1:3] if re.fullmatch(r"[0-9]{1,8}", cell)]
            size, first_mode = [*sizes, 0, 0][:2]
            labels = {str(key + 1): "" for key in range(size)}
            labels |= {row[0]: "".join(row[1:2]) for row in rows}
        elif kind == "*matrix":
            cells = [cell for row in rows for cell in row]
            edges += _of_matrix(cells, len(labels), first_mode, reading)
        elif kind in ("*arcs", "*edges", "*arcslist", "*edgeslist"):
            for tail, *rest in rows:
                heads = rest if kind.endswith("list") else rest[:1] or [""]
                edges += [(tail, head, kind.startswith("*edges")) for head in heads]
    return Listing.of_declared(labels, edges, reading)


def _of_matrix(cells: list[str], size: int, first_mode: int, reading: Reading) -> list[tuple]:
    """With two modes, the rows are the first and the columns the second. Rows may be wrapped."""
    if len(cells) == size * size or first_mode >= size:
        first_mode = 0
    height = first_mode or size
    width = size - first_mode
    if len(cells) != height * width:
        raise reading.error(f"its matrix has {len(cells)} cells, not {height} by {width}. Mend it.")
    places = [divmod(at, width) for at, cell in enumerate(cells) if not is_zero(cell)]
    return [(str(row + 1), str(first_mode + at + 1), first_mode > 0) for row, at in places]
