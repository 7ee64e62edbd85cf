"""The ids of a table in memory as the user had them, so that results join back to it."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lagnet.io.tables.cells import cell_text, is_list
from lagnet.io.tables.frames import as_cells
from lagnet.io.tables.labels import composed
from lagnet.io.tables.table import Original, Table, as_mask, as_text
from lagnet.support.messages import notices


def typed_ids(table: Table, column: int, labels: NDArray[np.object_]) -> pd.Series | None:
    """The user's value for each of `labels`, indexed by those. None for a file."""
    if table.originals is None:
        return None
    values, cells = _distinct(table.originals[column])
    text, wanted = composed(as_text(cells).combine_chunks()), pa.array(labels, pa.string())
    used = as_mask(pc.is_in(text, wanted))
    position = pc.index_in(wanted, text).fill_null(-1).to_numpy()
    if used.sum() > np.count_nonzero(position >= 0):
        used[position[position >= 0]] = False
        one, other = values[as_mask(pc.equal(text, text[int(used.argmax())]))].tolist()[:2]
        notices.warning(
            "%s: took ids such as %r and %r as one, since they read the same.",
            *(table.reading.name, one, other),
        )
    if (is_part := position < 0).any():  # of a cell that was split, and so only ever text
        values = pd.concat([values.astype(object), pd.Series(labels, dtype=object)])
        position = np.where(is_part, len(text) + np.arange(len(labels)), position)
    return values.take(position).set_axis(pd.Index(labels, dtype=object))


def _distinct(original: Original) -> tuple[pd.Series, pa.ChunkedArray]:
    """The distinct values that are not missing, and the text that the table has for each."""
    if isinstance(original, pd.Index):
        return _with_text(original.to_series())
    if isinstance(original, pd.Series):
        try:
            values = pd.Series(original.unique(), dtype=original.dtype).dropna()
        except (TypeError, pa.ArrowException):  # lists and records have no hash
            return _with_text(_elements(original.tolist()))
        return values, as_cells(values)
    if pa.types.is_nested(original.type) or isinstance(original.type, pa.BaseExtensionType):
        return _with_text(_elements(original.to_pylist()))
    unique = pa.chunked_array([original.unique()]).drop_null()
    return unique.to_pandas(), as_cells(unique)


def _elements(cells: list[Any]) -> pd.Series:
    values = (value for cell in cells for value in (cell if is_list(cell) else [cell]))
    return pd.Series(list({cell_text(value): value for value in values}.values()), dtype=object)


def _with_text(values: pd.Series) -> tuple[pd.Series, pa.ChunkedArray]:
    values = values.dropna().infer_objects()
    return values, pa.chunked_array([[cell_text(value) for value in values]], pa.string())
