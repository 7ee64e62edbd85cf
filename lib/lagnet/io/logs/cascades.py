"""Logs with one item on each line, below a list of nodes or without one."""

import numpy as np
import pandas as pd

from lagnet.io.logs import cascade_forms as forms
from lagnet.io.logs.long import with_all_values
from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.cells import TEXT, as_text, replaced
from lagnet.io.tables.formats import as_table
from lagnet.io.tables.lines import mention_comments
from lagnet.io.tables.netinf import Sections, sections_from, split_sections
from lagnet.io.tables.table import SAMPLE_ROWS, Table
from lagnet.io.vocabulary import UNIX_TIME

_FOR_TABLES = ("node", "item", "time", "status", "zone", "separator", "header")
_SAMPLE_BYTES = 200_000


def read_cascades(data: bytes, reading: Reading) -> Table | None:
    """The node, item and time of each adoption, or None if the text is in another format."""
    layout = reading.options.get("layout")
    if layout not in (None, "cascades"):
        return None
    sections = split_sections(data, reading)
    if not layout and not _is_recognised(data, sections, reading):
        return None
    reading.refuse("a file of cascades", *_FOR_TABLES)
    names, body, comments = sections or sections_from(data, 0, {}, reading)
    mention_comments(comments, reading)
    form = forms.likeliest(body.sample(0))
    body = as_table(_without_cut_pair(body, form), reading)
    if (wrong := ~body.matches(0, form.pattern)).any():
        raise body.error(wrong, f"a cascade must read {form.shown} and so on.")
    if not names and not layout:
        reading.inform(f"read one item on each line, as {form.shown} and so on.")
    lines = body.text(0).str.extract(form.pattern).set_axis(body.cells.index)
    adoptions = _along_paths(lines) if form is forms.PATHS else _adoptions(lines, reading)
    table = with_all_values(Table(reading, adoptions), {"time": 2})
    return _with_names(table, names) if names else table


def cascades_cure(data: bytes, reading: Reading) -> str:
    """What to add to an error, if text that is read as a table could be cascades."""
    if reading.gives("layout", *_FOR_TABLES) or not forms.may_be_cascades(_top(data)):
        return ""
    if forms.are_cascades(_top(data)) or split_sections(data, reading):
        return ""
    return f"If each line is one item, add {reading.flag('layout')} cascades."


def _is_recognised(data: bytes, sections: Sections | None, reading: Reading) -> bool:
    if sections is None:
        return not reading.gives(*_FOR_TABLES) and forms.are_cascades(_top(data))
    # A table with an empty row in it has two sections too.
    are_names = not all("," in name for name in sections.names.values())
    fitting = sections.body.matches(0, forms.NETINF.pattern)
    return are_names and fitting.sum() * 2 >= len(fitting)


def _top(data: bytes) -> list[str]:
    top = data[: data.find(b"\n", _SAMPLE_BYTES) + 1 or None].decode().split("\n")
    return [line for line in map(str.strip, top) if line[:1] not in ("", "#", "`")][:SAMPLE_ROWS]


def _without_cut_pair(body: Table, form: forms.Form) -> Table:
    last = len(body) - 1
    line = body.cell(last, 0) if len(body) else ""
    kept = form.without_cut_pair(line)
    if kept == line:
        return body
    cut = quoted(line[len(kept) :].strip(" \t,"))
    body.reading.warn(
        f"dropped {cut} from the end of {body.place(last)}, since it has no time. "
        "The file may be cut short."
    )
    return body.with_column(0, body.text(0).mask(np.arange(len(body)) == last, kept))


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
    if (unknown := position < 0).any():
        node = table.first(unknown, 0)
        raise table.error(unknown, f"node {node} is not in the list of nodes. Add it there.")
    if len(set(names.values()) - {""}) < len(names):
        table.reading.warn("some nodes share a name, so all go by their ids.")
        return table
    return table.with_column(0, pd.Series(list(names.values()), dtype=TEXT).take(position))
