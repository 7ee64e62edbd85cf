"""The units of time: for reading a log, for a step such as "6h", and for labels."""

from typing import NamedTuple

DAY = 86_400.0


class Unit(NamedTuple):
    symbol: str
    #: For a month or a year, the mean.
    seconds: float
    #: Other spellings that a user may type, between spaces.
    aliases: str = ""
    #: The seconds of the longest month or year.
    longest: float | None = None


#: By name, longest first.
UNITS = {
    "year": Unit("y", 365.25 * DAY, "yr", longest=366 * DAY),
    "month": Unit("mo", 365.25 / 12 * DAY, longest=31 * DAY),
    "week": Unit("w", 7 * DAY, "wk"),
    "day": Unit("d", DAY),
    "hour": Unit("h", 3600.0, "hr"),
    "minute": Unit("min", 60.0, "m"),
    "second": Unit("s", 1.0, "sec"),
    "millisecond": Unit("ms", 1e-3),
    "microsecond": Unit("µs", 1e-6, "us"),
    "nanosecond": Unit("ns", 1e-9),
}
#: The length of each unit, by every spelling.
SECONDS = {
    spelling: unit.seconds
    for name, unit in UNITS.items()
    for spelling in (name, unit.symbol, *unit.aliases.split())
}
