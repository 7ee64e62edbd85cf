"""The files of SNAP's NetInf and NetRate: lines of "id,name", an empty line, then the data."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lagnet.messages import notices
from lagnet.readers.reading import Reading, quoted
from lagnet.readers.table import Table, as_text, flags

_NODES = re.compile(rb"\s*+(?:[#`].*\n\s*+)*+((?:[ \t]*\d+ *,.*\n)++)[ \t,]*\n")
_NUMBER = r" *[-+]?[\d.]+(?:[eE][-+]?\d+)? *"
_CASCADE = rf"^(?:[^,;]+;)? *\d+ *,{_NUMBER}(?:[,;] *\d+ *,{_NUMBER})*[,;]?$"


class Sections(NamedTuple):
    #: The name of each id. Empty if the file declares none.
    names: dict[str, str]
    #: The lines after the names, other than empty ones, as one column.
    body: Table


def split_sections(data: bytes, reading: Reading) -> Sections | None:
    """The two parts of a file that starts with a list of distinct nodes, else None."""
    found = _NODES.match(data)
    if found is None:
        return None
    pairs = [line.split(",", 1) for line in found[1].decode().split("\n")[:-1]]
    names = {key.strip(): name.strip(' \t,"') for key, name in pairs}
    return Sections(names, _lines(data, found.end(), reading)) if len(names) == len(pairs) else None


def read_cascades(data: bytes, reading: Reading) -> Table | None:
    """The node, item and time of each adoption, or None if the text is in another format."""
    layout = reading.options.get("layout")
    sections = split_sections(data, reading) if layout in (None, "cascades") else None
    if layout != "cascades" and not (sections and _looks_like_cascades(sections)):
        return None
    reading.refuse("a file of cascades", "node", "item", "time", "status", "separator", "header")
    names, body = sections or Sections({}, _lines(data, 0, reading))
    lines, wrong = body.text(0).combine_chunks(), ~body.matches(0, _CASCADE)
    if wrong.any():
        raise body.error(int(wrong.argmax()), "a cascade must read id,time,id,time and so on.")
    # InfoPath puts the cascade's own id first. The others are numbered from 1.
    own = pc.extract_regex(lines, r"^(?:(?P<item>[^,;]+);)?(?P<rest>.*?)[,;]?$")
    numbers = pa.array(np.arange(len(lines)) + 1).cast(pa.string())
    items = pc.if_else(pc.equal(own.field("item"), ""), numbers, own.field("item"))
    cells = pc.split_pattern(pc.replace_substring(own.field("rest"), ";", ","), ",")
    row, flat = pc.list_parent_indices(cells).to_numpy()[::2], cells.flatten()
    columns = [pa.chunked_array([part]) for part in (flat[::2], items.take(row), flat[1::2])]
    table = Table(reading, list(reading.roles), columns, body.lines[row])
    if names:
        columns[0] = _named(table, names)
    return table


def _looks_like_cascades(sections: Sections) -> bool:
    """A table of four columns with an empty row in it has the same shape, but no names."""
    are_names = not all("," in name for name in sections.names.values())
    return are_names and sections.body.matches(0, _CASCADE).sum() * 2 >= len(sections.body)


def _named(table: Table, names: dict[str, str]) -> pa.ChunkedArray:
    keys = table.text(0)
    position = pc.index_in(keys, pa.array(list(names)))
    if position.null_count:
        row = int(flags(position.is_null()).argmax())
        raise table.error(
            row, f"node {quoted(keys[row])} is not in the list of nodes. Add it there."
        )
    if len(set(names.values()) - {""}) < len(names):
        notices.warning("%s: some nodes share a name, so all go by their ids.", table.reading.name)
        return keys
    return pa.chunked_array([list(names.values())]).take(position)


def _lines(data: bytes, start: int, reading: Reading) -> Table:
    lines = as_text(pa.chunked_array([data[start:].decode().split("\n")]))
    table = Table(reading, None, [lines], np.arange(len(lines)) + data.count(b"\n", 0, start) + 1)
    return table.without(table.matches(0, "^([#`]|,*$)"))
