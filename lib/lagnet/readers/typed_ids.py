"""The ids of a table in memory as the user had them, so that results join back to it."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from lagnet.messages import notices
from lagnet.readers.cells import cell_text, is_list
from lagnet.readers.frames import as_cells
from lagnet.readers.labels import encode
from lagnet.readers.table import Original, Table, as_text


def typed_ids(table: Table, column: int, labels: NDArray[np.object_]) -> pd.Series | None:
    """The user's value for each of `labels`, indexed by those. None for a file."""
    if table.originals is None:
        return None
    values, text = _distinct(table.originals[column])
    spellings, codes = encode(as_text(text))
    typed = values.set_axis(pd.Index(spellings[codes], dtype=object))
    typed = typed[typed.index.isin(labels)]
    if (merged := typed.index.duplicated()).any():
        one, other = typed[typed.index == typed.index[merged][0]].tolist()[:2]
        notices.warning(
            "%s: took ids such as %r and %r as one, since they read the same.",
            *(table.reading.name, one, other),
        )
    typed = typed[~merged]
    if len(rest := pd.Index(labels, dtype=object).difference(typed.index)):  # parts of cells
        typed = pd.concat([typed.astype(object), rest.to_series()])
    return typed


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
