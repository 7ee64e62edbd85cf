"""The files of SNAP's NetInf and NetRate: lines of "id,name", an empty line, then the data."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from lagnet.io.reading import Reading
from lagnet.io.tables.table import Table, as_text

_NODES = re.compile(rb"\s*+(?:[#`].*\n\s*+)*+((?:[ \t]*\d+ *,.*\n)++)[ \t,]*\n")


class Sections(NamedTuple):
    #: The name of each id. Empty if the file declares none.
    names: dict[str, str]
    #: The lines after the names, other than empty ones, as one column.
    body: Table
    #: The lines of comments among them.
    comments: list[int]


def split_sections(data: bytes, reading: Reading) -> Sections | None:
    """The two parts of a file that starts with a list of distinct nodes, else None."""
    found = _NODES.match(data)
    if found is None:
        return None
    pairs = [line.split(",", 1) for line in found[1].decode().split("\n")[:-1]]
    names = {key.strip(): name.strip(' \t,"') for key, name in pairs}
    return (
        Sections(names, *lines_from(data, found.end(), reading))
        if len(names) == len(pairs)
        else None
    )


def lines_from(data: bytes, start: int, reading: Reading) -> tuple[Table, list[int]]:
    """The `body` and the `comments` from byte `start` on."""
    lines = as_text(pa.chunked_array([data[start:].decode().split("\n")]))
    table = Table(reading, None, [lines], np.arange(len(lines)) + data.count(b"\n", 0, start) + 1)
    is_comment = table.matches(0, "^[#`]")
    return table.without(is_comment | table.matches(0, "^,*$")), table.lines[is_comment].tolist()
