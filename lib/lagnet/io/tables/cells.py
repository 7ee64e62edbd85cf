"""One value of any type as the text that a CSV file would hold for it."""

import json
from datetime import timedelta

import numpy as np
import pandas as pd


def is_list(value: object) -> bool:
    """Whether a cell holds several values. A tuple is one id."""
    return isinstance(value, list | set | np.ndarray)


def cell_text(value: object) -> str:
    """Whole floats lose their point, a span is written as a clock, and a list as JSON.

    >>> cell_text(7.0), cell_text(None), cell_text(timedelta(days=1, minutes=30))
    ('7', '', '24:30:00.000000')
    """
    if isinstance(value, str):
        return value
    if isinstance(value, list | set | np.ndarray):
        # What is nested further is no id, and is only marked.
        elements = [{} if isinstance(v, dict) or is_list(v) else cell_text(v) for v in value]
        return json.dumps(elements, ensure_ascii=False)
    if pd.isna(value) is True:
        return ""
    # Past 2**53 a float has lost digits, and keeps the exponent that shows it.
    if isinstance(value, float | np.floating) and value.is_integer() and abs(float(value)) <= 2**53:
        return str(int(value))
    if isinstance(value, timedelta) and value.total_seconds() >= 0:
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return value.decode(errors="backslashreplace") if isinstance(value, bytes) else str(value)
