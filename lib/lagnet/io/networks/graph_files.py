"""GML, GraphML, GEXF and Pajek.

Only nodes and edges are read. networkx refuses common files, such as GML with a repeated edge or
an accent, and loses the order in which an undirected edge's ends were listed.
"""

import html
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any
from xml.etree import ElementTree

from lagnet.io.networks.listing import Listing
from lagnet.io.networks.pajek import read_pajek
from lagnet.io.options import EDGE_TABLE_OPTIONS
from lagnet.io.reading import MOST_LEVELS, Reading

_GML = re.compile(rb'\s*+(?:(?:#|Creator|Version).*\n\s*+)*+(?:Creator\s*"[^"]*"\s*)?graph\s*\[')
_PAJEK = re.compile(  # below comments, or below a title of a few lines
    rb"(?i)\s*+(?:%.*\n\s*+)*+(?:\*(network|vertices)\b|(?:.*\n\s*+){1,20}?\*vertices[ \t]+\d)"
)
_XML = re.compile(rb"\s*<(\?xml|!|graphml|gexf|html)")


def read_graph_file(data: bytes, reading: Reading) -> Listing | None:
    """The listing in UTF-8 text, or None if that is in none of these formats."""
    for start, read in ((_XML, _xml), (_GML, _gml), (_PAJEK, read_pajek)):
        if start.match(data):
            reading.refuse("a graph file", *EDGE_TABLE_OPTIONS)
            return read(data.decode(), reading)
    return None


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
    levels = list(accumulate((token == "[") - (token == "]") for token in tokens))
    if max(levels, default=0) > MOST_LEVELS:
        raise reading.too_deep("GML")
    if sum(token == "graph" and not level for token, level in zip(tokens, levels, strict=True)) > 1:
        raise reading.error("this GML has a second graph. Give each a file of its own.")
    try:
        graph = dict(_gml_entries(iter([*tokens, "]"])))["graph"]
        two_way = dict(graph).get("directed", "0") == "0"
        nodes = [dict(value) for key, value in graph if key == "node"]
        links = [dict(value) for key, value in graph if key == "edge"]
        labels = {node["id"]: str(node.get("label") or node.get("name", "")) for node in nodes}
        edges = [(link["source"], link["target"], two_way) for link in links]
    except (StopIteration, KeyError, TypeError, ValueError) as error:
        raise reading.error(
            "this GML is cut short, or lacks a node's id or an edge's end. Export it again."
        ) from error
    return Listing.of_declared(labels, edges, reading)


def _gml_entries(tokens: Iterator[str]) -> list[tuple[str, Any]]:
    """The keys and values up to the next closing bracket."""
    entries: list[tuple[str, Any]] = []
    while (key := next(tokens)) != "]":
        value = next(tokens)
        entries.append(
            (key, _gml_entries(tokens) if value == "[" else _unescaped(value.strip('"')))
        )
    return entries


def _unescaped(text: str) -> str:
    """Only whole entities: `html.unescape` alone would turn "R&not" into "R¬"."""
    return re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text)
