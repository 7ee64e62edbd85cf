"""CSV and its relatives. Arrow reads a regular file fast, and the csv module reads any other."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from lagnet.messages import LagnetError, counted, notices
from lagnet.readers.header import commonest, extent, most_roles_named, split_header
from lagnet.readers.nulls import without_bare_nulls
from lagnet.readers.reading import SPELLED_MARKS, Reading
from lagnet.readers.table import SAMPLE_ROWS, Row, Table
from lagnet.readers.vocabulary import is_number, roles_named

#: Where several fit, the first wins: a comma may be a decimal mark, and a space part of a name.
_SEPARATORS = ("\t", ";", "|", ",", " ")
#: Stands in for a separator of several characters, which neither parser takes.
_UNIT_SEPARATOR = "\x1f"

#: Comments, and the fences and rules of tables copied from Markdown or a database's shell.
_COMMENT = re.compile(r"\s*(([#%]+|//|--)( .*)?|%%.*|```\w*|[-+=|:, \t]*[-=]{3}[-+=|:, \t]*)\s*")
_MAY_BE_COMMENT = re.compile(rb"\n(?:[#%`]|//|--|[|+ ]+:?--)")


def read_delimited(data: bytes, reading: Reading) -> Table:
    """The table in UTF-8 text whose line ends are line feeds."""
    if re.search(rb"(?im)^(INSERT INTO|CREATE TABLE) ", data[:10_000]):
        raise reading.error("this is an SQL script. Export the table itself as CSV.")
    data, separator = _with_separator(data, reading)
    data = without_bare_nulls(data, separator)
    fields = commonest(len(cells) for _, cells in _sample(data, separator, reading))
    names, sample = split_header(_sample(data, separator, reading, fields), reading)
    if not sample:
        return Table.from_rows(reading, names, [], len(names or ()))
    first_line = sample[0][0]
    file = io.BytesIO(data)
    above = [line.decode() for line in islice(file, first_line - 1)]
    if names is None and reading.options.get("header") is not False:
        names = _commented_header(above, separator, reading)
    if names and _has_row_names(names, sample):
        names = ["", *names]
    width = len(names) if names else fields
    table = _read_regular(data, file.tell(), first_line, separator, width, reading)
    if table is None:
        rows = _body(_rows(data, separator, reading, width), first_line, width, fields, reading)
        table = Table.from_rows(reading, None, rows, width)
        _mention_marked_rows(table)
    return replace(table, names=names, separator=separator)


def _with_separator(data: bytes, reading: Reading) -> tuple[bytes, str]:
    """The separator that is given, declared or found, and the text to split with it."""
    separator = reading.options.get("separator")
    if declared := re.match(rb'(?i)"?sep=([ -~\t])"?[,;\t]*(?=\n)', data):
        data, separator = data[declared.end() :], separator or declared[1].decode()
    if separator is None and re.match(rb"([^\s:,;]+::){2}", data):
        separator = "::"
    if separator is None:
        return data, max(_SEPARATORS, key=lambda one: _plausibility(data, one, reading))
    separator = SPELLED_MARKS.get(separator.lower(), separator)
    if not separator or {*separator} & {*'"\r\n'}:
        raise LagnetError(f"{reading.flag('separator')} takes a character such as ; or tab.")
    if len(separator.encode()) > 1:
        return data.replace(separator.encode(), _UNIT_SEPARATOR.encode()), _UNIT_SEPARATOR
    return data, separator


def _plausibility(data: bytes, separator: str, reading: Reading) -> tuple[int, ...]:
    """Whether it splits the rows, finds a header, gives enough columns, and leaves numbers."""
    try:
        sample = _sample(data, separator, reading)
    except LagnetError:  # a broken quote, which is reported once the separator is settled
        unquoted = data[:100_000].decode(errors="ignore").replace('"', "")
        sample = _sample(unquoted.encode(), separator, reading)
    width = commonest(len(cells) for _, cells in sample)
    rows = [cells for _, cells in sample if len(cells) == width]
    # Blanks split any text, so they do not count where they leave other separators behind.
    rivals = separator == " " and all(re.search(r"[;|]|,(?!\d+$)", " ".join(row)) for row in rows)
    named = most_roles_named([row for row in sample if len(row[1]) >= width - 1], reading)
    cells = (cell.strip() for row in rows[1:] for cell in row)
    all_numbers = all(is_number(cell) and " " not in cell for cell in cells)
    return width > 1 and not rivals, max(named, 1), min(width, len(reading.roles)), all_numbers


def _sample(data: bytes, separator: str, reading: Reading, width: int | None = None) -> list[Row]:
    filled = (row for row in _rows(data, separator, reading, width) if extent(row[1]))
    return list(islice(filled, SAMPLE_ROWS))


def _rows(data: bytes, separator: str, reading: Reading, width: int | None) -> Iterator[Row]:
    """Every row, with no cells for a comment. "#tag" starts data if the row has `width` cells."""
    record: list[str] = []

    def lines() -> Iterator[str]:
        for line in io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n"):
            if not record and line[0] in "#%/-+=|:` " and _COMMENT.fullmatch(line):
                line = "#\n"
            elif separator == " ":
                line = line.replace("\t", " ").strip() + "\n"
            record.append(line)
            yield line

    number = 1
    try:
        for cells in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
            if len(record) > 1:  # A stray quote swallows lines too, but does not end its cell.
                next(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
            if record[0][0] in "#%" and (len(cells) == 1 or len(cells) != (width or len(cells))):
                yield number, []
            elif cells:
                yield number, cells
            number += len(record)
            record.clear()
    except csv.Error as error:
        raise reading.error(
            'a quote (") opens a cell and does not close it. Close it, or take it out.', number
        ) from error


def _body(
    rows: Iterator[Row], first_line: int, width: int, usual: int, reading: Reading
) -> Iterator[Row]:
    """The rows from `first_line` on. Most have `usual` cells, and none may have over `width`."""
    comments, short = 0, []
    for line, cells in rows:
        if line < first_line:
            continue
        if len(cells) > width and extent(cells) > width:
            raise reading.error(
                f"it has {extent(cells)} cells, but the table has {counted(width, 'column')}.\n"
                "Put quotes round any cell that holds the separator, "
                f"or name another with {reading.flag('separator')}.",
                line,
            )
        if len(reading.roles) <= len(cells) < usual and extent(cells):
            short.append(line)
        comments += not cells
        yield line, cells
    if short:
        notices.warning(
            "%s: took the missing cells of %s to be the last ones (the first is line %d).",
            *(reading.name, counted(len(short), "short row"), short[0]),
        )
    if comments:
        notices.info("%s: skipped %s.", reading.name, counted(comments, "comment line"))


def _read_regular(
    data: bytes, start: int, first_line: int, separator: str, width: int, reading: Reading
) -> Table | None:
    """The table from byte `start` on, if each line is one row of `width` plain cells."""
    irregular = [b"  ", b"\t", b"\n ", b" \n"] if separator == " " else [f'{separator} "'.encode()]
    if _MAY_BE_COMMENT.search(data, max(start - 1, 0)) or any(
        data.find(text, start) >= 0 for text in irregular
    ):
        return None
    names = [str(column) for column in range(width)]
    try:
        parsed = arrow_csv.read_csv(
            pa.py_buffer(data)[start:],
            arrow_csv.ReadOptions(column_names=names, block_size=1 << 22),
            arrow_csv.ParseOptions(
                delimiter=separator, newlines_in_values=True, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(parsed) != data.count(b"\n", start) + (not data.endswith(b"\n")):
        return None
    return Table(reading, None, parsed.columns, np.arange(len(parsed)) + first_line)


def _commented_header(above: list[str], separator: str, reading: Reading) -> list[str] | None:
    """SNAP and numpy write the names of the columns in the last comment."""
    last = next((line for line in reversed(above) if line.strip()), "").lstrip("#%/ ")
    names = [name.strip() for name in last.split(None if separator == " " else separator)]
    return names if roles_named(names, reading) >= len(reading.roles) else None


def _has_row_names(names: list[str], sample: list[Row]) -> bool:
    """R's write.table numbers the rows, and leaves that column out of the header."""
    labels = {cells[0] for _, cells in sample if len(cells) == len(names) + 1 and cells[-1]}
    return len(labels) == len(sample) and all(label.isdecimal() for label in labels)


def _mention_marked_rows(table: Table) -> None:
    marked = table.matches(0, "^#")
    if 0 < marked.sum() < len(table) / 2:
        notices.warning(
            "%s: read %s starting with # as data (the first is %s). A comment starts with '# '.",
            table.reading.name,
            counted(marked.sum(), "row"),
            table.place(int(marked.argmax())),
        )
