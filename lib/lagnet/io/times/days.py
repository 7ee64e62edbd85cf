"""One calendar day, or one time zone, as people write it."""

import re
import unicodedata
from datetime import date

ORDERS = ("dmy", "mdy", "ymd")

#: The starts of the months' names in English, German, French, Spanish, Italian and Portuguese.
_MONTHS = (
    "jan|ene|gen",
    "feb|fev",
    "mar|mrz",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|dez|dic",
)
_FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|t|at|of|de|um|[年月日]")

#: Hours east of Greenwich. CST and IST are left out, since each names several zones.
_ZONES = {
    **dict.fromkeys(["Z", "UTC", "UT", "GMT", "WET"], 0),
    **dict.fromkeys(["BST", "CET", "WEST", "MEZ"], 1),
    **dict.fromkeys(["CEST", "EET", "MESZ"], 2),
    **{"EEST": 3, "MSK": 3, "SGT": 8, "HKT": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11},
    **{"NZST": 12, "NZDT": 13},
}
_US_ZONES = {"EDT": -4, "EST": -5, "CDT": -5, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8}


def day_number(text: str, order: str) -> int | None:
    """Days since 1970, or None if `text` is no date. `order` applies where it is ambiguous.

    >>> day_number("Fri, 2nd January 1970", "mdy"), day_number("1/2/1970", "mdy")
    (1, 1)
    """
    plain = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.lower()))
    tokens = [t for t in re.findall(r"[0-9]+|[^\W\d_]+", plain) if not _FILLER.fullmatch(t)]
    if span := re.fullmatch(r"(\d{1,9}) days?,? ?", plain):  # how pandas writes a timedelta
        return int(span[1])
    try:
        return (_date(tokens, order) - date(1970, 1, 1)).days
    except (ValueError, OverflowError):
        return None


def _date(tokens: list[str], order: str) -> date:
    numbers = [token for token in tokens if token.isdecimal()]
    words = [token for token in tokens if not token.isdecimal()]
    if len(numbers) == 1 and len(numbers[0]) == 8 and not words:
        return date.fromisoformat(numbers[0])
    if words == ["w"] and len(numbers) in (2, 3) and len(numbers[0]) == 4:
        return date.fromisocalendar(*map(int, [*numbers, "1"][:3]))
    if words == ["q"]:
        quarter, year = sorted(numbers, key=len)
        return date(_year(year, digits=(4,)), 3 * int(quarter) - 2, 1)
    if words:
        (word,) = words
        (month,) = (n for n, names in enumerate(_MONTHS, 1) if re.match(names, word))
        if len(numbers) == 1:  # "Jan 24" could be a day or a year, so it is refused
            return date(_year(numbers[0], digits=(4,)), month, 1)
        day, year = numbers
        if len(day) == 4 or (order == "ymd" and len(year) < 4):
            day, year = year, day
        return date(_year(year), month, int(day))
    if len(numbers) == 2:
        short, year = sorted(numbers, key=len)
        return date(_year(year, digits=(4,)), int(short), 1)
    parts = dict(zip("ymd" if numbers and len(numbers[0]) == 4 else order, numbers, strict=True))
    return date(_year(parts["y"]), int(parts["m"]), int(parts["d"]))


def _year(text: str, digits: tuple[int, ...] = (2, 4)) -> int:
    if len(text) not in digits:
        raise ValueError(text)
    # Two digits mean 1969 to 2068, as in POSIX.
    return int(text) if len(text) == 4 else 1969 + (int(text) - 69) % 100


def zone_offsets(zones: list[str]) -> list[int | None]:
    """The seconds by which each zone is ahead of UTC, or None where that is not known.

    >>> zone_offsets(["+05:30", "GMT-0800 (Pacific Standard Time)", "CET", "IST"])
    [19800, -28800, 3600, None]
    """
    known = _ZONES | _US_ZONES | ({"CST": -6} if _US_ZONES.keys() & zones else {})
    offsets: list[int | None] = []
    for zone in zones:
        if found := re.fullmatch(r"(?:UTC|GMT)? ?([-+])(\d\d?):?(\d\d)?( ?[(\[A-Z].*)?", zone):
            sign, hours, minutes, _ = found.groups()
            offsets.append(int(f"{sign}1") * (int(hours) * 3600 + int(minutes or 0) * 60))
        else:
            offsets.append(known[zone.upper()] * 3600 if zone.upper() in known else None)
    return offsets
