"""Logs with one item on each line, as NetInf and the data of diffusion prediction have them."""

import re

import numpy as np
import pandas as pd

from lagnet.io.logs.long import with_all_values
from lagnet.io.reading import Reading
from lagnet.io.tables.cells import TEXT, as_text, replaced
from lagnet.io.tables.dialect import top_of
from lagnet.io.tables.formats import as_table
from lagnet.io.tables.netinf import declared_nodes, lines_from
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import UNIX_TIME
from lagnet.support.messages import counted

_FOR_TABLES = ("node", "item", "time", "status", "zone", "separator", "header")
_ID = r"[^\s,;:]+"
_TIME = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"


def _form(inside: str, between: str, item: str = "", first: str = "") -> str:
    """A line's `item`, its `first` adopter if that has no time, and the `rest`: ids and times."""
    pair = f"{_ID}{inside}{_TIME}"
    rest = f"{pair}(?:{between}{pair})*"
    rest = rf"(?:\s+{rest})?" if first else rest
    item = rf"(?:(?P<item>{item});\s*)?" if item else "(?P<item>)"
    return rf"^{item}(?P<first>{first})(?P<rest>{rest})\s*[,;]*$"


#: InfoPath puts the cascade's own id first. Other cascades are numbered from 1.
_NETINF = _form(" *, *", " *[,;] *", item="[^,;]+")
#: The retweets of DeepHawkes and its successors: each with the path that it took from the root.
_PATHS = (
    rf"^(?P<item>{_ID})\s+(?P<first>{_ID})\s+(?P<start>{_TIME})\s+\d+"
    rf"(?P<rest>(?:\s+{_ID}:{_TIME})*)$"
)
_FORMS = {
    _NETINF: "id,time,id,time",
    _form(", *", r"\s+"): "id,time id,time",
    _form(":", r"[\s,]+"): "id:time id:time",
    _form(r"\s+", r"(?:\s*,\s*|\s+)"): "id time,id time",
    _form(r"\s+", r"(?:\s*,\s*|\s+)", first=_ID): "id id time,id time",
    _PATHS: "item root start count root:0 root/id:delay",
}


def read_cascades(data: bytes, reading: Reading) -> Table | None:
    """The node, item and time of each adoption, or None if the text is in another format."""
    layout = reading.options.get("layout")
    names, start = declared_nodes(data)
    top = lines_from(data[: start + len(top_of(data[start:]).encode())], start, reading)
    lines = top.sample(0)
    # The last line counts for less, since it may be cut short.
    fits = {form: [bool(re.match(form, line)) for line in lines] for form in _FORMS}
    form = max(fits, key=lambda one: (sum(fits[one][:-1]), sum(fits[one])))
    if names:  # a table with an empty row in it has two sections too
        are_names = not all("," in name for name in names.values())
        is_recognised = are_names and sum(fits[_NETINF]) * 2 >= len(lines)
    else:
        is_recognised = not reading.gives(*_FOR_TABLES) and _are_no_table(lines, form)
    if layout != "cascades" and (layout or not is_recognised):
        return None
    reading.refuse("a file of cascades", *_FOR_TABLES)
    if comments := len(re.findall(rb"\n[ \t]*[#`]", b"\n" + data)):
        reading.inform(f"skipped {counted(comments, 'comment line')}.")
    body = as_table(_without_cut_pair(lines_from(data, start, reading), form), reading)
    body.refuse(~body.matches(0, form), None, f"a cascade must read {_FORMS[form]} and so on.")
    reading.inform(f"read one item on each line, as {_FORMS[form]} and so on.")
    parts = body.text(0).str.extract(form).set_axis(body.cells.index)
    adoptions = _along_paths(parts) if form == _PATHS else _adoptions(parts, reading)
    table = with_all_values(Table(reading, adoptions), {"time": 2})
    return _with_names(table, names) if names else table


def _are_no_table(lines: list[str], form: str) -> bool:
    """Whether the lines fit the form, and mix two marks, or vary in length and are sorted."""
    found = [match for line in lines if (match := re.match(form, line))]
    if not found or not all(re.match(form, line) for line in lines[:-1]):
        return False
    if form == _PATHS:  # they start at their root, as a clock at the end of a table's row does not
        return any(
            "/" in one["rest"] or f"{one['first']}:0" in one["rest"].split() for one in found
        )
    times = [[float(time) for time in re.findall(_ID, one["rest"])[1::2]] for one in found]
    lengths = {len(some) for some in times}
    in_order = all(some == sorted(some) for some in times)
    has_blank = [one[0] for one in found if re.search(r"\S\s+[^\s,]", one[0])]
    has_two_marks = any(re.search(r"[,:]\S|,$", line) for line in has_blank)
    if max(lengths) > 2:
        return has_two_marks or (in_order and len(lengths) > 1)
    return has_two_marks and in_order


def _without_cut_pair(body: Table, form: str) -> Table:
    """Without a last pair that was cut short, if that is all that is wrong with its line."""
    is_last = np.arange(len(body)) == len(body) - 1
    if not len(body) or re.match(form, line := body.cell(len(body) - 1, 0)):
        return body
    for word in reversed(list(re.finditer(_ID, line))[-2:]):
        kept = line[: word.start()].rstrip(" \t,")
        if not kept or re.match(form, kept):
            cut = f"{line[word.start() :]!r} from the end of {body.place(is_last)}"
            body.reading.warn(f"dropped {cut}, since it has no time. The file may be cut short.")
            return body.with_column(0, body.text(0).mask(is_last, kept))
        if re.fullmatch(_TIME, word[0]):
            break
    return body


def _pairs(text: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The id and the time of each pair, by their lines."""
    cells = replaced(text, {"[,;:]+": " "}).str.strip().str.split().explode()
    return cells.iloc[::2], cells.iloc[1::2]


def _adoptions(lines: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    numbers = as_text(pd.Series(np.arange(len(lines)) + 1, lines.index))
    items = lines["item"].mask(lines["item"] == "", numbers)
    pairs = lines["rest"]
    if lines["first"].iloc[0]:
        pairs = lines["first"] + " " + _first_times(pairs, reading) + " " + pairs
    nodes, times = _pairs(pairs)
    return pd.DataFrame({0: nodes, 1: items.loc[nodes.index].array, 2: times.array})


def _first_times(rest: pd.Series, reading: Reading) -> pd.Series | str:
    """Times count from a first adopter who has none, unless they are Unix times."""
    second = rest.str.extract(r"^(?:\s+\S+\s+(?P<time>[^\s,;]+))?")["time"].set_axis(rest.index)
    known = [time for time in second.tolist() if time]
    on_clock = bool(known) and all(map(UNIX_TIME.fullmatch, known))
    when = "together with the second" if on_clock else "at time 0"
    reading.warn(f"the first id on each line has no time, and was taken to adopt {when}.")
    return second.mask(second == "", "NA") if on_clock else "0"


def _along_paths(lines: pd.DataFrame) -> pd.DataFrame:
    """The last id of each path adopts, that long after the start. The root does at the start."""
    paths, delays = _pairs(lines["first"] + ":0" + lines["rest"])
    of_path = lines[["item", "first", "start"]].loc[paths.index]
    times = pd.to_numeric(of_path["start"].to_numpy()) + pd.to_numeric(delays.to_numpy())
    nodes = replaced(paths, {".*/": ""})
    adoptions = pd.DataFrame({0: nodes, 1: of_path["item"].array, 2: times})
    # The root was put in front of each line, which is too much where the line lists it too.
    is_added = ~paths.index.duplicated()
    is_root = paths.to_numpy() == of_path["first"].to_numpy()
    return adoptions[~(is_added & paths.index.isin(paths.index[is_root & ~is_added]))]


def _with_names(table: Table, names: dict[str, str]) -> Table:
    position = pd.Index(list(names), dtype=TEXT).get_indexer(table.text(0))
    table.refuse(position < 0, 0, "is not in the list of nodes. Add it there.")
    if len(set(names.values()) - {""}) < len(names):
        table.reading.warn("some nodes share a name, so all go by their ids.")
        return table
    return table.with_column(0, pd.Series(list(names.values()), dtype=TEXT).take(position))
