"""Matrices, from a table or from NumPy, as a DataFrame of numbers with a node on each axis."""

import io

import numpy as np
import pandas as pd

from lagnet.io.networks.listing import Listing
from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.cells import TEXT
from lagnet.io.tables.formats import NUMPY_MAGIC
from lagnet.io.tables.kinds import is_binary
from lagnet.io.tables.labels import encode
from lagnet.io.tables.table import Table
from lagnet.io.times.numbers import values_of
from lagnet.io.vocabulary import is_missing, is_number, is_zero, roles_named

_BINARY = {"0", "1", "0.0", "1.0", "true", "false"}


def arcs_of(matrix: pd.DataFrame) -> Listing:
    """A cell other than zero is an arc from its row to its column."""
    tails, heads = np.nonzero((matrix.to_numpy() != 0) & matrix.notna().to_numpy())
    return Listing.of(matrix.index[tails], matrix.columns[heads], nodes=matrix.index)


def read_array(content: Table | bytes, reading: Reading) -> pd.DataFrame | None:
    """The square array in NumPy's format, or None for any other content."""
    if isinstance(content, Table) or not content.startswith(NUMPY_MAGIC):
        return None
    reading.refuse("a NumPy array", *reading.options)
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # numpy passes on whatever parsing the header raises
        cause = "it is cut short, or holds Python objects, and loading those could run any code"
        raise reading.error(f"{cause}. Save it again as numbers.") from error
    if array.dtype.kind not in "biufc" or array.ndim != 2 or len(array) != array.shape[1]:
        found = f"the shape {array.shape} and the type {array.dtype.name}"
        raise reading.error(f"a matrix is a square of numbers or booleans, but this has {found}.")
    reading.inform(f"read a matrix of {len(array)} nodes, numbered from 0.")
    return pd.DataFrame(array.astype(array.dtype.newbyteorder("="), copy=False)).rename(
        index=str, columns=str
    )


def find_matrix(table: Table) -> pd.DataFrame | None:
    """None if the table has a row for each pair."""
    reading = table.reading
    names_ends = roles_named(list(table.names.values()), reading) > 1
    may_be_square = len(table.columns) == len(table) + 1
    if reading.gives("source", "target", "tie") or (names_ends and not may_be_square):
        return None
    filled = [at for at in table.columns if table.name(at) or table.sample(at)]
    down = table.text(filled[0]).tolist() if len(filled) == len(table) + 1 else None
    columns = filled[1:] if down else filled
    if not _is_matrix(table, down, columns):
        _refuse_near_miss(table, filled)
        return None
    across = [table.name(at) for at in columns] if table.names else down
    if across is None:
        reading.warn("it has no labels, so its nodes are numbered from 0.")
        across = [str(position) for position in range(len(table))]
    if odd := set(down or across) ^ set(across):
        raise reading.error(f"the rows and columns of this matrix differ in {quoted(min(odd))}.")
    reading.inform(f"read a matrix of {len(table)} nodes.")
    # All cells together settle the decimal mark.
    values = values_of(table.stacked(dict.fromkeys(columns, np.arange(len(table)))), 0)
    labels = pd.Series([*(down or across), *across], dtype=TEXT)
    axes = np.split(encode(labels, from_csv=table.separator is not None).of_each_cell(), 2)
    return pd.DataFrame(values.reshape(len(table), -1).T, *axes)


def _is_matrix(table: Table, labels: list[str] | None, columns: list[int]) -> bool:
    """Whether the cells are a square of numbers, and not a short edge list with weights."""
    if len(columns) != len(table):
        return False
    values = {cell.lower() for at in columns[:50] for cell in table.sample(at)}
    if not all(is_number(cell) or is_missing(cell) for cell in values - _BINARY):
        return False
    if labels and table.names:
        names = {table.name(at) for at in columns}
        return len(names & {*labels}) * 2 > len(names) and (len(names) > 2 or names != {"0", "1"})
    if labels and len({*labels}) < len(labels):
        return False
    if len(table) > 6 or (len(table) > 2 and values <= _BINARY):
        return True
    return len(table) > 3 and all(is_zero(table.cell(*place)) for place in enumerate(columns))


def _refuse_near_miss(table: Table, columns: list[int]) -> None:
    """Refuse a matrix with an extra row or column, whose cells would be read as node ids."""
    if len(columns) < 4 or len(table) < 3:
        return
    labels = {cell.lower() for cell in table.sample(columns[0])} - {"0", "1", "2"}
    labelled = labels & {name.lower() for name in table.names.values()}
    if len(labelled) > 2 or all(is_binary(table, at) for at in columns[1:3]):
        reading = table.reading
        how = reading.cure(f"with {reading.flag('source')}", "source and target")
        raise reading.error(
            "this looks like an adjacency matrix, but is not a square with matching labels.\n"
            f"Take out the other rows and columns, or name an edge list's columns {how}."
        )
