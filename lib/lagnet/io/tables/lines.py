"""The rows of delimited text, and which of its lines are comments."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple, Self, TypeAlias

from lagnet.io.reading import Reading
from lagnet.io.tables.header import Row, commonest, extent
from lagnet.io.tables.table import SAMPLE_ROWS
from lagnet.io.vocabulary import is_missing, is_time
from lagnet.support.messages import counted

#: A `Row` as a plain tuple, which is quicker to make a million of.
Line: TypeAlias = tuple[int, list[str]]

MARK = r"(?:[#%]+|//|--)"
#: Comments, and the fences and rules of tables copied from Markdown or a database's shell.
_COMMENT = re.compile(rf"\s*({MARK}( .*)?|%%.*|```\w*|[-+=|:, \t]*[-=]{{3}}[-+=|:, \t]*)\s*")


class Shape(NamedTuple):
    """What the rows that are surely no comments look like."""

    #: 0 if there are no such rows.
    width: int = 0
    #: The columns of numbers or dates.
    timed: tuple[int, ...] = ()
    first_line: int = 0

    @classmethod
    def of(cls, sample: list[Row]) -> Self:
        if not sample:
            return cls()
        width = commonest(len(row.cells) for row in sample)
        full = [row.cells for row in sample[-20:] if len(row.cells) == width]
        times = [sum(is_time(cells[at].strip()) for cells in full) for at in range(width)]
        timed = tuple(at for at in range(width) if 2 * times[at] >= len(full) > 0)
        return cls(width, timed, sample[0].number)

    def fits(self, line: str, number: int, separator: str, reading: Reading) -> bool:
        """Whether a line that starts like a comment is a row, with an id such as "# 1"."""
        if line.count('"') % 2:
            return False
        cells = [cell.strip() for cell in next(_reader([line], separator))]
        if self.width not in (0, len(cells)) or not re.match(rf"{MARK} +\S", cells[0]):
            return False
        if not all(is_time(cells[at]) or is_missing(cells[at]) for at in self.timed):
            return False
        if reading.is_log or self.timed:
            return any(map(is_time, cells[1:]))
        return len(cells) > 1 and number > self.first_line > 0  # above the table, it is a comment


def rows_of(data: bytes, separator: str, reading: Reading, shape: Shape | None) -> Iterator[Line]:
    """Every row, with no cells for a comment. Without a `shape`, each "# text" is a comment."""
    record: list[str] = []
    number = 1
    width = shape.width if shape else 0

    def lines() -> Iterator[str]:
        for line in io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n"):
            is_marked = not record and line[0] in "#%/-+=|:` " and _COMMENT.fullmatch(line)
            if is_marked and not (shape and shape.fits(line, number, separator, reading)):
                line = "#\n"
            elif separator == " ":
                line = line.replace("\t", " ").strip() + "\n"
            record.append(line)
            yield line

    try:
        for cells in _reader(lines(), separator):
            if len(record) > 1:  # a cell of several lines, or an unclosed quote, which raises
                next(_reader(record, separator, strict=True))
            # "#tag" starts a row only if that has the right width.
            if record[0][0] in "#%" and (len(cells) == 1 or width not in (0, len(cells))):
                yield number, []
            elif cells:
                yield number, cells
            number += len(record)
            record.clear()
    except csv.Error as error:
        raise reading.error(
            'a quote (") opens a cell and does not close it. Close it, or take it out.', number
        ) from error


def sample_of(
    data: bytes, separator: str, reading: Reading, shape: Shape | None = None
) -> list[Row]:
    """The first rows that hold something."""
    filled = (Row(*row) for row in rows_of(data, separator, reading, shape) if extent(row[1]))
    sample = list(islice(filled, SAMPLE_ROWS))
    if not sample and shape is None:  # every row may start like a comment
        return sample_of(data, separator, reading, Shape())
    return sample


def mention_comments(lines: list[int], reading: Reading) -> None:
    if lines:
        reading.inform(f"skipped {counted(len(lines), 'comment line')}, from line {lines[0]}.")


def _reader(lines: Iterable[str], separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
