"""Networks in tables: edge lists in their dialects, and pairs with a column of ties."""

import re

import numpy as np
from numpy.typing import NDArray

from lagnet.io.networks.listing import Listing
from lagnet.io.networks.matrices import arcs_of, find_matrix
from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.columns import choose_columns, columns_called, given_column, marks_rows
from lagnet.io.tables.formats import as_table
from lagnet.io.tables.kinds import NO, YES, answers, is_indicator
from lagnet.io.tables.labels import ids
from lagnet.io.tables.nested import with_single_ids, with_wanted_fields
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import is_number
from lagnet.support.messages import counted

#: How KONECT and SNAP declare an undirected network, and KONECT a bipartite one.
_UNDIRECTED = re.compile(rb"(?im)^(% ?(sym|bip)\b|# undirected\b)")
_BIPARTITE = re.compile(rb"\s*% ?bip\b")
_NETWORKX_ATTRIBUTES = re.compile(rb"(?m)[ ,\t]\{('.*)?\}$")
_TIE = (
    r"(is |has |are |true )?(tie|tied|edge|link|linked|connected|connection|adjacent|adjacency|"
    r"exists|present|friend|friends|friendship|contiguous|truth)"
)
_WEIGHT = r"(edge |tie |link )?(weight|strength)"


def read_edge_table(content: Table | bytes, reading: Reading) -> Listing:
    reading.refuse("an edge list", "node_names")
    top = content[:2000] if isinstance(content, bytes) else b""
    if isinstance(content, bytes) and b"}\n" in top and b"},{" not in top:
        content = _NETWORKX_ATTRIBUTES.sub(b"", content)
    table = with_wanted_fields(as_table(content, reading))
    if (matrix := find_matrix(table)) is not None:
        return arcs_of(matrix)
    table, ends = with_both_ends(table)
    tails, heads = (ids(table, end) for end in ends)
    if _BIPARTITE.match(top) and all(table.matches(end, r"^\d{1,15}$").all() for end in ends):
        last = tails.astype(np.int64).max()
        reading.inform(f"it is bipartite, so its second side counts on from {last}.")
        heads = heads.astype(np.int64) + last
    two_way = np.full(len(table), bool(_UNDIRECTED.search(top)))
    for column in columns_called(table, "type"):  # Gephi
        two_way |= table.matches(column, "(?i)^undirected$")
    listing = Listing.of(tails, heads, two_way, from_csv=table.separator is not None)
    if not table.names and not reading.gives("header") and _is_first_row_odd(listing):
        first = quoted(" ".join(table.cell(0, end) for end in ends))
        cure = f"If it names the columns, add {reading.flag('header')}."
        reading.warn(f"took the first row ({first}) as an edge. {cure}")
    return listing.without(~_is_edge(table, table.others(ends), listing))


def with_both_ends(table: Table) -> tuple[Table, list[int]]:
    """The rows that have a source and a target, and the columns of those."""
    ends = choose_columns(table)
    if table.separator is None:  # a node may come with the list of its neighbours
        for role, end in zip(table.reading.roles, ends, strict=True):
            table = with_single_ids(table, end, role)
    table = table.without(table.is_empty(ends[0]) | table.is_empty(ends[1]), "with an end missing")
    if not len(table):
        raise table.reading.error("no row has both a source and a target.")
    return table, ends


def _is_first_row_odd(listing: Listing) -> bool:
    """Whether it ends in a word, where the last ends in a number or no other row has its nodes."""
    first = [listing.tail[0], listing.head[0]]
    is_apart = not np.isin(first, [listing.tail[1:], listing.head[1:]]).any()
    head, last_head = map(is_number, listing.nodes[listing.head[[0, -1]]])
    return not head and (last_head or (is_apart and len(listing.head) > 2))


def _is_edge(table: Table, others: list[int], listing: Listing) -> NDArray[np.bool_]:
    """By the column of ties, or else of weights, or the only other one if every pair has a row."""
    reading = table.reading
    flag = reading.flag("tie")
    if reading.options.get("tie") == "none":
        return np.ones(len(table), bool)
    named = [at for at in columns_called(table, _TIE) if at in others]
    named = [given_column(table, "tie")] if reading.gives("tie") else named
    found = {at: answers(table, at) == YES for at in named if marks_rows(table, at, "tie")}
    if len(found) > 1:
        titles = " and ".join(map(table.title, found))
        raise reading.error(f"{titles} could each say which rows are edges. Choose with {flag}.")
    for at in columns_called(table, _WEIGHT):
        if not found and at in others and 0 < (answers(table, at) == NO).mean() < 1:
            found[at] = answers(table, at) != NO
    binary = [] if found else [at for at in others if is_indicator(table, at)]
    if binary and len(others) == 1 and listing.has_all_pairs():
        found[binary[0]] = answers(table, binary[0]) == YES
    elif binary and (len(others) == 1 or listing.has_all_pairs()):
        cure = f"If 0 in {table.title(binary[0])} means none, name that column with {flag}."
        reading.warn(f"took every row as an edge. {cure}")
    for at, is_edge in found.items():
        rows = counted((~is_edge).sum(), "row")
        reading.warn(f"dropped {rows} that {table.title(at)} calls no edge. {flag} none keeps all.")
        return is_edge
    return np.ones(len(table), bool)
