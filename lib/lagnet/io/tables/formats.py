"""Tell the format of a source from its content, whatever its name, and read its table."""

import pandas as pd

from lagnet.io.options import Source
from lagnet.io.reading import Reading
from lagnet.io.tables.archives import unpacked
from lagnet.io.tables.content import as_utf8, load
from lagnet.io.tables.delimited import read_delimited
from lagnet.io.tables.filler import without_filler
from lagnet.io.tables.frames import read_arrow_file, read_arrow_stream, read_frame
from lagnet.io.tables.json_records import is_json, read_records
from lagnet.io.tables.table import Table
from lagnet.io.tables.workbook import read_workbook

NUMPY_MAGIC = b"\x93NUMPY"
_WORKBOOKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ARROW_FILES = {b"PAR1\x15": "parquet", b"ARROW1\0": "feather"}
_FOREIGN = {
    b"%PDF": "a PDF",
    b"SQLite format": "a database",
    b"RDX": "an R data file",
    b"<stata_dta>": "a Stata file",
    b"$FL2": "an SPSS file",
    NUMPY_MAGIC: "a NumPy array, which is read only as a network",
}


def table_or_text(source: Source, reading: Reading) -> Table | bytes:
    """The table of a source, or its UTF-8 text if that may yet be one of several formats."""
    return decoded(table_or_bytes(source, reading), reading)


def table_or_bytes(source: Source, reading: Reading) -> Table | bytes:
    """A table in memory, or the unpacked bytes of a file."""
    if not hasattr(source, "__arrow_c_stream__"):
        return unpacked(load(source, reading), reading)
    reading.refuse("a DataFrame", "separator", "encoding", "header", "sheet")
    if isinstance(source, pd.DataFrame):
        return read_frame(source, reading)
    return read_arrow_stream(source, reading)


def decoded(data: Table | bytes, reading: Reading) -> Table | bytes:
    if isinstance(data, Table):
        return data
    if data.startswith(_WORKBOOKS):
        reading.refuse("a workbook", "separator", "encoding")
        return read_workbook(data, reading)
    for magic, kind in _ARROW_FILES.items():
        if data.startswith(magic):
            reading.refuse(f"a {kind} file", "separator", "encoding", "header", "sheet")
            return read_arrow_file(data, kind, reading)
    for magic, kind in _FOREIGN.items():
        if data.startswith(magic):
            raise reading.error(f"this is {kind}. Save the table as CSV, xlsx or Parquet.")
    reading.refuse("a text file", "sheet")
    text = as_utf8(data, reading)
    if is_json(text):
        reading.refuse("JSON", "separator", "header")
        return read_records(text, reading)
    return text


def as_table(content: Table | bytes, reading: Reading) -> Table:
    """The rows of data, of which there must be some."""
    table = content if isinstance(content, Table) else read_delimited(content, reading)
    table = without_filler(table)
    if table.cells.empty:
        of_pairs = "table" if reading.flag_prefix is None else "network"
        what = "log" if reading.is_log else of_pairs
        raise reading.error(f"the {what} is empty: it has no rows of data.")
    return table
