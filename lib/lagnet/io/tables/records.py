"""Cells that hold records, or lists of them. A field is a column, named like user.id."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lagnet.io.tables.cells import TEXT, matching
from lagnet.io.tables.lists import as_column, holds_lists, one_on_each_row
from lagnet.io.tables.nested import flat, nested_value
from lagnet.io.tables.table import SAMPLE_ROWS, Table
from lagnet.io.vocabulary import MISSING, is_missing, name_fit
from lagnet.support.messages import LagnetError

_RECORD = r"""(?s)^\{\s*u?["'].*["']\s*:.*\}$"""


def with_wanted_fields(table: Table) -> Table:
    """Open each column of records that has a field which an option names, or a role needs."""
    if table.reading.options.get("split") == "none":
        return table
    # Opening a column names it anew, and its fields may hold records in turn.
    seen: set[str] = set()
    while unseen := [at for at in table.columns if table.name(at) not in seen]:
        seen.update(map(table.name, unseen))
        for column in unseen:
            if _seems_records(table, column) and _is_wanted(table, column):
                table = _opened(table, column)
    return table


def with_single_ids(table: Table, column: int, role: str, separator: str | None = None) -> Table:
    """A row for each id in the column: each element of a list, and of a record its text."""
    reading = table.reading
    title = table.title(column)
    if holds_lists(table, column):
        table = one_on_each_row(table, [column], separator)
        cure = f" {reading.flag('split')} none keeps them whole." if reading.is_log else ""
        reading.inform(f"took each element of the lists in {title} as one {role}.{cure}")
    elif separator:
        table = one_on_each_row(table, [column], separator)
    if not _holds_records(table, column):
        return table
    fields = _fields(table, column)
    names = [name for name in fields if any(map(_is_text, fields[name]))] or list(fields)
    if len(names) != 1:
        raise reading.error(
            f"{title} holds records, and several of their fields could be the {role}.\n"
            f"Choose with {reading.flag(role)}: {', '.join(map(repr, names))}."
        )
    reading.inform(f"took {names[0]!r} as the {role}.")
    return table.with_column(column, as_column(fields[names[0]], table), names[0])


def _is_text(value: object) -> bool:
    return isinstance(value, str) and not is_missing(value)


def _seems_records(table: Table, column: int) -> bool:
    if not table.name(column) or table.cells[column].dtype.kind in "iufMm":
        return False
    return any(re.match(r"\[?\s*\{", cell) for cell in table.sample(column))


def _holds_records(table: Table, column: int) -> bool:
    """Whether most cells that hold anything are records."""
    if table.cells[column].dtype.kind in "iufMm":
        return False
    text = table.text(column)
    if not text.str.startswith("{").any():
        return False
    return matching(text, _RECORD).sum() * 2 > (~matching(text, rf"^\{{\}}$|{MISSING}")).sum()


def _is_wanted(table: Table, column: int) -> bool:
    """Whether an option names a field, or one fits a role better than any plain column does."""
    reading = table.reading
    name = table.name(column).casefold()
    given = {str(value).casefold() for value in reading.options.values()}
    if any(choice.startswith(f"{name}.") for choice in given):
        return True
    if given & {name, str(column + 1)}:
        return False
    top = replace(table, cells=table.cells.head(SAMPLE_ROWS)).select([column])
    try:
        fields = _opened(top, 0).names.values()
    except LagnetError:  # which is reported if the column is chosen
        return False
    plain = [table.name(at) for at in table.columns if not _seems_records(table, at)]
    for role in reading.roles:
        best_plain = max((name_fit(other, role) for other in plain), default=0)
        if not reading.gives(role) and any(name_fit(f, role) > best_plain for f in fields):
            return True
    return False


def _opened(table: Table, column: int) -> Table:
    """A row for each record, and a column for each field. The first takes the column's place."""
    if holds_lists(table, column):
        table = one_on_each_row(table, [column])
    if not _holds_records(table, column):
        return table
    for name, values in _fields(table, column).items():
        table = table.with_column(column, as_column(values, table), name)
        column = max(table.columns) + 1
    return table


def _fields(table: Table, column: int) -> pd.DataFrame:
    codes, spellings = pd.factorize(table.text(column))
    values = [nested_value(text) for text in spellings.tolist()]
    is_record = np.array([isinstance(value, dict) for value in values])
    is_broken = ~is_record & ~matching(pd.Series(spellings, dtype=TEXT), MISSING)
    if is_broken.any():
        cell = table.first(is_broken[codes], column)
        message = f"{cell} is not a whole record, as others are. Mend that cell."
        raise table.error(is_broken[codes], message)
    prefix = f"{table.name(column)}."
    records = [flat(value, prefix) if isinstance(value, dict) else {} for value in values]
    return pd.DataFrame(records, dtype=object).take(codes)
