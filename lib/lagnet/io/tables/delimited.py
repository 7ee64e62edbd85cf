"""CSV and its relatives. The csv module reads any file, and Arrow a regular one much faster."""

import csv
import io
from collections.abc import Iterator
from functools import partial
from itertools import islice, zip_longest

import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from lagnet.io.reading import Reading
from lagnet.io.tables.cells import TEXT, as_text
from lagnet.io.tables.dialect import with_separator, without_bare_nulls, without_comments
from lagnet.io.tables.header import commonest, extent, split_header
from lagnet.io.tables.table import SAMPLE_ROWS, Table
from lagnet.io.vocabulary import roles_named
from lagnet.support.messages import LagnetError, counted

CASCADES_CURE = "If each line is one item, add --layout cascades."
_BATCH_ROWS = 512  # small, so that rows are freed before the garbage collector scans them


def read_delimited(data: bytes, reading: Reading) -> Table:
    """The table in UTF-8 text whose line ends are line feeds."""
    data, separator = with_separator(data, reading)
    data, comments = without_comments(data, separator)
    if comments:
        reading.inform(f"skipped {counted(len(comments), 'comment line')}.")
    data = without_bare_nulls(data, separator)
    filled = (row for row in _rows(data, separator, reading) if extent(row[1]))
    names, sample = split_header(dict(islice(filled, SAMPLE_ROWS)), reading)
    if not sample:
        empty = pd.DataFrame(columns=range(len(names)), dtype=TEXT)
        return Table(reading, empty, dict(enumerate(names)))
    first = min(sample)
    if not names and reading.options.get("header") is not False:
        names = _commented_header(comments[: first - 1], separator, reading)
    # R's write.table numbers the rows, and leaves that column out of the header.
    labels = {row[0] for row in sample.values() if extent(row) == len(names) + 1}
    if names and len(labels) == len(sample) and all(map(str.isdecimal, labels)):
        names = ["", *names]
    usual = commonest(map(len, sample.values()))
    width = len(names) or usual
    body = (row for row in _rows(data, separator, reading) if row[0] >= first)
    regular = _by_arrow(data, first, separator, width)
    columns, lines = regular or _by_csv(body, width, usual, reading)
    # Each column is let go once it is trimmed, so that the table is never held twice.
    cells = {at: as_text(pd.Series(columns.pop(0), lines, TEXT)) for at in range(width)}
    frame = pd.DataFrame(cells, copy=False)
    return Table(reading, frame, dict(enumerate(names)), separator=separator)


def _rows(data: bytes, separator: str, reading: Reading) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row, after the number of its first line."""
    reader = partial(csv.reader, delimiter=separator, skipinitialspace=True)
    record: list[str] = []
    number = 1

    def lines() -> Iterator[str]:
        for line in io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n"):
            record.append(line)
            yield line

    try:
        for cells in reader(lines()):
            if len(record) > 1:  # a cell of several lines, or an unclosed quote, which raises
                next(reader(record, strict=True))
            yield number, cells
            number += len(record)
            record.clear()
    except csv.Error as error:
        complaint = 'a quote (") opens a cell and does not close it. Close it, or take it out.'
        raise reading.error(complaint, number) from error


def _by_arrow(data: bytes, first: int, separator: str, width: int) -> tuple[list, pd.Index] | None:
    """The columns and their lines, if each line from the `first` is a row of `width` cells."""
    start = sum(map(len, islice(io.BytesIO(data), first - 1)))
    padding = [b"  ", b"\n "] if separator == " " else [f'{separator} "'.encode()]
    if any(data.find(text, max(start - 1, 0)) >= 0 for text in padding):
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
    return (columns, pd.RangeIndex(first, first + lines)) if len(columns[0]) == lines else None


def _by_csv(rows: Iterator, width: int, usual: int, reading: Reading) -> tuple[list, pd.Index]:
    """The same for any rows. Most have `usual` cells, and none may have over `width`."""
    lines = []
    short = []
    chunks: list[list[pa.Array]] = [[] for _ in range(width)]
    least = reading.least_columns
    while batch := dict(islice(rows, _BATCH_ROWS)):
        for line, cells in batch.items():
            if len(cells) > width and extent(cells) > width:
                raise _too_long(line, extent(cells), width, reading)
            if least <= len(cells) < usual and extent(cells):
                short.append(line)
        lines.append(pa.array(list(batch)))
        # A last row of empty cells pads the others to the width.
        columns = zip_longest(*batch.values(), [""] * width, fillvalue="")
        for chunk, column in zip(chunks, columns, strict=False):
            chunk.append(pa.array(column[:-1], pa.string()))
    if short:
        reading.warn(
            f"took the missing cells of {counted(len(short), 'short row')} to be the last ones "
            f"(the first is line {short[0]})."
        )
    return list(map(pa.chunked_array, chunks)), pd.Index(pa.chunked_array(lines).to_numpy())


def _too_long(line: int, cells: int, width: int, reading: Reading) -> LagnetError:
    other = reading.cure(f", or name another with {reading.flag('separator')}")
    layout = f" {CASCADES_CURE}" if reading.is_log else ""
    cause = f"it has {cells} cells, but the table has {counted(width, 'column')}"
    cure = f"Put quotes round any cell that holds the separator{other}.{layout}"
    return reading.error(f"{cause}.\n{cure}", line)


def _commented_header(comments: list[str], separator: str, reading: Reading) -> list[str]:
    """SNAP and numpy write the names of the columns in the last comment above the table."""
    last = "".join(comments[-1:]).lstrip("#%/ ")
    names = [name.strip() for name in last.split(None if separator == " " else separator)]
    return names if roles_named(names, reading) >= reading.least_columns else []
