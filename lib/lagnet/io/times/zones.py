"""Time zones as people write them: offsets, abbreviations and names."""

import re
from collections.abc import Collection
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

#: Hours east of Greenwich. CST and IST are left out, since each names several zones.
_ABBREVIATIONS = {
    **dict.fromkeys(["Z", "UTC", "UT", "GMT", "WET"], 0),
    **dict.fromkeys(["BST", "CET", "WEST", "MEZ"], 1),
    **dict.fromkeys(["CEST", "EET", "MESZ"], 2),
    **{"EEST": 3, "MSK": 3, "SGT": 8, "HKT": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11},
    **{"NZST": 12, "NZDT": 13},
}
_OF_THE_US = {"EDT": -4, "EST": -5, "CDT": -5, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8}
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+])([01]?\d):?([0-5]\d)?(?: ?[(\[A-Z].*)?")


def parse_zone(text: str, others: Collection[str] = ()) -> tzinfo | None:
    """None if the zone is not clear. The `others` of its column may settle which CST is meant.

    >>> print(*map(parse_zone, ["+05:30", "GMT-0800 (Pacific)", "CET", "Asia/Tokyo", "IST"]))
    UTC+05:30 UTC-08:00 UTC+01:00 Asia/Tokyo None
    """
    if found := _OFFSET.fullmatch(text):
        offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(offset if found[1] == "+" else -offset)
    hours = _ABBREVIATIONS | _OF_THE_US
    if _OF_THE_US.keys() & others:
        hours["CST"] = -6
    if text.upper() in hours:
        return timezone(timedelta(hours=hours[text.upper()]))
    try:
        return ZoneInfo(text) if "/" in text else None
    except (KeyError, ValueError, OSError):
        return None
