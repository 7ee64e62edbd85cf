"""Tell the format of a source from its content, whatever its name, and read its table."""

import re

import pandas as pd

from lagnet.io.reading import Reading, Source
from lagnet.io.tables.archives import unpacked
from lagnet.io.tables.content import as_utf8, load
from lagnet.io.tables.delimited import read_delimited
from lagnet.io.tables.frames import read_arrow, read_frame
from lagnet.io.tables.header import without_filler
from lagnet.io.tables.json_records import is_json, read_records
from lagnet.io.tables.table import Table
from lagnet.io.tables.workbook import read_workbook

NUMPY_MAGIC = b"\x93NUMPY"
_FOR_TEXT = ("separator", "encoding", "header", "sheet")
_FOREIGN = {
    rb"%PDF": "a PDF",
    NUMPY_MAGIC: "a NumPy array, which is read only as a network",
    rb"SQLite format": "a database",
    rb"RDX\d\n|<stata_dta>|\$FL2": "a file of R, Stata or SPSS",
    rb"(?ims).*^(INSERT INTO|CREATE TABLE) ": "an SQL script",
}


def content_of(source: Source, reading: Reading, *, arrays: bool = False) -> Table | bytes:
    """The table of a source, or else its UTF-8 text. With `arrays`, also a NumPy file's bytes."""
    if hasattr(source, "__arrow_c_stream__"):
        reading.refuse("a DataFrame", *_FOR_TEXT)
        if isinstance(source, pd.DataFrame):
            return read_frame(source, reading)
        return read_arrow(source, reading)
    data = unpacked(load(source, reading), reading)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        reading.refuse("a workbook", "separator", "encoding")
        return read_workbook(data, reading)
    if data.startswith((b"PAR1\x15", b"ARROW1\0")):
        reading.refuse("Parquet or Feather", *_FOR_TEXT)
        return read_arrow(data, reading)
    if arrays and data.startswith(NUMPY_MAGIC):
        return data
    for start, kind in _FOREIGN.items():
        if re.match(start, data[:10_000]):
            raise reading.error(f"this is {kind}. Save the table as CSV, xlsx or Parquet.")
    reading.refuse("a text file", "sheet")
    data = as_utf8(data, reading)
    if is_json(data):
        reading.refuse("JSON", "separator", "header")
        return read_records(data, reading)
    return data


def as_table(content: Table | bytes, reading: Reading) -> Table:
    """The rows of data, of which there must be some."""
    table = content if isinstance(content, Table) else read_delimited(content, reading)
    table = without_filler(table)
    if table.cells.empty:
        what = "log" if reading.is_log else reading.cure("network", "table")
        raise reading.error(f"the {what} is empty: it has no rows of data.")
    return table
