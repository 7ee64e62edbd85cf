"""What a column seems to hold, by its first cells."""

import re

from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import (
    USUAL,
    is_date,
    is_measure,
    is_missing,
    is_number,
    is_time,
    name_fit,
    words,
)

_ROW_NUMBERS = re.compile(r"|unnamed0|index|indexlevel0|x|v1|#|row|rowid|rownames?|id|no")


def known_cells(table: Table, column: int) -> list[str]:
    return [cell for cell in table.sample(column) if not is_missing(cell)]


def holds_times(table: Table, column: int) -> bool:
    """Whether most cells are numbers or dates, or lists that start with one."""
    firsts = (re.sub(r"""(?s)^\[\s*["']?([^,"'\]]*).*""", r"\1", c) for c in table.sample(column))
    cells = [cell for cell in firsts if not is_missing(cell)]
    return sum(map(is_time, cells)) * 2 > len(cells) or not cells


def holds_numbers(table: Table, column: int) -> bool:
    """Whether most cells are numbers, and no dates."""
    cells = known_cells(table, column)
    return sum(map(_is_plain_number, cells)) * 2 > len(cells)


def may_be_time(table: Table, column: int) -> bool:
    """Whether a column holds dates, or numbers under a name unlike bandID or play_count."""
    name = table.name(column)
    if not holds_times(table, column) or is_measure(name):
        return False
    is_id = any(name_fit(name, role) >= USUAL for role in ("node", "item"))
    is_other = is_id or any(map(is_measure, words(name)[-1:]))
    return not is_other or any(map(is_date, table.sample(column)))


def is_row_counter(table: Table, column: int) -> bool:
    """The index that pandas and R write in front of a table."""
    if column or not _ROW_NUMBERS.fullmatch("".join(words(table.name(column)))):
        return False
    cells = table.sample(column)
    if table.names and not table.name(column):
        return all(cell.isdecimal() for cell in cells) and len(set(cells)) == len(cells)
    return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def _is_plain_number(cell: str) -> bool:
    has_thousands = re.fullmatch(r"\S*\.\d{3}", cell)  # 1.234.567
    is_packed_time = re.match(r"\d{6,8} \d", cell)  # 240131 093000
    return is_number(cell) and not is_packed_time and bool(has_thousands or not is_date(cell))
