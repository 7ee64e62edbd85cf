"""Numbers for pairs of nodes, such as distances, from a table of pairs or a matrix."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.io.networks.edge_tables import with_both_ends
from lagnet.io.networks.matrices import Square, find_square, load_square
from lagnet.io.networks.reader import read_graph_format
from lagnet.io.options import Source
from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.cells import TEXT
from lagnet.io.tables.columns import choose_columns
from lagnet.io.tables.filler import without_labels, without_total
from lagnet.io.tables.formats import NUMPY_MAGIC, as_table, decoded, table_or_bytes
from lagnet.io.tables.indicators import Answers
from lagnet.io.tables.kinds import holds_numbers, is_row_counter
from lagnet.io.tables.labels import encode, labels_of
from lagnet.io.tables.table import Table
from lagnet.io.times.numbers import parse_numbers

ENDS = ["source", "target"]
#: The name of a hint that its source does not name.
UNNAMED = ""
_INFINITE = "a hint must be a finite number, or missing."


def read_hints(file: Source) -> pd.DataFrame:
    """The columns `source` and `target`, and one for each hint. An empty cell is NaN.

    A graph file, or a table with no column of numbers, has one hint, which is 1 for each pair.

    >>> import io
    >>> read_hints(io.StringIO("from;to;km\\na;b;0,5\\nb;c;2")).to_dict("list")
    {'source': ['a', 'b'], 'target': ['b', 'c'], 'km': [0.5, 2.0]}
    """
    reading = Reading.of(file, tuple(ENDS), {}, flag_prefix=None)
    content = table_or_bytes(file, reading)
    if isinstance(content, bytes) and content.startswith(NUMPY_MAGIC):
        array = load_square(content, reading).real.astype(float)
        if np.isinf(array).any():
            raise reading.error(_INFINITE)
        nodes = np.arange(len(array)).astype(str).astype(object)
        return _pairs_of_matrix(nodes, nodes, array.T.ravel())
    content = decoded(content, reading)
    if listing := read_graph_format(content, reading):
        reading.inform("the hint is 1 for each edge. Weights need a table.")
        network = listing.as_declared()
        ends = {"source": network.nodes[network.source], "target": network.nodes[network.target]}
        return pd.DataFrame(ends | {UNNAMED: 1.0})
    table = without_total(as_table(content, reading))
    square = find_square(table)
    return _from_square(table, square) if square else _from_pairs(table)


def _from_pairs(table: Table) -> pd.DataFrame:
    reading = table.reading
    ends = choose_columns(table)
    table = with_both_ends(table, ends)
    others = [at for at in table.others(ends) if not is_row_counter(table, at)]
    numeric = [at for at in others if _is_hint(table, at)]
    if skipped := ", ".join(table.title(at) for at in others if at not in numeric):
        reading.warn(f"skipped {skipped}, as not numbers for pairs.")
    table = without_labels(table, [at for at in numeric if holds_numbers(table, at)])
    columns: dict[str, NDArray] = {
        end: labels_of(table, at).of_each_cell() for end, at in zip(ENDS, ends, strict=True)
    }
    for at in numeric:
        name = table.name(at) or (f"column {at + 1}" if len(numeric) > 1 else UNNAMED)
        if name in columns:
            raise reading.error(f"several columns are called {quoted(name)}. Rename one.")
        columns[name] = _numbers(table, [at])
    return pd.DataFrame(columns if numeric else columns | {UNNAMED: 1.0})


def _is_hint(table: Table, column: int) -> bool:
    is_id = table.name(column).lower() == "id"  # Gephi numbers its edges
    return not is_id and (holds_numbers(table, column) or Answers.of(table, column).is_binary)


def _from_square(table: Table, square: Square) -> pd.DataFrame:
    down, across = (_labels(table, nodes) for nodes in (square.down, square.across))
    return _pairs_of_matrix(down, across, _numbers(table, square.columns))


def _pairs_of_matrix(down: NDArray, across: NDArray, by_column: NDArray) -> pd.DataFrame:
    ends = {"source": np.tile(down, len(across)), "target": np.repeat(across, len(down))}
    return pd.DataFrame(ends | {UNNAMED: by_column})[ends["source"] != ends["target"]]


def _labels(table: Table, nodes: list[str]) -> NDArray:
    return encode(pd.Series(nodes, dtype=TEXT), from_csv=table.separator is not None).of_each_cell()


def _numbers(table: Table, columns: Sequence[int]) -> NDArray[np.float64]:
    """The cells of some columns in turn. All of them together settle the decimal mark."""
    stacked = table.stacked(dict.fromkeys(columns, np.arange(len(table))))
    answers = Answers.of(stacked, 0)
    values = np.select([answers.yes, answers.no], [1.0, 0.0], np.nan)
    if answers.other.any():
        is_number = answers.other | stacked.matches(0, r"\d[.,]\d")  # 1,000 may be a thousand
        values[is_number] = parse_numbers(stacked.without(~is_number), 0)
    if (infinite := np.isinf(values) | stacked.matches(0, r"(?i)^\+?inf(inity)?$")).any():
        raise stacked.error(infinite, _INFINITE)
    return values
