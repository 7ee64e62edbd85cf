"""Rows of nodes that did not adopt, which survival and event-history data keep."""

import numpy as np
from numpy.typing import NDArray

from lagnet.io.reading import Reading
from lagnet.io.tables.indicators import columns_called, given_indicator, indicators_among
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import words
from lagnet.support.messages import notices

_STATUS = (
    r"(is |has |event |right )?(status|event|adopt.*|observed|occurred|infected|(un)?censored)"
    r"( flag| indicator)?"
)
#: In fewer rows than this, many may share the last time by chance.
_FEWEST_ROWS = 20


def without_censored(table: Table) -> Table:
    """The rows whose status says that they are adoptions, with that column emptied."""
    reading, flag = table.reading, table.reading.flag("status")
    if reading.options.get("status") == "none":
        return table
    if "status" in reading.options:
        found = dict([given_indicator(table, "status")])
    else:
        named = columns_called(table, _STATUS) if len(table.columns) > len(reading.roles) else []
        found = indicators_among(table, named, "status")
    if not found:
        return table
    adopted = {at: yes ^ _means_censored(table, at) for at, yes in found.items()}
    column = next(iter(adopted))
    if any((rows != adopted[column]).any() for rows in adopted.values()):
        titles = " and ".join(map(table.title, adopted))
        raise reading.error(
            f"{titles} could each say which rows are adoptions.\n"
            f"Choose with {flag}, or keep every row with {flag} none."
        )
    if not adopted[column].any():
        raise reading.error(f"the log is empty: by {table.title(column)}, no row is an adoption.")
    value = "1" if _means_censored(table, column) else "not 1"
    reason = f"whose {table.title(column)} is {value}, as no adoption"
    cure = "" if "status" in reading.options else f"{flag} none keeps them."
    return table.without(~adopted[column], reason, cure).emptied(list(adopted))


def mention_shared_end(time: NDArray[np.float64], reading: Reading) -> None:
    """Warn if most rows have the last time, as censored rows do in a table with no status."""
    is_last = time == time.max()
    if "status" in reading.options or len(time) < _FEWEST_ROWS or is_last.mean() <= 0.5:
        return
    if not is_last.all() and np.ptp(time[~is_last]) > 0:
        notices.warning(
            "%s: %s of the %s rows share the last time, and count as adoptions. If they mark "
            "the end of observation, leave them out, or name a column of 0 and 1 with %s.",
            *(reading.name, f"{is_last.sum():,}", f"{len(time):,}", reading.flag("status")),
        )


def _means_censored(table: Table, column: int) -> bool:
    return "censored" in words(table.name(column))
