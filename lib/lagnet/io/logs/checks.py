"""The last check of a log: whether what was read makes sense as adoptions.

It refuses where a column that was not used would change what the rows mean. It warns of the rest.
"""

import re

import numpy as np
import pandas as pd

from lagnet.core.ranking import pair_keys
from lagnet.io.reading import PANEL_CURE, STREAM_CURE, Reading, quoted
from lagnet.io.tables.cells import TEXT, matching
from lagnet.io.tables.indicators import is_indicator
from lagnet.io.tables.kinds import may_be_time
from lagnet.io.tables.labels import Labels, mention_doubtful
from lagnet.io.tables.table import Table
from lagnet.io.times.column import Times
from lagnet.io.vocabulary import MISSING, name_fit
from lagnet.support.messages import counted

NODE, ITEM, TIME = range(3)
#: The names of a time within a session, which are not those of a log's time as a rule.
_WITHIN_SESSION = re.compile(r"(?i)start|onset|begin|elapsed|latency|frame|[(\[_ ](m?s|sec|min)\b")
_MARKS = {" ": "space", ",": "','", ";": "';'", "|": "'|'"}
_SAMPLE_ITEMS = 5000
#: In fewer rows than this, many may share the last time by chance.
_FEWEST_ROWS = 20


def doubtful_columns(table: Table, used: list[int], *, is_time_settled: bool) -> list[int]:
    """The unused columns that could be the status or the time, where no option names those."""
    found = []
    for column in table.others(used):
        may_be_status = not table.reading.gives("status") and is_indicator(table, column)
        if may_be_status or (not is_time_settled and _is_other_time(table, column)):
            found.append(column)
    return found


def check_log(table: Table, nodes: Labels, items: Labels, times: Times, *, has_ended: bool) -> None:
    """`table` has the node, the item, the time, and then the `doubtful_columns`."""
    reading = table.reading
    _refuse_items_of_0_and_1(table, nodes, items, times)
    for column in table.columns[TIME + 1 :]:
        if is_indicator(table, column):
            _refuse_unmarked_panel(table, column, nodes, items, times)
        else:
            _refuse_time_of_session(table, column, items, times)
    _mention_far_time(table, times)
    for role, labels in ("node", nodes), ("item", items):
        mention_doubtful(labels.distinct, reading)
        _mention_placeholder(labels, role, reading)
    if not reading.gives("split"):
        _mention_several_items(items, reading)
    if has_ended and not reading.gives("status"):
        _mention_shared_end(times, reading)
    if has_ended and not reading.cuts_episodes:
        _mention_stream(nodes, items, reading)


def _is_other_time(table: Table, column: int) -> bool:
    name = table.name(column)
    is_named = name_fit(name, "time") or _WITHIN_SESSION.search(name)
    return bool(is_named) and may_be_time(table, column) and not is_indicator(table, column)


def _refuse_items_of_0_and_1(table: Table, nodes: Labels, items: Labels, times: Times) -> None:
    """A table with a row for each node and period is a panel, whose item is a column."""
    reading = table.reading
    if reading.gives("item", "layout") or reading.cuts_episodes or len(items.distinct) > 4:
        return
    if not is_indicator(table, ITEM):
        return
    periods, distinct = pd.factorize(times.since)
    rows_each = len(table) / len(nodes.distinct)
    is_once = pd.Index(pair_keys(nodes.codes, periods)).is_unique
    if is_once and (rows_each > 2 or 1 < rows_each == len(distinct)):
        raise reading.error(
            f"{table.title(ITEM)} holds only 0 and 1. If those are the items, name it with "
            f"{reading.flag('item')}.\n{PANEL_CURE}"
        )


def _refuse_unmarked_panel(
    table: Table, column: int, nodes: Labels, items: Labels, times: Times
) -> None:
    """In a panel, a node and an item have a row in one period after another."""
    rows = pd.DataFrame(
        {
            "pair": pair_keys(items.codes, nodes.codes),
            "period": pd.factorize(times.since, sort=True)[0],
        }
    )
    periods = rows.groupby("pair", sort=False)["period"].agg(["size", "min", "max"])
    repeated = periods[periods["size"] > 1]
    is_unbroken = repeated["max"] - repeated["min"] + 1 == repeated["size"]
    # A survey in waves may skip a few, but an ordinary log has no such runs.
    if 2 * len(repeated) >= len(periods) and is_unbroken.mean() > 0.5:
        flag = table.reading.flag("status")
        raise table.reading.error(
            f"a node and an item have a row for each period, and {table.title(column)} holds 0 "
            f"and 1.\nIf 1 marks an adoption, name that column with {flag}. "
            f"If every row is one, add {flag} none."
        )


def _refuse_time_of_session(table: Table, column: int, items: Labels, times: Times) -> None:
    """Refuse a time that nearly all adoptions share with another, where `column` parts them."""

    def share_tied(time: pd.Series) -> float:
        rows = pd.DataFrame({"item": items.codes, "time": pd.factorize(time)[0]})
        followed = rows.duplicated("item").sum()
        return rows.duplicated().sum() / max(followed, 1)

    # A session's date ties all but the first adoption of an item in that session.
    if share_tied(pd.Series(times.since)) > 0.6 and share_tied(table.cells[column]) < 0.3:
        raise table.reading.error(
            f"most adoptions of an item have the same {table.title(TIME)}, so their lag is 0, but "
            f"they differ in {table.title(column)}.\n"
            f"Choose between the two with {table.reading.flag('time')}."
        )


def _mention_far_time(table: Table, times: Times) -> None:
    """Exports write 0, -999 or 9999-12-31 for "never", and that becomes the first or last time."""
    for extreme in (times.since.min(), times.since.max()):
        is_extreme = times.since == extreme
        rest = times.since[~is_extreme]
        if len(rest) >= 10 and 0 < np.ptp(rest) * 10 < times.since.max():
            place = table.place(int(is_extreme.argmax()))
            table.reading.warn(
                f"the time {table.first(is_extreme, TIME)} ({place}) lies far from all others. "
                "If it means none, empty it."
            )


def _mention_placeholder(labels: Labels, role: str, reading: Reading) -> None:
    """Warn if the commonest id is a word such as NA, which probably means a missing value."""
    doubtful = matching(pd.Series(labels.distinct, dtype=TEXT), MISSING)
    if not doubtful.any():
        return
    counts = np.bincount(labels.codes)
    top = np.argmax(counts * doubtful)
    if counts[top] == counts.max() > counts.min():
        reading.warn(
            f"took {quoted(labels.distinct[top])} as the name of the commonest {role}, with "
            f"{counted(counts[top], 'row')}. If it means none, empty it."
        )


def _mention_several_items(items: Labels, reading: Reading) -> None:
    """Warn if cells seem to hold several items: most of their parts are items, tags or links."""
    known = pd.Series(items.distinct, dtype=TEXT)
    some = known.iloc[:: len(known) // _SAMPLE_ITEMS + 1]
    for mark, spelled in _MARKS.items():
        cells = some[matching(some, rf"\S[{mark}] *\S")].tolist()
        parts = pd.Series([part.strip() for c in cells for part in c.split(mark)], dtype=TEXT)
        if not cells:
            continue
        is_item = parts.isin(items.distinct) | matching(parts, r"^([#@]\pL|https?://)")
        if is_item.mean() > 0.5:
            reading.warn(
                f"cells such as {quoted(cells[0])} seem to hold several items, but each was read "
                f"as one. {reading.flag('split')} {spelled} splits them."
            )
            return


def _mention_shared_end(times: Times, reading: Reading) -> None:
    """Warn if most rows have the last time, as censored rows do in a table with no status."""
    is_last = times.since == times.since.max()
    if len(is_last) < _FEWEST_ROWS or is_last.mean() <= 0.5 or is_last.all():
        return
    if np.ptp(times.since[~is_last]) > 0:
        reading.warn(
            f"{is_last.sum():,} of the {len(is_last):,} rows share the last time, and count as "
            "adoptions. If they mark the end of observation, leave them out, or name a column of "
            f"0 and 1 with {reading.flag('status')}."
        )


def _mention_stream(nodes: Labels, items: Labels, reading: Reading) -> None:
    """Warn if three rows in four have one item, and a fifth of those repeat a node."""
    sizes = np.bincount(items.codes)
    top = sizes.argmax()
    if sizes[top] < 0.75 * len(items.codes):
        return
    adopters = np.count_nonzero(np.bincount(nodes.codes[items.codes == top]))
    if sizes[top] - adopters >= 0.2 * sizes[top]:
        reading.warn(
            f"{sizes[top]:,} of the {counted(len(items.codes), 'row')} have the item "
            f"{quoted(items.distinct[top])}, where each node counts only once. {STREAM_CURE}"
        )
