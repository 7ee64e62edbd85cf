"""Cells that hold lists or records. An element becomes a row, and a field a column."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lagnet.io.reading import MARKS, Reading
from lagnet.io.tables.cells import as_text, matching
from lagnet.io.tables.frames import plain_cells
from lagnet.io.tables.literals import flat, nested_value
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import is_missing, name_fit
from lagnet.support.messages import LagnetError

#: How a list looks from outside. "[deleted]", "[[Page]]" and "{4f-2a}" are ids.
_LIST = (
    r"""(?s)^(\[\s*\]|\[\s*(u?["']|-?\d|\{|\[\s*["'\d{]|[\w.]+\(|null|None|nan|NaN).*\]"""
    r"""|\{\s*("[^"]*"|'[^']*')\s*(,.*)?\}|c\((".*|.*,.*)\)|set\(\)|character\(0\))$"""
)
_RECORD = re.compile(r"""(?s)\[?\s*\{\s*u?["'].*["']\s*:""")


def with_wanted_fields(table: Table) -> Table:
    """Open each column of records that has a field which an option names, or a role needs."""
    if table.reading.options.get("split") == "none":
        return table
    for column in table.columns:
        if table.name(column) and _holds_records(table, column) and _is_wanted(table, column):
            if holds_lists(table, column):
                table = one_on_each_row(table, [column])
            # The first field takes the column's place.
            for name, values in _fields(table, column).items():
                table = table.with_column(column, _as_column(values, table), name)
                column = max(table.columns) + 1
            return with_wanted_fields(table)
    return table


def with_single_ids(table: Table, column: int, role: str, separator: str | None = None) -> Table:
    """A row for each id in the column: each element of a list, and of a record its text."""
    reading = table.reading
    title = table.title(column)
    if separator or holds_lists(table, column):
        table = one_on_each_row(table, [column], separator)
        cure = " --split none keeps them whole." if reading.is_log else ""
        reading.inform(f"took each element of the lists in {title} as one {role}.{cure}")
    if not _holds_records(table, column):
        return table
    fields = _fields(table, column)
    texts = [name for name in fields if any(isinstance(value, str) for value in fields[name])]
    names = texts or list(fields)
    if len(names) != 1:
        raise reading.error(
            f"{title} holds records, and several of their fields could be the {role}.\n"
            f"Choose with {reading.flag(role)}: {', '.join(map(repr, names))}."
        )
    reading.inform(f"took {names[0]!r} as the {role}.")
    return table.with_column(column, _as_column(fields[names[0]], table), names[0])


def holds_lists(table: Table, column: int) -> bool:
    """Whether any cell of a column is a list. One such as "[1]" is not enough to tell."""
    if table.cells[column].dtype.kind in "iufMm":
        return False
    text = table.text(column)
    if not text.str.startswith(("[", "{", "c(")).any():
        return False
    is_short = matching(text, r"^(\[\d+\])?$")
    if is_short.all() or _are_bare_lists(text):
        return True
    likely = text[matching(text, _LIST) & ~is_short]
    return any(isinstance(nested_value(cell), list) for cell in likely.drop_duplicates())


def one_on_each_row(table: Table, columns: list[int], separator: str | None = None) -> Table:
    """A row for each element of the lists in `columns`, which are paired in order.

    An empty list leaves a row with an empty cell. Other cells are split at `separator`, if any.
    """
    lists = {at: _lists(table, at, separator) for at in columns}
    lengths = np.array([cells.map(len) for cells in lists.values()])
    titles = " and ".join(map(table.title, columns))
    complaint = f"the lists in {titles} are paired in order, so make them equally long."
    table.refuse(np.ptp(lengths, axis=0) > 0, None, complaint)
    for at in columns:
        table = table.with_column(at, lists[at])
    table = replace(table, cells=table.cells.explode(columns))
    for at in columns:
        table = table.with_column(at, _as_column(table.cells[at], table))
    return table


def given_separator(reading: Reading) -> str | None:
    """What the option `split` says stands between the items of a cell."""
    given = reading.options.get("split", "none")
    if not (isinstance(given, str) and given):
        raise LagnetError("--split takes a character such as ; or space, or none.")
    return None if given == "none" else MARKS.get(given.lower(), given)


def split(cell: str, separator: str | None) -> list[str]:
    parts = cell.split(separator) if separator else [cell]
    return [part for part in parts if part.strip()]


def _lists(table: Table, column: int, separator: str | None) -> pd.Series:
    codes, spellings = pd.factorize(table.text(column))
    text = spellings.to_series()
    are_bare = _are_bare_lists(text)
    lists = []
    for cell, is_list in zip(text.tolist(), matching(text, _LIST), strict=True):
        if is_list:
            lists.append(nested_value(cell))
        else:
            lists.append(split(cell[1:-1], ",") if are_bare else split(cell, separator))
    is_flat = np.array([isinstance(one, list) and list not in map(type, one) for one in lists])
    table.refuse(~is_flat[codes], column, "is a list of lists, or a broken one. Mend that cell.")
    return pd.Series(lists, dtype=object).take(codes)


def _are_bare_lists(text: pd.Series) -> bool:
    """Spark writes [a, b]. Since "[deleted]" is an id, all cells must be written that way."""
    return bool(matching(text, r"(?s)^(\[.*\])?$").all() and matching(text, r",|^\[\]$").any())


def _holds_records(table: Table, column: int) -> bool:
    """Whether most cells that hold anything are records, or lists of them."""
    cells = [cell for cell in table.known(column) if cell not in ("[]", "{}")]
    return sum(bool(_RECORD.match(cell)) for cell in cells) * 2 > len(cells)


def _is_wanted(table: Table, column: int) -> bool:
    """Whether an option names a field, or one fits a role better than any column does."""
    reading = table.reading
    name = table.name(column).casefold()
    given = {str(value).casefold() for value in reading.options.values()}
    if any(choice.startswith(f"{name}.") for choice in given):
        return True
    if given & {name, str(column + 1)}:
        return False
    values = [nested_value(cell) for cell in table.sample(column)]
    records = [one[0] if isinstance(one, list) else one for one in values if one]
    fields = {field for record in records for field in flat(record, f"{name}.")}
    plain = [table.name(at) for at in table.columns if not _holds_records(table, at)]
    for role in reading.roles:
        best_plain = max((name_fit(other, role) for other in plain), default=0)
        if not reading.gives(role) and any(name_fit(one, role) > best_plain for one in fields):
            return True
    return False


def _fields(table: Table, column: int) -> pd.DataFrame:
    codes, spellings = pd.factorize(table.text(column))
    values: list = [{} if is_missing(text) else nested_value(text) for text in spellings.tolist()]
    is_record = np.array([isinstance(value, dict) for value in values])
    table.refuse(~is_record[codes], column, "is not a whole record, as others are. Mend that cell.")
    records = [flat(value, f"{table.name(column)}.") for value in values]
    return pd.DataFrame(records, dtype=object).take(codes)


def _as_column(values: pd.Series, table: Table) -> pd.Series:
    """Elements or fields as a column of `table`: in their own type if it is in memory."""
    values = plain_cells(values)
    if not table.in_memory:
        return as_text(values)
    # Beside a missing value, whole numbers would become floats and lose digits.
    is_uniform = pd.api.types.infer_dtype(values, skipna=False) in ("integer", "string")
    return values.infer_objects() if is_uniform else values
