"""The files of SNAP's NetInf and NetRate: lines of "id,name", an empty line, then the data."""

import re
from typing import NamedTuple

import pandas as pd

from lagnet.io.reading import Reading
from lagnet.io.tables.cells import TEXT, as_text
from lagnet.io.tables.table import Table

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
    if len(names) < len(pairs):
        return None
    return sections_from(data, found.end(), names, reading)


def sections_from(data: bytes, start: int, names: dict[str, str], reading: Reading) -> Sections:
    """Those whose body starts at byte `start`."""
    lines = pd.Series(data[start:].decode().split("\n"), dtype=TEXT)
    lines.index += data.count(b"\n", 0, start) + 1
    table = Table(reading, as_text(lines).to_frame(0))
    is_comment = table.matches(0, "^[#`]")
    body = table.without(is_comment | table.matches(0, "^,*$"))
    return Sections(names, body, lines.index[is_comment].tolist())
