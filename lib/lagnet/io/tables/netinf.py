"""The files of SNAP's NetInf and NetRate: lines of "id,name", an empty line, then the data."""

import re

import pandas as pd

from lagnet.io.reading import Reading
from lagnet.io.tables.cells import TEXT, as_text
from lagnet.io.tables.table import Table

_NODES = re.compile(rb"\s*+(?:[#`].*\n\s*+)*+((?:[ \t]*\d+ *,.*\n)++)[ \t,]*\n")


def declared_nodes(data: bytes) -> tuple[dict[str, str], int]:
    """The name of each id in a list of distinct nodes, if any, and the byte at which that ends."""
    if (found := _NODES.match(data)) is None:
        return {}, 0
    pairs = [line.split(",", 1) for line in found[1].decode().split("\n")[:-1]]
    names = {key.strip(): name.strip(' \t,"') for key, name in pairs}
    return (names, found.end()) if len(names) == len(pairs) else ({}, 0)


def lines_from(data: bytes, start: int, reading: Reading) -> Table:
    """The lines from byte `start` on as one column, without comments and empty ones."""
    lines = pd.Series(data[start:].decode().split("\n"), dtype=TEXT)
    lines.index += data.count(b"\n", 0, start) + 1
    table = Table(reading, as_text(lines).to_frame(0))
    return table.without(table.matches(0, "^[#`]|^,*$"))
