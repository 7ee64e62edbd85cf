"""Logs with one item on each line, as NetInf and the data sets of diffusion prediction have."""

import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.comments import mention_comments
from lagnet.io.tables.netinf import Sections, lines_from, split_sections
from lagnet.io.tables.table import SAMPLE_ROWS, Table, as_mask
from lagnet.io.vocabulary import UNIX_TIME
from lagnet.support.messages import notices

_FOR_TABLES = ("node", "item", "time", "status", "separator", "header")
_ID, _TIME = r"[^\s,;:]+", r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_SAMPLE_BYTES = 200_000


class Form(NamedTuple):
    """One way to write a cascade."""

    #: Matches a line. Its groups are the `item`, the `first` adopter if that has no time, and
    #: the `rest`: ids and times in turn.
    pattern: str
    shown: str

    def tokens(self, line: str) -> list[str] | None:
        found = re.match(self.pattern, line)
        return re.findall(_ID, found["rest"]) if found else None


def _form(shown: str, inside: str, between: str, item: str = "", first: str = "") -> Form:
    pair = f"{_ID}{inside}{_TIME}"
    rest = f"{pair}(?:{between}{pair})*"
    rest = rf"(?:\s+{rest})?" if first else rest
    item = rf"(?:(?P<item>{item});\s*)?" if item else "(?P<item>)"
    return Form(rf"^{item}(?P<first>{first})(?P<rest>{rest})\s*[,;]*$", shown)


# InfoPath puts the cascade's own id first. Other cascades are numbered from 1.
_NETINF = _form("id,time,id,time", " *, *", " *[,;] *", item="[^,;]+")
_FORMS = (
    _NETINF,
    _form("id,time id,time", ",", r"\s+"),
    _form("id:time id:time", ":", r"[\s,]+"),
    _form("id time,id time", r"\s+", r"(?:\s*,\s*|\s+)"),
    _form("id id time,id time", r"\s+", r"(?:\s*,\s*|\s+)", first=_ID),
)


def read_cascades(data: bytes, reading: Reading) -> Table | None:
    """The node, item and time of each adoption, or None if the text is in another format."""
    layout = reading.options.get("layout")
    if layout not in (None, "cascades"):
        return None
    sections = split_sections(data, reading)
    if not (
        layout
        or (_are_cascades_below_names(sections) if sections else _are_bare_cascades(data, reading))
    ):
        return None
    reading.refuse("a file of cascades", *_FOR_TABLES)
    names, body, comments = sections or Sections({}, *lines_from(data, 0, reading))
    mention_comments(comments, reading.name)
    top = body.sample(0)
    form = max(_FORMS, key=lambda form: sum(form.tokens(line) is not None for line in top))
    if (wrong := ~body.matches(0, form.pattern)).any():
        raise body.error(int(wrong.argmax()), f"a cascade must read {form.shown} and so on.")
    if not names and not layout:
        notices.info("%s: read one item on each line, as %s and so on.", reading.name, form.shown)
    table = _adoptions(body, form)
    if names:
        table.columns[0] = _named(table, names)
    return table


def may_be_cascade(line: str) -> bool:
    return any(len(form.tokens(line) or ()) >= 4 for form in _FORMS)


def _are_cascades_below_names(sections: Sections) -> bool:
    """Whether the sections are names and cascades, and not a table with an empty row in it."""
    are_names = not all("," in name for name in sections.names.values())
    return are_names and sections.body.matches(0, _NETINF.pattern).sum() * 2 >= len(sections.body)


def _are_bare_cascades(data: bytes, reading: Reading) -> bool:
    """Whether the lines are cascades: they mix two separators, or vary in length and are sorted."""
    if reading.options.keys() & {*_FOR_TABLES}:
        return False
    top = data[: data.find(b"\n", _SAMPLE_BYTES) + 1 or None].decode().split("\n")
    lines = [line for line in map(str.strip, top) if line[:1] not in ("", "#")][:SAMPLE_ROWS]
    for form in _FORMS:
        if not lines or any(form.tokens(line) is None for line in lines):
            continue
        times = [[*map(float, (form.tokens(line) or [])[1::2])] for line in lines]
        sizes = {*map(len, times)}
        two_marks = any(
            re.search(r"\S\s+[^\s,]", line) and re.search(r"[,:]\S", line) for line in lines
        )
        in_order = all(one == sorted(one) for one in times)
        if max(sizes) > 2 and (two_marks or (in_order and len(sizes) > 1)):
            return True
    return False


def _adoptions(body: Table, form: Form) -> Table:
    found = pc.extract_regex(body.text(0).combine_chunks(), form.pattern)
    numbers = pa.array(np.arange(len(body)) + 1).cast(pa.string())
    items = pc.if_else(pc.equal(found.field("item"), ""), numbers, found.field("item"))
    rest = found.field("rest")
    if len(body) and found.field("first")[0].as_py():
        rest = pc.binary_join_element_wise(
            found.field("first"), _first_times(rest, body), rest, " "
        )
    for mark in ",;:":
        rest = pc.replace_substring(rest, mark, " ")
    cells = pc.ascii_split_whitespace(pc.utf8_trim_whitespace(rest))
    row, flat = pc.list_parent_indices(cells).to_numpy()[::2], cells.flatten()
    columns = [pa.chunked_array([part]) for part in (flat[::2], items.take(row), flat[1::2])]
    return Table(body.reading, list(body.reading.roles), columns, body.lines[row])


def _first_times(rest: pa.Array, body: Table) -> pa.Array | str:
    """Times count from a first adopter who has none, unless they are Unix times."""
    second = pc.extract_regex(rest, rf"^(?:\s+{_ID}\s+(?P<time>{_TIME}))?").field("time")
    known = [time for time in second.to_pylist() if time]
    on_clock = bool(known) and all(map(UNIX_TIME.fullmatch, known))
    notices.warning(
        "%s: the first id on each line has no time, and was taken to adopt %s.",
        *(body.reading.name, "together with the second" if on_clock else "at time 0"),
    )
    return pc.if_else(pc.equal(second, ""), "NA", second) if on_clock else "0"


def _named(table: Table, names: dict[str, str]) -> pa.ChunkedArray:
    keys = table.text(0)
    position = pc.index_in(keys, pa.array(list(names)))
    if position.null_count:
        row = int(as_mask(position.is_null()).argmax())
        raise table.error(
            row, f"node {quoted(keys[row])} is not in the list of nodes. Add it there."
        )
    if len(set(names.values()) - {""}) < len(names):
        notices.warning("%s: some nodes share a name, so all go by their ids.", table.reading.name)
        return keys
    return pa.chunked_array([list(names.values())]).take(position)
