"""Calendar days. pandas reads them, by explicit formats, once their spelling is made plain."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet.io.tables.cells import matching, replaced

#: The formats that need no order, and those of each order of day, month and year.
_CLEAR = (
    *("%Y %m %d", "%d %b %Y", "%b %d %Y", "%Y %b %d", "%G w %V %u"),
    *("%Y %m", "%m %Y", "%b %Y", "%Y %b"),
)
ORDERS = {
    "dmy": ("%d %m %Y", "%d %m %y", "%d %b %y", "%b %d %y"),
    "mdy": ("%m %d %Y", "%m %d %y", "%d %b %y", "%b %d %y"),
    "ymd": ("%y %m %d", "%y %b %d"),
}
#: The starts of the months' names in English, German, French, Spanish, Italian and Portuguese.
_MONTHS = (
    *("jan|ene|gen", "feb|fev", "mar|mrz", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic"),
)
_PLAIN = {
    r"\pM": "",
    r"([a-z]+)": r" \1 ",
    r"\b((mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|t|at|of|de|um)\b": "",
    r"[\pP\pS\pZ年月日]+": " ",
    r"^ | $": "",
    r"^(\d{4})(\d\d)(\d\d)$": r"\1 \2 \3",
    r"^(\d{4} w \d\d?)$": r"\1 1",
    **{rf"\b({names})[a-z]*": names[:3] for names in _MONTHS},
    **{rf"\bq {quarter + 1}\b": _MONTHS[3 * quarter][:3] for quarter in range(4)},
}


def day_numbers(text: pd.Series, orders: list[str]) -> NDArray[np.float64]:
    """Days since 1970, with a row for each order. NaN where a cell is no date in that order.

    >>> from lagnet.io.tables.cells import TEXT
    >>> day_numbers(pd.Series(["Fri, 2nd January 1970", "1/2/1970"], dtype=TEXT), ["dmy", "mdy"])
    array([[ 1., 31.],
           [ 1.,  1.]])
    """
    plain = replaced(text.str.normalize("NFKD").str.lower(), _PLAIN)
    days = np.full(len(plain), np.nan)
    is_span = matching(plain, r"^\d{1,9} days?$")  # how pandas writes a timedelta
    days[is_span] = [int(cell.split()[0]) for cell in plain[is_span]]
    days = _filled_in(days, plain, _CLEAR)
    return np.array([_filled_in(days, plain, ORDERS[order]) for order in orders])


def _filled_in(days: NDArray, plain: pd.Series, formats: tuple[str, ...]) -> NDArray[np.float64]:
    """`days`, with each NaN replaced by the first format that reads its cell."""
    days = days.copy()
    has_digit = matching(plain, r"\d")  # pandas reads "today" under any format
    for spelling in formats:
        unread = np.isnan(days) & has_digit
        if unread.any():
            dates = pd.to_datetime(plain[unread].to_numpy(), format=spelling, errors="coerce")
            since = dates.to_numpy().astype("datetime64[D]") - np.datetime64(0, "D")
            days[unread] = since / np.timedelta64(1, "D")
    return days
