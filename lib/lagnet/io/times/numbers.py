"""Numbers as people write them, with either decimal mark and with marks between thousands."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from lagnet.io.tables import kinds
from lagnet.io.tables.cells import matching, nfkc, replaced
from lagnet.io.tables.table import Table

_OTHER_MARK = {".": ",", ",": "."}


def parse_numbers(table: Table, column: int) -> NDArray:
    """A column of text as int64 if it can be, so that no digit is lost, and else as float64."""
    text = table.text(column)
    if not matching(text, r"^-?\d+$").all():
        if matching(text, r"^\d[.,]\d{1,5}E\+(09|1\d)$").all():
            table.reading.warn(f"a spreadsheet seems to have rounded {text.iloc[0]!r} and others.")
        text = replaced(nfkc(text).str.replace("−", "-"), {r"^\+|[ '’](\d{3})": r"\1"})
        mark = _decimal_mark(text, table, column)
        text = text.str.replace(_OTHER_MARK[mark], "").str.replace(mark, ".")
    if text.str.lstrip("-").str.isdecimal().all():
        with suppress(pa.ArrowInvalid):  # too large
            return pa.array(text).cast(pa.int64()).to_numpy()
    return pa.array(text).cast(pa.float64()).to_numpy()


def values_of(table: Table, column: int) -> NDArray[np.float64]:
    """A column of numbers, in which yes is 1, no is 0, and a missing value is NaN."""
    text = table.text(column)
    table = replace(table, cells=text.drop_duplicates().to_frame(0))
    said = kinds.answers(table, 0)
    signs = [table.matches(0, rf"(?i)^{sign}inf(inity)?$") for sign in (r"\+?", "-")]
    conditions = [said == kinds.YES, said == kinds.NO, *signs]
    values = np.select(conditions, [1, 0, np.inf, -np.inf], np.nan)
    is_other = (said == kinds.OTHER) & np.isnan(values)
    if is_other.any():
        is_number = is_other | table.matches(0, r"\d[.,]\d")  # 1,000 may be a thousand
        values[is_number] = parse_numbers(table.without(~is_number), 0)
    return values[pd.factorize(text)[0]]


def _decimal_mark(text: pd.Series, table: Table, column: int) -> str:
    """The one mark under which every cell is a number."""
    reading = table.reading
    fits = {}
    for mark in reading.options.get("decimal", ".,"):
        whole = rf"(\d+|[1-9]\d{{0,2}}([{_OTHER_MARK[mark]}]\d{{3}})+)"
        fits[mark] = matching(text, rf"^-?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?$")
    other = ", or choose another column with --time" if reading.is_log else ""
    complaint = f"is not a number like the others, with their decimal mark. Mend that cell{other}."
    table.refuse(~max(fits.values(), key=np.sum), column, complaint)
    marks = [mark for mark in fits if fits[mark].all()]
    if len(marks) == 1:
        return marks[0]
    # Every mark has three digits after it. Semicolons go with decimal commas, all else with points.
    usual = "," if table.separator == ";" else "."
    cure = f"Write {usual!r} before decimals, and no mark between thousands."
    if reading.is_log:
        cure = "Name the decimal mark with --decimal . or --decimal ,"
    complaint = f"has a mark that may set off decimals or thousands. {cure}"
    table.refuse(matching(text, f"[{_OTHER_MARK[usual]}]"), column, complaint)
    return usual
