"""Numbers as people write them, with either decimal mark and with marks between thousands."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from lagnet.io.tables.cells import matching, nfkc, replaced
from lagnet.io.tables.table import Table

_OTHER_MARK = {".": ",", ",": "."}
_WHOLE = r"^-?\d+$"


def parse_numbers(table: Table, column: int) -> NDArray:
    """A column of text as int64 if it can be, so that no digit is lost, and else as float64."""
    text = table.text(column)
    is_whole = matching(text, _WHOLE).all()
    if not is_whole:
        text = _plain(table, column)
        is_whole = text.str.lstrip("-").str.isdecimal().all()
    if is_whole:
        with suppress(pa.ArrowInvalid):  # too large
            return pa.array(text).cast(pa.int64()).to_numpy()
    return pa.array(text).cast(pa.float64()).to_numpy()


def _plain(table: Table, column: int) -> pd.Series:
    """The numbers with a point before their decimals, and no other mark."""
    text = table.text(column)
    if matching(text, r"^\d[.,]\d{1,5}E\+(09|1\d)$").all():
        what = "times" if table.reading.is_log else "numbers"
        table.reading.warn(
            f"a spreadsheet seems to have rounded the {what}, such as {text.iloc[0]!r}. "
            "Export all digits."
        )
    text = replaced(nfkc(text).str.replace("−", "-"), {r"^\+|[ '’](\d{3})": r"\1"})
    mark = _decimal_mark(text, table, column)
    return text.str.replace(_OTHER_MARK[mark], "").str.replace(mark, ".")


def _written_with(mark: str, text: pd.Series) -> NDArray[np.bool_]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{_OTHER_MARK[mark]}]\d{{3}})+)"
    return matching(text, rf"^-?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?$")


def _decimal_mark(text: pd.Series, table: Table, column: int) -> str:
    """The one mark under which every cell is a number."""
    reading = table.reading
    flag = reading.flag("decimal")
    fits = {mark: _written_with(mark, text) for mark in reading.options.get("decimal", ".,")}
    marks = [mark for mark in fits if fits[mark].all()]
    if len(marks) == 1:
        return marks[0]
    if not marks:
        wrong = ~max(fits.values(), key=np.sum)
        cell = table.first(wrong, column)
        if any(_written_with(mark, text[wrong].head(1))[0] for mark in ".,"):
            other = reading.cure(f" or than {flag}")
            raise table.error(wrong, f"{cell} has another decimal mark than the rest{other}.")
        what = f"the time {cell}" if reading.is_log else cell
        other = reading.cure(f", or choose another column with {reading.flag('time')}")
        message = f"{what} is not a number, as the others are. Mend or empty that cell{other}."
        raise table.error(wrong, message)
    # Every mark has three digits after it. Semicolons go with decimal commas, all else with points.
    usual = "," if table.separator == ";" else "."
    doubtful = matching(text, f"[{_OTHER_MARK[usual]}]")
    if doubtful.any():
        cure = reading.cure(
            f"Name the decimal mark with {flag} . or {flag} ,",
            f"Write the numbers with {usual!r} before decimals, and no mark between thousands.",
        )
        cell = table.first(doubtful, column)
        raise table.error(doubtful, f"the mark in {cell} may set off decimals or thousands. {cure}")
    return usual
