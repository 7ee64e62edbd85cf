"""A column of dates, with or without clock times and zones, as seconds and nanoseconds.

pandas guesses one format from the first cell, or one for each cell. Here all the cells together
must determine the order of day and month, while each may have a spelling and a zone of its own.
"""

import re
from datetime import timedelta, timezone
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from lagnet.io.reading import quoted
from lagnet.io.tables.table import Table, as_mask
from lagnet.io.times.days import ORDERS, day_number, zone_offsets
from lagnet.support.messages import counted, notices

#: Whole seconds since 1970, and the nanoseconds beyond them.
Instants: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int64]]

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(?P<zone>Z|[-+][\d:]+)?)?")
_PARTS = (
    r"^(?:(?P<day>|.*?\D)(?P<hour>\d{1,6})[:h](?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9})\d*)?)? ?(?P<half>(?i:[ap]\.?m\b\.?))? *"
    r"(?P<zone>.*?)(?P<year> \d{4})?|(?P<only_day>(?s:.*)))$"
)
#: Rarer spellings of the clock, and the same with colons.
_CLOCKS = {
    r"^(\d{8})[T _-]?(\d\d)(\d\d)(\d\d)?": r"\1 \2:\3:\4",
    r"^(\d\d)(\d\d)(\d\d)[T _-](\d\d)(\d\d)(\d\d)\b": r"\1-\2-\3 \4:\5:\6",
    r"^(\d{4}[-.]\d\d[-.]\d\d)[T _.-](\d\d)[-.](\d\d)[-.](\d\d)($|[.,Z])": r"\1 \2:\3:\4\5",
    r"^([^:]*\d{4}|[^:]*[-/.]\d\d?[-/.]\d\d):(\d\d?:\d\d)": r"\1 \2",
    r"^([^:]{5,}?\d)(?:[^\d.:]+|:)(\d\d?)\.(\d\d)(?:\.?(\d\d)([.,]\d+)?)?($|[^\d.].*)": (
        r"\1 \2:\3:\4\5\6"
    ),
    r" (\d\d?) ?((?i:[ap]m))\b": r" \1:00\2",
    r"(:\d\d):(\D|$)": r"\1\2",
}
_PACKED_DAYS = {
    r"^(\d{3,8})(?:\.0)?$": r"000\1",
    r"^0*(\d\d)(\d\d)(\d\d)$": r"\1-\2-\3",
    r"^0*(\d\d)(\d\d)((?:19|20)\d\d)$": r"\1-\2-\3",
    r"^0*(\d{4})(\d\d)(\d\d)$": r"\1-\2-\3",
}


def parse_dates(table: Table, text: pa.ChunkedArray) -> Instants:
    """`text` has a cell for each row of `table`."""
    if (instants := _parse_iso(text)) is not None:
        return instants
    encoded = text.combine_chunks().dictionary_encode()
    codes, spellings = encoded.indices.to_numpy(), encoded.dictionary
    column = _Column(table, text, codes)
    spellings = pc.replace_substring_regex(spellings, r"[\s\pZ]+", " ")
    for pattern, replacement in _CLOCKS.items():
        spellings = pc.replace_substring_regex(spellings, pattern, replacement)
    found = pc.extract_regex(spellings, _PARTS)
    day = pc.binary_join_element_wise(*map(found.field, ("day", "only_day", "year")), "")
    has_day = as_mask(pc.not_equal(day, ""))
    seconds = column.clock(found, has_day) - column.offsets(found.field("zone"))
    if has_day.any():
        seconds += column.days(day) * 86_400
    else:
        notices.warning(
            "%s: the times have no dates, so all count from one midnight.", table.reading.name
        )
    nanoseconds = _whole(pc.utf8_rpad(found.field("fraction"), 9, "0"))
    return seconds[codes], nanoseconds[codes]


def zone_of(date: str) -> timezone | None:
    """The offset that a date names, if any.

    >>> print(zone_of("2024-03-01T10:00:00+05:30"), zone_of("1 March 2024"))
    UTC+05:30 None
    """
    zone = pc.extract_regex(pa.array([date]), _PARTS).field("zone")[0].as_py()
    (offset,) = zone_offsets([zone])
    return timezone(timedelta(seconds=offset)) if zone and offset is not None else None


def padded_days(text: pa.ChunkedArray) -> pa.ChunkedArray:
    """Dates of 6 or 8 digits with dashes, and with the zeros that they lost as numbers.

    >>> padded_days(pa.chunked_array([["81109", "1032011", "20110301", "1 May 2011"]])).to_pylist()
    ['08-11-09', '01-03-2011', '2011-03-01', '1 May 2011']
    """
    for pattern, replacement in _PACKED_DAYS.items():
        text = pc.replace_substring_regex(text, pattern, replacement)
    return text


def _parse_iso(text: pa.ChunkedArray) -> Instants | None:
    """Arrow is many times faster, where all cells are ISO dates and all or none have a zone."""
    first = _ISO.fullmatch(text[0].as_py())
    if first is None:
        return None
    try:
        stamps = text.cast(pa.timestamp("ns", "UTC" if first["zone"] else None))
    except pa.ArrowInvalid:
        return None
    return np.divmod(stamps.cast(pa.int64()).to_numpy(), 10**9)


def _whole(digits: pa.Array) -> NDArray[np.int64]:
    return pc.utf8_lpad(digits, 1, "0").cast(pa.int64()).to_numpy()


class _Column:
    """Parses the distinct spellings of a column. An error names the first row with a bad one."""

    def __init__(self, table: Table, text: pa.ChunkedArray, codes: NDArray[np.int32]) -> None:
        self.table, self.text, self.codes = table, text, codes

    def first(self, spellings: NDArray[np.bool_]) -> tuple[int, str]:
        row = int(spellings[self.codes].argmax())
        return row, quoted(self.text[row])

    def refuse(self, spellings: NDArray[np.bool_], complaint: str) -> None:
        if spellings.any():
            row, cell = self.first(spellings)
            raise self.table.error(row, f"{cell} {complaint}")

    def clock(self, found: pa.StructArray, has_day: NDArray[np.bool_]) -> NDArray[np.int64]:
        hour, minute, second = (_whole(found.field(name)) for name in ("hour", "minute", "second"))
        am, pm = (as_mask(pc.starts_with(found.field("half"), x, ignore_case=True)) for x in "ap")
        wrong = (minute > 59) | (second > 60) | (has_day & (hour > 24)) | (am & (hour > 12))
        self.refuse(wrong, "is not a time of day. Mend or empty that cell.")
        return (np.where(am | pm, hour % 12 + 12 * pm, hour) * 60 + minute) * 60 + second

    def offsets(self, zone: pa.Array) -> NDArray[np.int64]:
        encoded = zone.dictionary_encode()
        zones, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
        offsets = zone_offsets(zones)
        # One zone throughout shifts every time alike, so it need not be known.
        harmless = r"[A-Z]{3,5}|\w+/[\w/]+|Uhr|" if len(zones) == 1 else ""
        unknown = [
            o is None and not re.fullmatch(harmless, z) for z, o in zip(zones, offsets, strict=True)
        ]
        self.refuse(
            np.array(unknown)[codes],
            "has no clear time zone. Write it as an offset, such as +01:00.",
        )
        if "" in zones and len(zones) > 1:
            bare = codes == zones.index("")
            notices.warning(
                "%s: took %s with no time zone as UTC, since others have one (the first is %s).",
                self.table.reading.name,
                counted(bare[self.codes].sum(), "time"),
                self.table.place(self.first(bare)[0]),
            )
        return np.array([offset or 0 for offset in offsets])[codes]

    def days(self, day: pa.Array) -> NDArray[np.int64]:
        reading = self.table.reading
        flag, given = reading.flag("date_order"), reading.options.get("date_order")
        encoded = day.dictionary_encode()
        spellings, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
        orders = [given] if given else list(ORDERS)
        # Beside the name of a month, as in 15-Jan-24, the year comes last.
        if not given and any(re.search(r"[^\W\d]{3}", spelling) for spelling in spellings):
            orders.remove("ymd")
        # A row for each order, with NaN where a spelling is no date in it.
        days = np.array([[day_number(one, order) for one in spellings] for order in orders], float)
        invalid = np.isnan(days)
        self.refuse(
            invalid.all(axis=0)[codes],
            f"is not a date{f' in the order {given}' if given else ' or a number'}. "
            f"Mend or empty that cell, or choose another column with {reading.flag('time')}.",
        )
        fitting = np.flatnonzero(~invalid.any(axis=1))
        if not len(fitting):
            self.refuse(
                invalid[invalid.sum(axis=1).argmin()][codes],
                "has its day and month in another order than other dates. Write them all one way.",
            )
        self.refuse(
            (np.ptp(days[fitting], axis=0) > 0)[codes],
            "can be read in several orders of day, month and year. "
            f"Choose with {' or '.join(f'{flag} {orders[at]}' for at in fitting)}.",
        )
        return days[fitting[0]].astype(np.int64)[codes]
