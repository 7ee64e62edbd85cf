"""Values of any type as the text that a CSV file would hold for them."""

import json
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lagnet.support.messages import LagnetError

#: Text in Arrow's memory. Its patterns are those of RE2, which has no lookaround.
TEXT = pd.ArrowDtype(pa.string())
#: The cells that hold several values. A tuple is one id.
NESTED = list | set | dict | np.ndarray

_PADDING = " \t\n\r\0\xa0\u2007\u200b\u202f\u3000"


def cell_text(value: Any) -> str:
    """Whole floats lose their point, a span is written as a clock, and a list or record as JSON.

    >>> cell_text(7.0), cell_text(None), cell_text(timedelta(days=1, minutes=30))
    ('7', '', '24:30:00.000000')
    >>> print(cell_text([7, {"tag": "7"}]))
    [7, {"tag": "7"}]
    """
    if isinstance(value, str):
        return value
    if isinstance(value, NESTED):
        return json.dumps(value, ensure_ascii=False, default=_for_json, skipkeys=True)
    if pd.isna(value) is True:
        return ""
    # Past 2**53 a float has lost digits, and keeps the exponent that shows it.
    if isinstance(value, float | np.floating) and value.is_integer() and abs(float(value)) <= 2**53:
        return str(int(value))
    if isinstance(value, datetime) and value.tzinfo is None and value.time() == time():
        return str(value.date())
    if isinstance(value, timedelta) and value.total_seconds() >= 0:
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    return str(value)


def _for_json(value: Any) -> Any:
    if isinstance(value, set | np.ndarray):
        return list(value)
    if isinstance(value, np.integer | np.floating | np.bool_):
        return value.item()
    return cell_text(value)


def as_text(cells: pd.Series) -> pd.Series:
    """A column as text without padding. A missing cell is empty."""
    try:
        if cells.dtype.kind in "iu" or pd.api.types.infer_dtype(cells) == "string":
            text = pa.array(cells, from_pandas=True).cast(pa.string())
        else:
            codes, values = pd.factorize(cells)
            # Iterating over an Index would widen a float32, and so change the digits that it shows.
            values = values.to_numpy() if values.dtype.kind == "f" else values
            spellings = pa.array([cell_text(value) for value in values], pa.string())
            text = spellings.take(pa.array(codes, mask=codes < 0))
    except UnicodeEncodeError as error:
        raise LagnetError(
            f"The text {error.object[:48]!r} holds a lone surrogate, which is half of a character. "
            "Mend it, or load the data in their right encoding."
        ) from error
    return pd.Series(text.fill_null(""), cells.index, TEXT).str.strip(_PADDING)


def matching(text: pd.Series, pattern: str) -> NDArray[np.bool_]:
    """Which cells of a column of text hold the pattern."""
    return pc.match_substring_regex(pa.array(text), pattern).to_numpy(zero_copy_only=False)


def replaced(text: pd.Series, replacements: dict[str, str]) -> pd.Series:
    """A column of text, with each pattern replaced in turn."""
    cells = pa.array(text)
    for pattern, replacement in replacements.items():
        cells = pc.replace_substring_regex(cells, pattern, replacement)
    return pd.Series(cells, text.index, TEXT)


def nfkc(text: pd.Series) -> pd.Series:
    """A column of text with plain forms for full-width digits, no-break spaces and the like."""
    return pd.Series(pc.utf8_normalize(pa.array(text), "NFKC"), text.index, TEXT)
