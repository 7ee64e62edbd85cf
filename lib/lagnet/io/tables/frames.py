"""Tables whose columns have types: DataFrames, Arrow tables, and Parquet and Feather files."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from lagnet.io.reading import Reading
from lagnet.io.tables.cells import cell_text
from lagnet.io.tables.table import Original, Table
from lagnet.io.vocabulary import name_fit

_KEPT_TYPES = (
    pa.types.is_integer,
    pa.types.is_float64,
    pa.types.is_timestamp,
    pa.types.is_date,
    pa.types.is_duration,
)


def read_frame(frame: pd.DataFrame, reading: Reading) -> Table:
    labels = frame.columns.get_level_values(-1)
    names = [cell_text(name[-1] if isinstance(name, tuple) else name) for name in labels]
    columns = [column for _, column in frame.items()]
    if _index_holds_data(frame, reading):
        index = frame.index
        levels = [level for level, name in enumerate(index.names) if name not in names]
        names = [*(cell_text(index.names[level]) for level in levels), *names]
        columns = [*(index.get_level_values(level).to_series() for level in levels), *columns]
        if len(labels):  # pad with a copy, since the levels' own names would change the dtype
            labels = labels.take([0] * len(levels)).append(labels)
    elif names == [str(position) for position in range(len(reading.roles))]:
        names = []
    return _table(names, labels, columns, len(frame), reading)


def read_stream(source: object, reading: Reading) -> Table:
    """An Arrow table, or whatever offers itself as one."""
    try:
        found = pa.table(source)
    except pa.ArrowException as error:
        cause = str(error).partition("\n")[0]
        raise reading.error(f"it is not a table that Arrow can hold ({cause}).") from error
    return _from_arrow(found, reading)


def read_arrow(data: bytes, kind: str, reading: Reading) -> Table:
    from pyarrow import feather, parquet

    file = pa.BufferReader(data)
    try:
        found = parquet.ParquetFile(file).read() if kind == "parquet" else feather.read_table(file)
    except (pa.ArrowException, OSError) as error:
        raise reading.error(f"this {kind} file is damaged or cut short. Copy it again.") from error
    return replace(_from_arrow(found, reading), originals=None, original_names=None)


def as_cells(column: pd.Series | pa.ChunkedArray) -> pa.ChunkedArray:
    """Whole numbers, doubles and times keep their type. All else becomes text."""
    cells = _from_series(column) if isinstance(column, pd.Series) else column
    if any(is_kept(cells.type) for is_kept in _KEPT_TYPES):
        return cells
    if not isinstance(cells.type, pa.BaseExtensionType):  # a cast would spell a UUID's bytes
        with suppress(pa.ArrowException):
            return cells.cast(pa.string())
    return pa.chunked_array([[cell_text(value) for value in cells.to_pylist()]], pa.string())


def _from_arrow(found: pa.Table, reading: Reading) -> Table:
    if found.schema.pandas_metadata:  # only pandas knows which columns were an index, or periods
        return read_frame(found.to_pandas(integer_object_nulls=True), reading)
    names, columns = found.column_names, [_without_views(column) for column in found.columns]
    return _table(names, pd.Index(names), columns, len(found), reading)


def _without_views(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """polars holds text as views, for which Arrow lacks many functions."""
    kind = column.type
    if pa.types.is_dictionary(kind) and pa.types.is_string_view(kind.value_type):
        return column.cast(pa.dictionary(pa.int32(), pa.string(), kind.ordered))
    return column.cast(pa.string()) if pa.types.is_string_view(kind) else column


def _table(
    names: list[str], labels: pd.Index, columns: list[Original], size: int, reading: Reading
) -> Table:
    stripped, cells = [name.strip() for name in names] or None, [*map(as_cells, columns)]
    lines = np.arange(size) + 1
    return Table(reading, stripped, cells, lines, "row", originals=columns, original_names=labels)


def _index_holds_data(frame: pd.DataFrame, reading: Reading) -> bool:
    """Whole numbers without a name only count rows, unless the frame has no other labels."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        return True
    if "time" not in reading.roles:
        return len(frame) > 2 and frame.index.equals(frame.columns)
    if reading.options.get("layout") != "wide" or reading.options.keys() & {"node", "item"}:
        return False
    labels = (name_fit(str(name), role) for name in frame.columns[:1] for role in ("node", "item"))
    return not any(labels) and all(kind.kind in "iufMm" for kind in frame.dtypes.iloc[:1])


def _from_series(column: pd.Series) -> pa.ChunkedArray:
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object)
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    # Arrow would convert mixed objects to the type of the first, and so cut times to dates.
    if column.dtype.kind not in "iufMm" and pd.api.types.infer_dtype(column) != "string":
        cells = pa.array([cell_text(value) for value in column], pa.string())
    else:
        cells = pa.array(column.sparse.to_dense() if hasattr(column, "sparse") else column)
    return cells if isinstance(cells, pa.ChunkedArray) else pa.chunked_array([cells])
