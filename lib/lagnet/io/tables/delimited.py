"""CSV and its relatives. Arrow reads a regular file fast, and the csv module reads any other."""

import io
import re
from collections.abc import Iterator
from itertools import dropwhile, islice, takewhile, zip_longest

import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from lagnet.io.reading import Reading
from lagnet.io.tables.cells import TEXT, as_text
from lagnet.io.tables.dialect import with_separator, without_bare_nulls
from lagnet.io.tables.header import Row, extent, split_header
from lagnet.io.tables.lines import MARK, Line, Shape, mention_comments, rows_of, sample_of
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import roles_named
from lagnet.support.messages import counted

_MAY_BE_COMMENT = re.compile(rb"\n(?:[#%`]|//|--|[|+ ]+:?--)")
_BATCH_ROWS = 512  # small, so that rows are freed before the garbage collector scans them


def read_delimited(data: bytes, reading: Reading) -> Table:
    """The table in UTF-8 text whose line ends are line feeds."""
    if re.search(rb"(?im)^(INSERT INTO|CREATE TABLE) ", data[:10_000]):
        raise reading.error("this is an SQL script. Export the table itself as CSV.")
    data, separator = with_separator(data, reading)
    data = without_bare_nulls(data, separator)
    shape = Shape.of(sample_of(data, separator, reading))
    names, sample = split_header(sample_of(data, separator, reading, shape), reading)
    if not sample:
        empty = pd.DataFrame(columns=range(len(names)), dtype=TEXT)
        return Table(reading, empty, dict(enumerate(names)))
    first = sample[0].number
    file = io.BytesIO(data)
    above = [line.decode() for line in islice(file, first - 1)]
    if not names and reading.options.get("header") is not False:
        names = _commented_header(above, separator, reading)
    if names and _has_row_names(names, sample):
        names = ["", *names]
    width = len(names) or shape.width
    top = takewhile(lambda row: row[0] < first, rows_of(data, separator, reading, shape))
    comments = [number for number, cells in top if not cells]
    cells = _read_regular(data, file.tell(), first, separator, width)
    if cells is None:
        rows = rows_of(data, separator, reading, shape._replace(width=width))
        body = dropwhile(lambda row: row[0] < first, rows)
        cells = _as_frame(_checked(body, width, shape.width, reading, comments), width)
        _mention_marked_rows(Table(reading, cells))
    mention_comments(comments, reading)
    return Table(reading, cells, dict(enumerate(names)), separator=separator)


def _read_regular(
    data: bytes, start: int, first_line: int, separator: str, width: int
) -> pd.DataFrame | None:
    """The cells from byte `start` on, if each line is one row of `width` plain cells."""
    irregular = [b"  ", b"\t", b"\n ", b" \n"] if separator == " " else [f'{separator} "'.encode()]
    if any(data.find(text, start) >= 0 for text in irregular):
        return None
    if _MAY_BE_COMMENT.search(data, max(start - 1, 0)):
        return None
    names = [str(column) for column in range(width)]
    try:
        columns = arrow_csv.read_csv(
            pa.py_buffer(data)[start:],
            arrow_csv.ReadOptions(column_names=names, block_size=1 << 22),
            arrow_csv.ParseOptions(
                delimiter=separator, newlines_in_values=True, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        ).columns
    except pa.ArrowInvalid:
        return None
    lines = data.count(b"\n", start) + (0 if data.endswith(b"\n") else 1)
    if len(columns[0]) != lines:
        return None
    return _trimmed(columns, pd.RangeIndex(first_line, first_line + lines))


def _as_frame(rows: Iterator[Line], width: int) -> pd.DataFrame:
    """Rows are padded with empty cells, or cut, to `width`."""
    numbers = []
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    while batch := list(islice(rows, _BATCH_ROWS)):
        lines, cells = zip(*batch, strict=True)
        numbers.append(pa.array(lines))
        widened = cells[0] + [""] * width
        columns = zip_longest(widened, *cells[1:], fillvalue="")
        for chunk, column in zip(chunks, columns, strict=False):
            chunk.append(pa.array(column, pa.string()))
    index = pd.Index(pa.chunked_array(numbers, pa.int64()).to_numpy())
    return _trimmed([pa.chunked_array(chunk, pa.string()) for chunk in chunks], index)


def _trimmed(columns: list[pa.ChunkedArray], lines: pd.Index) -> pd.DataFrame:
    """Empties `columns` as it goes, so that the table is never held twice."""
    cells = {at: as_text(pd.Series(columns.pop(0), lines, TEXT)) for at in range(len(columns))}
    return pd.DataFrame(cells, copy=False)


def _checked(
    rows: Iterator[Line], width: int, usual: int, reading: Reading, comments: list[int]
) -> Iterator[Line]:
    """Most rows have `usual` cells, and none may have over `width`. Adds to `comments`."""
    short = []
    least = reading.least_columns
    for number, cells in rows:
        if len(cells) > width and extent(cells) > width:
            other = reading.cure(f", or name another with {reading.flag('separator')}")
            raise reading.error(
                f"it has {extent(cells)} cells, but the table has {counted(width, 'column')}.\n"
                f"Put quotes round any cell that holds the separator{other}.",
                number,
            )
        if least <= len(cells) < usual and extent(cells):
            short.append(number)
        if cells:
            yield number, cells
        else:
            comments.append(number)
    if short:
        reading.warn(
            f"took the missing cells of {counted(len(short), 'short row')} to be the last ones "
            f"(the first is line {short[0]})."
        )


def _mention_marked_rows(table: Table) -> None:
    marked = table.matches(0, rf"^(#|{MARK} )")
    if 0 < marked.sum() < len(table) / 2:
        table.reading.warn(
            f"read {counted(marked.sum(), 'row')} starting like a comment as data "
            f"(the first is {table.place(int(marked.argmax()))}). Delete it if not."
        )


def _commented_header(above: list[str], separator: str, reading: Reading) -> list[str]:
    """SNAP and numpy write the names of the columns in the last comment."""
    last = next((line for line in reversed(above) if line.strip()), "").lstrip("#%/ ")
    names = [name.strip() for name in last.split(None if separator == " " else separator)]
    return names if roles_named(names, reading) >= reading.least_columns else []


def _has_row_names(names: list[str], sample: list[Row]) -> bool:
    """R's write.table numbers the rows, and leaves that column out of the header."""
    labels = {cells[0] for _, cells in sample if len(cells) == len(names) + 1 and cells[-1]}
    return len(labels) == len(sample) and all(label.isdecimal() for label in labels)
