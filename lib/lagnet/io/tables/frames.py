"""Tables whose columns have types: DataFrames, Arrow tables, and Parquet and Feather files."""

import re
from dataclasses import replace

import pandas as pd
import pyarrow as pa

from lagnet.io.reading import Reading
from lagnet.io.tables.cells import NESTED, as_text, cell_text
from lagnet.io.tables.table import Table
from lagnet.io.vocabulary import name_fit


def read_frame(frame: pd.DataFrame, reading: Reading) -> Table:
    labels = frame.columns.get_level_values(-1)
    names = [cell_text(name[-1] if isinstance(name, tuple) else name) for name in labels]
    columns = [column for _, column in frame.items()]
    if _index_holds_data(frame, reading):
        index = frame.index
        levels = [level for level, name in enumerate(index.names) if name not in names]
        names = [cell_text(index.names[level]) for level in levels] + names
        columns = [index.get_level_values(level).to_series() for level in levels] + columns
        if len(labels):  # pad with a copy, since the levels' own names would change the dtype
            labels = labels.take([0] * len(levels)).append(labels)
    elif names == [str(position) for position in range(len(reading.roles))]:
        names = []
    rows = pd.RangeIndex(1, len(frame) + 1)
    cells = {at: plain_cells(column).set_axis(rows) for at, column in enumerate(columns)}
    stripped = {at: name.strip() for at, name in enumerate(names)}
    return Table(reading, pd.DataFrame(cells, rows, copy=False), stripped, "row", labels=labels)


def read_arrow(source: object, reading: Reading) -> Table:
    """The bytes of a Parquet or Feather file, or whatever offers itself as an Arrow table."""
    from pyarrow import feather, parquet

    try:
        if not isinstance(source, bytes):
            return read_frame(_to_pandas(pa.table(source)), reading)
        file = pa.BufferReader(source)
        is_parquet = source.startswith(b"PAR1")
        found = parquet.ParquetFile(file).read() if is_parquet else feather.read_table(file)
    except (pa.ArrowException, OSError) as error:
        cause = str(error).partition("\n")[0]
        raise reading.error(f"it is damaged, or is no table ({cause}).") from error
    table = replace(read_frame(_to_pandas(found), reading), labels=None)
    for at in table.columns:
        if pd.api.types.is_string_dtype(table.cells[at]):
            table = table.with_column(at, as_text(table.cells[at]))
    return table


def plain_cells(column: pd.Series) -> pd.Series:
    """The column with each list or record as JSON, which is how a text file holds those."""
    if isinstance(column.dtype, pd.ArrowDtype) and _is_foreign(column.dtype.pyarrow_dtype):
        values = pa.array(column).to_pylist()
        if pa.types.is_map(column.dtype.pyarrow_dtype):
            values = [dict(pairs or ()) for pairs in values]
        column = pd.Series(values, column.index, object)
    if isinstance(column.dtype, pd.SparseDtype):
        return column.sparse.to_dense()
    if column.dtype != object or "mixed" not in pd.api.types.infer_dtype(column):
        return column
    values = [cell_text(value) if isinstance(value, NESTED) else value for value in column]
    return pd.Series(values, column.index, object)


def _is_foreign(kind: pa.DataType) -> bool:
    """Whether pandas can hold this type of Arrow, but not compute with it."""
    is_view = pa.types.is_string_view(kind) or pa.types.is_binary_view(kind)
    return is_view or pa.types.is_nested(kind) or isinstance(kind, pa.BaseExtensionType)


def _to_pandas(table: pa.Table) -> pd.DataFrame:
    """Whole numbers stay whole beside a missing value."""

    def pandas_type(kind: pa.DataType) -> pd.ArrowDtype | None:
        is_periods = "pandas" in getattr(kind, "extension_name", "")
        return pd.ArrowDtype(kind) if _is_foreign(kind) and not is_periods else None

    if re.search(rb'"numpy_type": "[^"]*<', (table.schema.metadata or {}).get(b"pandas", b"")):
        table = table.replace_schema_metadata()  # pandas cannot parse its name for a nested type
    for at, field in enumerate(table.schema):
        if pa.types.is_dictionary(field.type) and pa.types.is_string_view(field.type.value_type):
            # Older versions of Arrow cannot convert the categories of polars.
            of_pandas = pa.dictionary(pa.int32(), pa.string(), field.type.ordered)
            table = table.set_column(at, field.name, table.column(at).cast(of_pandas))
    frame = table.to_pandas(integer_object_nulls=True, types_mapper=pandas_type)
    for at, (_, column) in enumerate(frame.items()):
        if column.dtype == object and pd.api.types.infer_dtype(column) == "integer":
            frame.isetitem(at, column.astype("UInt64" if column.max() >= 2**63 else "Int64"))
    return frame


def _index_holds_data(frame: pd.DataFrame, reading: Reading) -> bool:
    """Whole numbers without a name only count rows, unless the frame has no other labels."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        return True
    if not reading.is_log:
        return len(frame) > 2 and frame.index.equals(frame.columns)
    if reading.options.get("layout") != "wide" or reading.gives("node", "item") or frame.empty:
        return False
    is_label = any(name_fit(str(frame.columns[0]), role) for role in ("node", "item"))
    return not is_label and frame.dtypes.iloc[0].kind in "iufMm"
