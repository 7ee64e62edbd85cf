"""Which lines of delimited text are comments. One that fits the table is a row."""

import csv
import re
from typing import NamedTuple, Self

from lagnet.io.tables.header import commonest
from lagnet.io.tables.table import Row, Table
from lagnet.io.vocabulary import is_missing, is_time
from lagnet.support.messages import counted, notices

_MARK = r"(?:[#%]+|//|--)"
#: Comments, and the fences and rules of tables copied from Markdown or a database's shell.
COMMENT = re.compile(rf"\s*({_MARK}( .*)?|%%.*|```\w*|[-+=|:, \t]*[-=]{{3}}[-+=|:, \t]*)\s*")
MAY_BE_COMMENT = re.compile(rb"\n(?:[#%`]|//|--|[|+ ]+:?--)")


class Shape(NamedTuple):
    """What the rows that are surely no comments look like."""

    #: 0 if there are no such rows.
    width: int
    #: The columns of numbers or dates.
    timed: list[int]
    first_line: int
    is_log: bool

    @classmethod
    def of(cls, sample: list[Row], *, is_log: bool) -> Self:
        width = commonest(len(cells) for _, cells in sample)
        columns = zip(*(cells for _, cells in sample[-20:] if len(cells) == width), strict=True)
        timed = [
            at
            for at, cells in enumerate(columns)
            if 2 * sum(is_time(cell.strip()) for cell in cells) >= len(cells)
        ]
        return cls(width, timed, sample[0][0] if sample else 0, is_log)

    def fits(self, line: str, number: int, separator: str) -> bool:
        """Whether a line that starts like a comment is a row, with an id such as "# 1"."""
        if line.count('"') % 2:
            return False
        cells = [
            c.strip() for c in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
        if len(cells) != (self.width or len(cells)) or not re.match(rf"{_MARK} +\S", cells[0]):
            return False
        if not all(is_time(cells[at]) or is_missing(cells[at]) for at in self.timed):
            return False
        if self.is_log or self.timed:
            return any(map(is_time, cells[1:]))
        return len(cells) > 1 and number > self.first_line > 0  # above the table, it is a comment


def mention_comments(lines: list[int], name: str) -> None:
    if lines:
        skipped = counted(len(lines), "comment line")
        notices.info("%s: skipped %s, from line %d.", name, skipped, lines[0])


def mention_marked_rows(table: Table) -> None:
    marked = table.matches(0, rf"^(#|{_MARK} )")
    if 0 < marked.sum() < len(table) / 2:
        notices.warning(
            "%s: read %s starting like a comment as data (the first is %s). Delete it if not.",
            table.reading.name,
            counted(marked.sum(), "row"),
            table.place(int(marked.argmax())),
        )
