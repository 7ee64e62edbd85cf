"""Matrix Market files, sparse and dense. An entry other than zero is an arc.

scipy's reader refuses files that archives of networks hold, such as a pattern with weights.
"""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lagnet.io.networks.listing import Listing
from lagnet.io.reading import Reading
from lagnet.io.tables.columns import choose_columns
from lagnet.io.tables.formats import as_table
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import ZERO
from lagnet.support.messages import counted, notices

_BANNER = re.compile(
    rb"(?i)\s*%%?MatrixMarket\s+matrix\s+(?P<form>coordinate|array)[ \t]+(?P<field>\w+)[ \t]*"
    rb"(?P<symmetry>[\w-]*).*\n(?:\s*%.*\n)*\s*(?P<sizes>.*)"
)
_MIRRORED = ("symmetric", "skew-symmetric", "hermitian")


def read_matrix_market(data: bytes, reading: Reading) -> Listing | None:
    """The listing in UTF-8 text, or None if that is in another format."""
    if (banner := _BANNER.match(data)) is None:
        return None
    reading.refuse("a Matrix Market file", "node_names", "tie")
    form, field, symmetry = (
        banner[part].decode().lower() for part in ("form", "field", "symmetry")
    )
    line = data.count(b"\n", 0, banner.end()) + 1
    if not re.fullmatch(rb"(\d{1,9}[\s,]+){1,2}\d{1,12}\s*", banner["sizes"]):
        raise reading.error("the numbers of rows and of columns must come here.", line)
    height, width, *declared = map(int, re.findall(rb"\d+", banner["sizes"]))
    options = {**reading.options, "header": False}
    table = as_table(b"\n" * (line - 1) + data[banner.end() :], replace(reading, options=options))
    if form == "array":
        tail, head = _dense_positions(table, height, width, symmetry)
    else:
        tail, head = (_positions(table, end) for end in choose_columns(table))
        if declared and declared[0] != len(table):
            entries = f"{declared[0]:,} entries, but has {len(table):,}"
            notices.warning("%s declares %s. It may be cut short.", reading.name, entries)
    values = range(0 if form == "array" else 2, len(table.columns))[: 1 + (field == "complex")]
    is_zero = np.full(len(table), bool(values) and field != "pattern")
    for column in values:
        is_zero &= table.matches(column, ZERO)
    if form == "coordinate" and is_zero.any():
        zeros = counted(is_zero.sum(), "stored zero")
        notices.warning("%s: dropped %s, as no edge.", reading.name, zeros)
    if height != width:
        notices.info("%s is bipartite, so its columns count on from %d.", reading.name, height)
        head = head + height
    two_way = symmetry in _MIRRORED or height != width
    tails, heads, nodes = (
        pa.chunked_array([numbers]).cast(pa.string())
        for numbers in (tail[~is_zero], head[~is_zero], np.union1d(tail, head))
    )
    return Listing.of(tails, heads, two_way, nodes=nodes)


def _positions(table: Table, column: int) -> NDArray[np.int64]:
    if (wrong := ~table.matches(column, r"^\d{1,15}$")).any():
        raise table.error(int(wrong.argmax()), "an entry must start with its row and its column.")
    return table.text(column).cast(pa.int64()).to_numpy()


def _dense_positions(
    table: Table, height: int, width: int, symmetry: str
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Entries go down each column in turn. A symmetric matrix gives only its lower triangle."""
    is_whole, skew = symmetry not in _MIRRORED, int(symmetry == "skew-symmetric")
    needed = height * width if is_whole else (height - skew) * (height - skew + 1) // 2
    if len(table) != needed:
        raise table.reading.error(
            f"a {height} by {width} matrix needs {needed:,} entries, one on each line, but this "
            f"has {len(table):,}. Export it again."
        )
    column, row = (
        np.divmod(np.arange(needed), height) if is_whole else np.triu_indices(height, skew)
    )
    return row + 1, column + 1
