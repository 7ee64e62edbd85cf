"""What a column holds: times, numbers, the numbers of the rows, or yes and no."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.io import vocabulary
from lagnet.io.tables.cells import matching, nfkc
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import USUAL, is_date, is_measure, is_number, is_time, name_fit, words

#: What `answers` gives for a cell.
NO, YES, MISSING, OTHER = range(4)
_ROW_NUMBERS = re.compile(r"|unnamed0|index|indexlevel0|x|v1|#|row|rowid|rownames?|id|no")


def holds_times(table: Table, column: int) -> bool:
    """Whether most cells are numbers or dates, or lists that start with one."""
    firsts = [re.sub(r"""(?s)^\[\s*["']?([^,"'\]]*).*""", r"\1", c) for c in table.known(column)]
    cells = [cell for cell in firsts if cell]
    return sum(map(is_time, cells)) * 2 > len(cells) or not cells


def holds_numbers(table: Table, column: int) -> bool:
    """Whether most cells are numbers, such as 1.234.567, and no dates, such as 240131 093000."""
    cells = table.known(column)
    numbers = [cell for cell in cells if is_number(cell) and not re.match(r"\d{6,8} \d", cell)]
    plain = [cell for cell in numbers if re.fullmatch(r"\S*\.\d{3}", cell) or not is_date(cell)]
    return len(plain) * 2 > len(cells)


def may_be_time(table: Table, column: int) -> bool:
    """Whether a column holds dates, or numbers under a name unlike bandID or play_count."""
    name = table.name(column)
    is_id = any(name_fit(name, role) >= USUAL for role in ("node", "item"))
    is_other = is_id or any(map(is_measure, words(name)[-1:]))
    return holds_times(table, column) and (not is_other or any(map(is_date, table.sample(column))))


def is_row_counter(table: Table, column: int) -> bool:
    """The index that pandas and R write in front of a table."""
    if column or not _ROW_NUMBERS.fullmatch("".join(words(table.name(column)))):
        return False
    cells = table.sample(column)
    if table.names and not table.name(column):
        return all(cell.isdecimal() for cell in cells) and len(set(cells)) == len(cells)
    return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))


def answers(table: Table, column: int) -> NDArray[np.int8]:
    """What each row of a column says."""
    codes, spellings = pd.factorize(table.text(column))
    cells = nfkc(spellings.to_series())
    fits = [matching(cells, one) for one in (vocabulary.NO, vocabulary.YES, vocabulary.MISSING)]
    return np.select(fits, [NO, YES, MISSING], OTHER).astype(np.int8)[codes]


def is_binary(table: Table, column: int) -> bool:
    """Whether a column holds 0 or 1, and nothing else. Its first cells rule out most quickly."""
    if len(set(table.sample(column))) > 9:
        return False
    said = answers(table, column)
    return OTHER not in said and (said != MISSING).any().item()


def is_indicator(table: Table, column: int) -> bool:
    """Whether a binary column says yes in some rows, and not in all."""
    return is_binary(table, column) and 0 < (answers(table, column) == YES).mean() < 1
