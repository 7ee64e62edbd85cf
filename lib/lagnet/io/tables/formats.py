"""Tell the format of a source from its content, whatever its name, and read its table."""

import pandas as pd

from lagnet.io.options import Source
from lagnet.io.reading import Reading
from lagnet.io.tables.content import as_utf8, binary_kind, load
from lagnet.io.tables.delimited import read_delimited
from lagnet.io.tables.frames import read_arrow, read_frame, read_stream
from lagnet.io.tables.json_records import is_json, read_records
from lagnet.io.tables.table import Table
from lagnet.io.tables.workbook import read_workbook


def table_or_text(source: Source, reading: Reading) -> Table | bytes:
    """The table of a source, or its UTF-8 text if that may yet be one of several formats."""
    if isinstance(source, pd.DataFrame) or hasattr(source, "__arrow_c_stream__"):
        reading.refuse("a DataFrame", "separator", "encoding", "header", "sheet")
        return (read_frame if isinstance(source, pd.DataFrame) else read_stream)(source, reading)
    data = load(source, reading)
    kind = binary_kind(data)
    if kind == "xlsx":
        reading.refuse("a workbook", "separator", "encoding")
        return read_workbook(data, reading)
    if kind:
        reading.refuse(f"a {kind} file", "separator", "encoding", "header", "sheet")
        return read_arrow(data, kind, reading)
    reading.refuse("a text file", "sheet")
    data = as_utf8(data, reading)
    if is_json(data):
        reading.refuse("JSON", "separator", "header")
        return read_records(data, reading)
    return data


def as_table(content: Table | bytes, reading: Reading) -> Table:
    table = content if isinstance(content, Table) else read_delimited(content, reading)
    table = table.without_filler()
    if not len(table) or not table.columns:
        what = "log" if "time" in reading.roles else "network"
        raise reading.error(f"the {what} is empty: it has no rows of data.")
    return table
