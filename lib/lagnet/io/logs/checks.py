"""The last check of a log: whether what was read makes sense as adoptions.

It refuses where a column that was not used would change what the rows mean. It warns of the rest.
"""

import re

import numpy as np
import pandas as pd

from lagnet.core.ranking import pair_keys
from lagnet.io.reading import Reading, quoted
from lagnet.io.tables.cells import TEXT, matching
from lagnet.io.tables.columns import PANEL_CURE
from lagnet.io.tables.kinds import is_indicator, may_be_time
from lagnet.io.tables.labels import Labels, mention_doubtful
from lagnet.io.tables.table import Table
from lagnet.io.times.column import Times
from lagnet.io.times.parts import holds_local_times, holds_zones
from lagnet.io.vocabulary import LITERAL, is_missing, name_fit

NODE, ITEM, TIME = range(3)
#: The names of a time within a session, which are not those of a log's time as a rule.
_WITHIN_SESSION = re.compile(r"(?i)start|onset|begin|elapsed|latency|frame|[(\[_ ](m?s|sec|min)\b")
_MARKS = {" ": "space", ",": "','", ";": "';'", "|": "'|'"}


def check_log(table: Table, nodes: Labels, items: Labels, times: Times, *, has_ended: bool) -> None:
    """`table` has the node, the item, the time, and then the columns that were not used."""
    reading = table.reading
    is_item_settled = reading.gives("item", "layout") or reading.cuts_episodes
    if not is_item_settled and is_indicator(table, ITEM) and _is_panel(nodes.codes, times, 3):
        cause = f"{table.title(ITEM)} holds only 0 and 1"
        raise reading.error(f"{cause}. If those are the items, name it with --item.\n{PANEL_CURE}")
    for column in table.columns[TIME + 1 :]:
        if cause := _objection(table, column, nodes, items, times):
            raise reading.error(cause)
    _mention_extreme_times(table, times, has_ended=has_ended)
    for role, labels in ("node", nodes), ("item", items):
        mention_doubtful(labels.distinct, reading)
        counts = np.bincount(labels.codes)
        if is_missing(top := labels.distinct[counts.argmax()]) and np.ptp(counts):
            reading.warn(f"took {top!r} as the name of the commonest {role}. If none, empty it.")
    if not reading.gives("split"):
        _mention_several_items(items, reading)


def _objection(table: Table, column: int, nodes: Labels, items: Labels, times: Times) -> str:
    """Why an unused column leaves the meaning of the rows open, and the cure. Empty if not."""
    reading = table.reading
    name = table.name(column)
    title = table.title(column)
    if not reading.gives("zone") and holds_zones(table, column) and holds_local_times(table, TIME):
        return (
            f"{title} holds time zones, and {table.title(TIME)} has none.\nIf the times are local, "
            f"add --zone {name or column + 1!r}. If all are on one clock, add --zone 'none'."
        )
    if is_indicator(table, column):
        if reading.gives("status") or not _is_panel(pair_keys(items.codes, nodes.codes), times, 2):
            return ""
        return (
            f"a node and an item have a row for each period, and {title} holds 0 and 1.\n"
            "If 1 marks an adoption, name that column with --status. If not, add --status none."
        )
    is_settled = reading.gives("time") or name_fit(table.name(TIME), "time") >= LITERAL
    is_named = name_fit(name, "time") or _WITHIN_SESSION.search(name)
    if is_settled or not is_named or not may_be_time(table, column):
        return ""
    # A session's date ties all but the first adoption of an item in that session.
    if _share_tied(items, times.since) > 0.6 and _share_tied(items, table.cells[column]) < 0.3:
        return (
            f"most adoptions of an item have the same {table.title(TIME)}, so their lag is 0, but "
            f"they differ in {title}.\nChoose between the two with --time."
        )
    return ""


def _is_panel(keys: np.ndarray, times: Times, least: int) -> bool:
    """Whether most keys have a row in one period after another, in `least` periods or in all."""
    period, every = pd.factorize(times.since, sort=True)
    periods = pd.Series(period).groupby(keys, sort=False).agg(["size", "min", "max"])
    repeated = periods[periods["size"] >= np.clip(len(every), 2, least)]
    # A survey in waves may skip a few, but an ordinary log has no such runs.
    is_unbroken = repeated["max"] - repeated["min"] + 1 == repeated["size"]
    return 2 * len(repeated) >= len(periods) and is_unbroken.mean() > 0.5


def _share_tied(items: Labels, time: np.ndarray | pd.Series) -> float:
    rows = pd.DataFrame({"item": items.codes, "time": pd.factorize(time)[0]})
    return rows.duplicated().sum() / max(len(rows) - len(items.distinct), 1)


def _mention_extreme_times(table: Table, times: Times, *, has_ended: bool) -> None:
    """For "never", exports write 0, -999, 9999-12-31 or the end of observation."""
    for extreme in (times.since.min(), times.since.max()):
        is_extreme = times.since == extreme
        rest = times.since[~is_extreme]
        if len(rest) < 2 or not np.ptp(rest):
            continue
        time = f"the time {table.first(is_extreme, TIME)} ({table.place(is_extreme)})"
        may_be_end = extreme and has_ended and not table.reading.gives("status")
        if len(rest) >= 10 and np.ptp(rest) * 10 < times.since.max():
            table.reading.warn(f"{time} lies far from all others. If it means none, empty it.")
        elif may_be_end and len(table) >= 20 and is_extreme.mean() > 0.5:
            table.reading.warn(
                f"most rows share {time}, which is the last. If it marks the end of observation, "
                "leave them out, or name a column of 0 and 1 with --status."
            )


def _mention_several_items(items: Labels, reading: Reading) -> None:
    """Warn if cells seem to hold several items: most of their parts are items, tags or links."""
    some = pd.Series(items.distinct[:: len(items.distinct) // 5000 + 1], dtype=TEXT)
    for mark, spelled in _MARKS.items():
        cells = some[matching(some, rf"\S[{mark}] *\S")].tolist()
        parts = pd.Series([part.strip() for c in cells for part in c.split(mark)], dtype=TEXT)
        is_tag = matching(parts, r"^([#@]\pL|https?://)")
        if cells and (parts.isin(items.distinct) | is_tag).mean() > 0.5:
            cure = f"--split {spelled} splits them."
            reading.warn(f"cells such as {quoted(cells[0])} seem to hold several items. {cure}")
            return
