"""Rows of nodes that did not adopt, which survival and event-history data keep."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.io.reading import PANEL_CURE
from lagnet.io.tables.choices import given_column
from lagnet.io.tables.indicators import columns_called, given_indicator, indicators_among
from lagnet.io.tables.kinds import holds_times
from lagnet.io.tables.lists import holds_lists
from lagnet.io.tables.table import Table
from lagnet.io.times.column import is_missing_time, parse_times
from lagnet.io.vocabulary import is_missing, name_fit, words
from lagnet.support.messages import LagnetError, counted, only_warnings

_STATUS = (
    r"(is |has |event |right )?(status|event|adopt.*|observed|occurred|infected|(un)?censored)"
    r"( flag| indicator)?"
)
#: The names that say when the observation of an item ended, and those that only suggest it.
_OBSERVATION = r"(trial|obs|observation|study|experiment|follow ?up)"
_END = rf"t ?end|{_OBSERVATION} end( time| date)?|end (of )?{_OBSERVATION}|censor(ing)? (time|date)"
_MAY_BE_END = r"\b(end|stop|limit|cut ?off|dur|t?max|horizon|deadline|censor|until|close|obs)"


def status_columns(table: Table) -> list[int]:
    """The column that is given as the status, or those that are called so."""
    reading = table.reading
    if reading.gives("status"):
        return [] if reading.options["status"] == "none" else [given_column(table, "status")]
    is_spare = len(table.columns) > reading.least_columns
    return columns_called(table, _STATUS) if is_spare else []


def without_censored(table: Table, columns: list[int]) -> Table:
    """The rows that these columns of statuses call adoptions, without those columns."""
    reading = table.reading
    flag = reading.flag("status")
    adopted = _adopted(table, [at for at in columns if not holds_lists(table, at)])
    if not adopted:
        return table
    column, (is_adoption, others) = next(iter(adopted.items()))
    if any((rows != is_adoption).any() for rows, _ in adopted.values()):
        other_cure = "" if reading.gives("item") else f" {PANEL_CURE}"
        raise reading.error(
            f"{' and '.join(map(table.title, adopted))} could each say which rows are adoptions.\n"
            f"Choose with {flag}, or keep every row with {flag} none.{other_cure}"
        )
    if not is_adoption.any():
        raise reading.error(f"the log is empty: by {table.title(column)}, no row is an adoption.")
    reason = f"whose {table.title(column)} is {others}, as no adoption"
    cure = "" if reading.gives("status") else f"{flag} none keeps them."
    return table.without(~is_adoption, reason, cure).without_columns(adopted)


def _adopted(table: Table, columns: list[int]) -> dict[int, tuple[NDArray[np.bool_], str]]:
    """For each column that is a status, the rows that are adoptions, and what the others hold."""
    # R's Surv also takes 1 for censored and 2 for the event.
    of_two = [at for at in columns if _holds_one_and_two(table, at)]
    adopted = {at: (table.matches(at, "^2"), "not 2") for at in of_two}
    rest = [at for at in columns if at not in of_two]
    if rest and table.reading.gives("status"):
        found = dict([given_indicator(table, "status")])
    else:
        found = indicators_among(table, rest, "status")
    for at, yes in found.items():
        adopted[at] = (~yes, "1") if "censored" in words(table.name(at)) else (yes, "not 1")
    return adopted


def _holds_one_and_two(table: Table, column: int) -> bool:
    cells = {re.sub(r"[.,]0*$", "", cell) for cell in table.text(column).unique()[:9].tolist()}
    if {cell for cell in cells if not is_missing(cell)} != {"1", "2"}:
        return False
    # A column called "event" or "adopter" may number two items or nodes.
    others = [table.name(at) for at in table.others([column])]
    for role in ("node", "item"):
        is_filled = table.reading.gives(role, "status") or any(name_fit(n, role) for n in others)
        if name_fit(table.name(column), role) and not is_filled:
            return False
    return True


def without_late(table: Table, node: int, item: int, time: int) -> Table:
    """The rows whose time is not past the end of their item's observation, if a column gives that.

    Trials of social learning give those who never learnt a time beyond the end.
    """
    reading = table.reading
    flag = reading.flag("status")
    if reading.options.get("status") == "none":
        return table
    for end in table.others([node, item, time]):
        is_named = re.fullmatch(_END, table.plain_name(end))
        if not (is_named or re.search(_MAY_BE_END, table.plain_name(end))):
            continue
        is_late = _lies_past(table, time, end)
        if not is_late.any() or is_late.all():
            continue
        known = ~is_missing_time(table, end)
        ends = pd.DataFrame({at: table.text(at).array[known] for at in (item, end)})
        is_fixed = ends.drop_duplicates()[item].is_unique
        if is_named and is_fixed:
            reason = f"whose time lies past {table.title(end)}, as no adoption"
            return table.without(is_late, reason, f"{flag} none keeps them.")
        if is_named or is_fixed:
            reading.warn(
                f"took {counted(is_late.sum(), 'row')} with a time past {table.title(end)} as "
                f"adoptions (the first is {table.place(int(is_late.argmax()))}). If that column is "
                f"the end of observation, leave them out. If not, add {flag} none."
            )
    return table


def _lies_past(table: Table, time: int, end: int) -> NDArray[np.bool_]:
    """No row does if the two columns cannot be read on one clock."""
    is_late = np.zeros(len(table), dtype=bool)
    known = ~is_missing_time(table, end)
    if not known.any() or not holds_times(table, end):
        return is_late
    try:
        with only_warnings(or_none=True):
            since = parse_times(table.stacked({time: known, end: known}), 0).since
    except LagnetError:
        return is_late
    times, ends = np.split(since, 2)
    is_late[known] = times > ends
    return is_late
