"""Networks in tables: edge lists in their dialects, NetInf's among them."""

import re

import numpy as np

from lagnet.io.networks.dyads import without_non_edges
from lagnet.io.networks.listing import Listing
from lagnet.io.networks.matrices import read_matrix
from lagnet.io.options import EDGE_TABLE_OPTIONS
from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.columns import choose_columns
from lagnet.io.tables.formats import as_table
from lagnet.io.tables.labels import ids
from lagnet.io.tables.lines import mention_comments
from lagnet.io.tables.netinf import split_sections
from lagnet.io.tables.records import with_single_ids, with_wanted_fields
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import is_number

#: How KONECT and SNAP declare an undirected network, and KONECT a bipartite one.
_UNDIRECTED = re.compile(rb"(?im)^(% ?(sym|bip)\b|# undirected\b)")
_BIPARTITE = re.compile(rb"\s*% ?bip\b")
_NETWORKX_ATTRIBUTES = re.compile(rb"(?m)[ ,\t]\{('.*)?\}$")


def read_netinf_network(data: bytes, reading: Reading) -> Listing | None:
    """The listing of a network in NetInf's format, or None if the text is in another."""
    sections = split_sections(data, reading)
    if sections is None or reading.gives(*EDGE_TABLE_OPTIONS):
        return None
    names, body, comments = sections
    rows = [[*re.split(" *, *", line), ""] for line in body.text(0).tolist()]
    # An edge list with an empty row in it has the same shape, but links each id to another.
    named = all(key == name for key, name in names.items()) or (
        all(row[1].isdecimal() for row in rows)
        and not all(is_number(name.split(",")[0]) for name in names.values())
    )
    if not named and not reading.gives("node_names"):
        return None
    if not all(row[0] in names for row in rows[:1]):
        return None
    mention_comments(comments, reading)
    return Listing.of_declared(names, [(row[0], row[1], False) for row in rows], reading)


def read_edge_table(content: Table | bytes, reading: Reading) -> Listing:
    reading.refuse("an edge list", "node_names")
    top = content[:2000] if isinstance(content, bytes) else b""
    if isinstance(content, bytes) and b"}\n" in top and b"},{" not in top:
        content = _NETWORKX_ATTRIBUTES.sub(b"", content)
    table = with_wanted_fields(as_table(content, reading))
    if (matrix := read_matrix(table)) is not None:
        return matrix
    ends = choose_columns(table)
    if table.separator is None:  # a node may come with the list of its neighbours
        for role, end in zip(reading.roles, ends, strict=True):
            table = with_single_ids(table, end, role)
    table = with_both_ends(table, ends)
    tails, heads = (ids(table, end) for end in ends)
    if _BIPARTITE.match(top) and all(table.matches(end, r"^\d{1,15}$").all() for end in ends):
        last = tails.astype(np.int64).max()
        reading.inform(f"it is bipartite, so its second side counts on from {last}.")
        heads = heads.astype(np.int64) + last
    two_way = np.full(len(table), bool(_UNDIRECTED.search(top)))
    for column in table.columns:
        if table.name(column).lower() == "type":  # Gephi
            two_way |= table.matches(column, "(?i)^undirected$")
    listing = Listing.of(tails, heads, two_way, from_csv=table.separator is not None)
    if not table.names and not reading.gives("header"):
        _mention_doubtful_first_row(listing, table)
    return without_non_edges(listing, table, ends)


def with_both_ends(table: Table, ends: list[int]) -> Table:
    table = table.without(table.is_empty(ends[0]) | table.is_empty(ends[1]), "with an end missing")
    if not len(table):
        raise table.reading.error("no row has both a source and a target.")
    return table


def _mention_doubtful_first_row(listing: Listing, table: Table) -> None:
    """Warn if the first edge may be a header, or a line of a malformed list of NetInf's nodes."""
    reading = table.reading
    first = [listing.tail[0], listing.head[0]]
    source, target = listing.nodes[first]
    last = listing.nodes[[listing.tail[-1], listing.head[-1]]]
    are_words = not is_number(source) and not is_number(target)
    if (
        are_words
        and len(table) > 2
        and not np.isin(first, [listing.tail[1:], listing.head[1:]]).any()
    ):
        reading.warn(
            f"took {table.place(0)} ({quoted(source)}, {quoted(target)}) as an edge. "
            f"If it names the columns, add {reading.flag('header')}."
        )
    if all(map(is_number, [source, *last])) and not is_number(target):
        reading.warn(
            f"took {table.place(0)} as an edge to {quoted(target)}. If it names a node, as in "
            "NetInf's format, list all as id,name, with one empty line below them."
        )
