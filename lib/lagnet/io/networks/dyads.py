"""Tables of pairs in which a column says which pairs are edges."""

import numpy as np
from numpy.typing import NDArray

from lagnet.io.networks.listing import Listing
from lagnet.io.tables.indicators import Answers, columns_called, given_indicator, indicators_among
from lagnet.io.tables.table import Table

_TIE = (
    r"(is |has |are |true )?(tie|tied|edge|link|linked|connected|connection|adjacent|adjacency|"
    r"exists|present|friend|friends|friendship|contiguous|truth)"
)
_WEIGHT = r"(edge |tie |link )?(weight|strength)"


def without_non_edges(listing: Listing, table: Table, ends: list[int]) -> Listing:
    """The rows of `table` that are edges. The nodes of the others stay."""
    reading = table.reading
    if reading.options.get("tie") == "none":
        return listing
    if reading.gives("tie"):
        found = dict([given_indicator(table, "tie")])
    else:
        others = table.others(ends)
        found = _named_ties(table, others) or _unnamed_ties(listing, table, others)
    if not found:
        return listing
    column, is_edge = found.popitem()
    cure = "" if reading.gives("tie") else f"{reading.flag('tie')} none keeps them."
    table.mention_dropped(~is_edge, f"that {table.title(column)} marks as no edge", cure)
    return listing.without(~is_edge)


def _named_ties(table: Table, others: list[int]) -> dict[int, NDArray[np.bool_]]:
    """The rows that are edges, by the column that is called a tie or else a weight."""
    flag = table.reading.flag("tie")
    named = [at for at in columns_called(table, _TIE) if at in others]
    ties = indicators_among(table, named, "tie")
    if len(ties) > 1:
        raise table.reading.error(
            f"{' and '.join(map(table.title, ties))} could each say which rows are edges.\n"
            f"Choose with {flag}, or keep every row with {flag} none."
        )
    if ties:
        return ties
    for column in columns_called(table, _WEIGHT):
        if column in others and (zero := Answers.of(table, column).no).any() and not zero.all():
            return {column: ~zero}
    return {}


def _unnamed_ties(listing: Listing, table: Table, others: list[int]) -> dict[int, NDArray]:
    """The same by the only other column, if that holds 0 and 1 and every pair has a row."""
    reading = table.reading
    flag = reading.flag("tie")
    if len(others) == 1 and (answers := Answers.of(table, others[0])).is_indicator:
        if _lists_all_pairs(listing):
            return {others[0]: answers.yes}
        title = table.title(others[0])
        reading.warn(
            f"took every row as an edge. If 0 in {title} means none, name that column with {flag}."
        )
    elif len(others) > 1 and _lists_all_pairs(listing):
        reading.warn(
            f"it lists every pair, and each was taken as an edge. {flag} names a column of 0 and 1."
        )
    return {}


def _lists_all_pairs(listing: Listing) -> bool:
    """False below four nodes, where cliques are common."""
    size = len(listing.nodes)
    pairs = size * (size - 1) // 2
    if size < 4 or len(listing.tail) < pairs:
        return False
    return len(listing.as_listed().undirected().source) == pairs
