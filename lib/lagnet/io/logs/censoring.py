"""Rows of nodes that did not adopt, which survival and event-history data keep."""

import re

import numpy as np
import pandas as pd

from lagnet.io.tables.columns import PANEL_CURE, columns_called, given_column, marks_rows
from lagnet.io.tables.kinds import YES, answers
from lagnet.io.tables.nested import holds_lists
from lagnet.io.tables.table import Table
from lagnet.io.times.column import is_missing_time, parse_times
from lagnet.io.vocabulary import MISSING, name_fit, words
from lagnet.support.messages import LagnetError, counted, only_warnings

_STATUS = (
    r"(is |has |event |right )?(status|event|adopt.*|observed|occurred|infected|(un)?censored)"
    r"( flag| indicator)?"
)
#: The names that say when the observation of an item ended, and those that only suggest it.
_OBSERVATION = r"(trial|obs|observation|study|experiment|follow ?up)"
_END = rf"t ?end|{_OBSERVATION} end( time| date)?|end (of )?{_OBSERVATION}|censor(ing)? (time|date)"
_MAY_BE_END = r".*\b(end|stop|limit|cut ?off|dur|t?max|horizon|deadline|censor|until|close|obs).*"


def status_columns(table: Table) -> list[int]:
    """The column that is given as the status, or those that are called so."""
    reading = table.reading
    if reading.gives("status"):
        return [] if reading.options["status"] == "none" else [given_column(table, "status")]
    return columns_called(table, _STATUS) if len(table.columns) > reading.least_columns else []


def without_censored(table: Table, columns: list[int]) -> Table:
    """The rows that these columns of statuses call adoptions, without those columns."""
    adopted = {}
    for at in [at for at in columns if not holds_lists(table, at)]:
        if _holds_one_and_two(table, at):
            adopted[at] = table.matches(at, "^2")
        elif marks_rows(table, at, "status"):
            says_yes = answers(table, at) == YES
            adopted[at] = ~says_yes if "censored" in words(table.name(at)) else says_yes
    if not adopted:
        return table
    titles = " and ".join(map(table.title, adopted))
    is_adoption = next(iter(adopted.values()))
    if any((rows != is_adoption).any() for rows in adopted.values()):
        raise table.reading.error(
            f"{titles} could each say which rows are adoptions.\n"
            f"Choose with --status, or keep every row with --status none. {PANEL_CURE}"
        )
    if not is_adoption.any():
        raise table.reading.error(f"the log is empty: by {titles}, no row is an adoption.")
    reason = f"that {titles} marks as no adoption"
    return table.without(~is_adoption, reason, "--status none keeps them.").without_columns(adopted)


def without_late(table: Table, node: int, item: int, time: int) -> Table:
    """The rows whose time is not past the end of their item's observation, if a column gives that.

    Trials of social learning give those who never learnt a time beyond the end.
    """
    if table.reading.options.get("status") == "none":
        return table
    for end in sorted({*columns_called(table, f"{_END}|{_MAY_BE_END}")} - {node, item, time}):
        known = ~is_missing_time(table, end)
        if not known.any():
            continue
        try:
            with only_warnings(or_none=True):
                since = parse_times(table.stacked({time: known, end: known}), 0).since
        except LagnetError:  # the two columns are not on one clock
            continue
        is_late = known.copy()
        is_late[known] = np.greater(*np.split(since, 2))
        ends = pd.DataFrame({at: table.text(at).array[known] for at in (item, end)})
        is_fixed = ends.drop_duplicates()[item].is_unique
        is_named = re.fullmatch(_END, table.plain_name(end))
        if is_late.all() or not is_late.any():
            continue
        if is_named and is_fixed:
            reason = f"whose time lies past {table.title(end)}, as no adoption"
            return table.without(is_late, reason, "--status none keeps them.")
        if is_named or is_fixed:
            table.reading.warn(
                f"took {counted(is_late.sum(), 'row')} with a time past {table.title(end)} as "
                "adoptions. If it ends the observation, leave them out. If not, add --status none."
            )
    return table


def _holds_one_and_two(table: Table, column: int) -> bool:
    """R's Surv also takes 1 for censored and 2 for the event."""
    one, two = (table.matches(column, rf"^{number}([.,]0*)?$") for number in (1, 2))
    if not (one.any() and two.any() and (one | two | table.matches(column, MISSING)).all()):
        return False
    # A column called "event" or "adopter" may number two items or nodes.
    others = [table.name(at) for at in table.others([column])]
    for role in ("node", "item"):
        is_filled = table.reading.gives(role, "status") or any(name_fit(n, role) for n in others)
        if name_fit(table.name(column), role) and not is_filled:
            return False
    return True
