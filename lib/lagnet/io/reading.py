"""One request to read a source: what it is called, what is wanted of it, and the options given."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import IO, Any, Protocol, Self, TypeAlias

import pandas as pd

from lagnet.support.flags import verbatim
from lagnet.support.messages import LagnetError, notices
from lagnet.support.time_units import SECONDS

#: The seconds in each choice of `time_unit`.
TIME_UNITS = {name: SECONDS[name] for name in ("s", "ms", "us", "ns", "min", "h", "d")}

#: The names that options take for a separator.
MARKS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "pipe": "|"}
EPISODE_OPTIONS = ("episode_gap", "episode_window")
STREAM_CURE = "If this is one stream, cut it into items with --episode-gap or --episode-window."
_MOST_LISTED = 12
_CHOICES = {
    "layout": ("long", "wide", "panel", "cascades"),
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "time_unit": (*TIME_UNITS, "number"),
    "node_names": ("id", "label"),
}


class ArrowStream(Protocol):
    """A table that Arrow can take over, such as its own or a DataFrame of polars."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


#: A path, "-" for standard input, an open file, or a table in memory.
Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes] | pd.DataFrame | ArrowStream


@dataclass(frozen=True)
class Reading:
    #: The source, as messages call it.
    name: str
    #: The columns wanted: node, item and time, or source and target.
    roles: tuple[str, ...]
    #: Only those that were given.
    options: Mapping[str, Any]
    #: What starts the flags of this source. None if it has none, as hints and scores do not.
    flag_prefix: str | None = ""
    #: The options that were given for another source, and hold only where they apply.
    inherited: frozenset[str] = frozenset()

    @classmethod
    def of(cls, source: object, roles: tuple, options: Mapping, prefix: str | None = "") -> Self:
        given = {option: value for option, value in options.items() if value is not None}
        reading = cls(verbatim(_name(source)), roles, given, prefix)
        for option, choices in _CHOICES.items():
            if given.get(option, choices[0]) not in choices:
                known = ", ".join(map(repr, choices))
                raise LagnetError(f"{reading.flag(option)} takes {known}, not {given[option]!r}.")
        if given.keys() >= {*EPISODE_OPTIONS}:
            raise LagnetError("Give either --episode-gap or --episode-window, and not both.")
        return reading

    @property
    def cuts_episodes(self) -> bool:
        return self.gives(*EPISODE_OPTIONS)

    @property
    def least_columns(self) -> int:
        """A stream needs none for the item."""
        if "item" in self.roles and self.cuts_episodes:
            return len(self.roles) - 1
        return len(self.roles)

    @property
    def is_log(self) -> bool:
        return "time" in self.roles

    def gives(self, *options: str) -> bool:
        """Whether any of these options was given."""
        return any(option in self.options for option in options)

    def with_options(self, **changes: object) -> Self:
        """None takes an option out."""
        options = {
            k: value for k, value in {**self.options, **changes}.items() if value is not None
        }
        return replace(self, options=options)

    def flag(self, option: str) -> str:
        return f"--{self.flag_prefix}{option.replace('_', '-')}"

    def cure(self, by_flag: str, otherwise: str = "") -> str:
        """Advice for a message, which names a flag only if this source has any."""
        return otherwise if self.flag_prefix is None else by_flag

    def error(self, message: str, line: int | None = None) -> LagnetError:
        place = f"{self.name}, line {line}" if line else self.name
        return LagnetError(f"{place}: {message}")

    def warn(self, message: str) -> None:
        notices.warning("%s: %s", self.name, message)

    def inform(self, message: str) -> None:
        notices.info("%s: %s", self.name, message)

    def refuse(self, kind: str, *options: str) -> None:
        """Refuse any of `options`, which mean nothing for this kind of source."""
        for option in options:
            if option in self.options and option not in self.inherited:
                raise self.error(f"{self.flag(option)} does not apply to {kind}. Leave it out.")


def quoted(value: object) -> str:
    """A value for a message: short, on one line, and with control characters spelled out."""
    text = str(value)
    return repr(text if len(text) <= 48 else f"{text[:45]}...")


def listed(names: Sequence[str]) -> str:
    """The first few names, for a message."""
    shown = ", ".join(names[:_MOST_LISTED])
    return shown if len(names) <= _MOST_LISTED else f"{shown}, ..."


def _name(source: object) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else str(source)
    if not hasattr(source, "read"):
        return f"the {type(source).__name__}"
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the file"
