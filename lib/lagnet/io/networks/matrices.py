"""Adjacency matrices. A cell other than zero is an arc from its row to its column."""

import io
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lagnet.io.networks.listing import Listing
from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import is_missing, is_number, is_zero, roles_named

_NO_EDGE = r"(?i)^(-?[0.,]*(e[-+]?\d+)?|na|nan|false|-)$"
_BINARY = {"0", "1", "0.0", "1.0", "true", "false"}


class Square(NamedTuple):
    """Where a table has a matrix."""

    #: The nodes of its rows, and of its columns.
    down: list[str]
    across: list[str]
    columns: list[int]


def read_matrix(table: Table) -> Listing | None:
    """The listing of a matrix, or None if the table is an edge list."""
    if (square := find_square(table)) is None:
        return None
    down, across, columns = square
    table.reading.inform(f"read an adjacency matrix of {len(table)} nodes.")
    head, tail = np.nonzero([~table.matches(at, _NO_EDGE) for at in columns])
    tails = np.array(down, dtype=object)[tail]
    heads = np.array(across, dtype=object)[head]
    return Listing.of(tails, heads, nodes=down, from_csv=table.separator is not None)


def find_square(table: Table) -> Square | None:
    """None if the table has a row for each pair."""
    reading = table.reading
    names_ends = roles_named(list(table.names.values()), reading) > 1
    may_be_square = len(table.columns) == len(table) + 1
    if reading.gives("source", "target", "tie") or (names_ends and not may_be_square):
        return None
    columns = [at for at in table.columns if table.name(at) or table.sample(at)]
    labels = table.text(columns[0]).tolist() if len(columns) == len(table) + 1 else None
    if not _is_matrix(table, labels, columns[1:] if labels else columns):
        _refuse_near_miss(table, columns)
        return None
    columns = columns[1:] if labels else columns
    across = [table.name(at) for at in columns] if table.names else labels
    if across is None:
        reading.warn("it has no labels, so its nodes are numbered from 0.")
        across = [str(position) for position in range(len(table))]
    down = labels or across
    if odd := set(down) ^ set(across):
        raise reading.error(f"the rows and columns of this matrix differ in {quoted(min(odd))}.")
    return Square(down, across, columns)


def read_array(data: bytes, reading: Reading) -> Listing:
    array = load_square(data, reading)
    tails, heads = np.nonzero((array != 0) & ~np.isnan(array))
    return Listing.of(tails, heads, nodes=np.arange(len(array)))


def load_square(data: bytes, reading: Reading) -> NDArray:
    """A square array in NumPy's format."""
    reading.refuse("a NumPy array", *reading.options)
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except Exception as error:  # numpy passes on whatever parsing the header raises
        if b"|O'" in data[:1000]:
            raise reading.error(
                "this array holds Python objects, and loading those could run any code. "
                "Save it as numbers."
            ) from error
        raise reading.error("this NumPy file is damaged or cut short. Copy it again.") from error
    if array.dtype.kind not in "biufc" or array.ndim != 2 or len(array) != array.shape[1]:
        raise reading.error(
            f"a matrix is a square of numbers or booleans, but this array has the "
            f"shape {array.shape} and the type {array.dtype.name}."
        )
    reading.inform(f"read a matrix of {len(array)} nodes, numbered from 0.")
    return array


def _values(table: Table, columns: list[int]) -> set[str]:
    return {cell.lower() for at in columns[:50] for cell in table.sample(at)}


def _is_matrix(table: Table, labels: list[str] | None, columns: list[int]) -> bool:
    """Whether the cells are a square of numbers, and not a short edge list with weights."""
    values = _values(table, columns) if len(columns) == len(table) else None
    if values is None or not all(is_number(cell) or is_missing(cell) for cell in values - _BINARY):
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
    labelled = {name.lower() for name in table.names.values()} & _values(table, columns[:1])
    if len(labelled - {"0", "1", "2"}) > 2 or _values(table, columns[1:3]) <= _BINARY:
        reading = table.reading
        flags = " and ".join(map(reading.flag, reading.roles))
        how = reading.cure(f"with {flags}", " and ".join(reading.roles))
        raise reading.error(
            "this looks like an adjacency matrix, but is not a square with matching labels.\n"
            f"Take out the other rows and columns, or name an edge list's columns {how}."
        )
