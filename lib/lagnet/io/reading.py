"""One request to read a source: what it is called, what is wanted of it, and the options given."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from lagnet.support.flags import verbatim
from lagnet.support.messages import LagnetError
from lagnet.support.time_units import SECONDS

#: The seconds in each choice of `time_unit`.
TIME_UNITS = {name: SECONDS[name] for name in ("s", "ms", "us", "ns", "min", "h", "d")}

#: How deep JSON and GML may be nested.
MOST_LEVELS = 100
#: The names that options take for a separator.
SPELLED_MARKS = {
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "comma": ",",
    "semicolon": ";",
    "pipe": "|",
}

_CHOICES = {
    "layout": ("long", "wide", "cascades"),
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
    "time_unit": (*TIME_UNITS, "number"),
    "node_names": ("id", "label"),
}


@dataclass(frozen=True)
class Reading:
    #: The source, as messages call it.
    name: str
    #: The columns wanted: node, item and time, or source and target.
    roles: tuple[str, ...]
    #: Only those that were given.
    options: Mapping[str, Any]
    flag_prefix: str = ""
    #: The options that were given for another source, and hold only where they apply.
    inherited: frozenset[str] = frozenset()

    @classmethod
    def of(
        cls,
        source: object,
        roles: tuple[str, ...],
        options: Mapping[str, Any],
        flag_prefix: str = "",
    ) -> Self:
        given = {option: value for option, value in options.items() if value is not None}
        reading = cls(verbatim(_name(source)), roles, given, flag_prefix)
        for option, choices in _CHOICES.items():
            if given.get(option, choices[0]) not in choices:
                listed = ", ".join(map(repr, choices))
                raise LagnetError(f"{reading.flag(option)} takes {listed}, not {given[option]!r}.")
        return reading

    def flag(self, option: str) -> str:
        return f"--{self.flag_prefix}{option.replace('_', '-')}"

    def error(self, message: str, line: int | None = None) -> LagnetError:
        return LagnetError(f"{self.name}{f', line {line}' if line else ''}: {message}")

    def too_deep(self, kind: str) -> LagnetError:
        return self.error(f"this {kind} is nested over {MOST_LEVELS} levels deep. Flatten it.")

    def refuse(self, kind: str, *options: str) -> None:
        """Refuse any of `options`, which mean nothing for this kind of source."""
        for option in options:
            if option in self.options and option not in self.inherited:
                raise self.error(f"{self.flag(option)} does not apply to {kind}. Leave it out.")


def quoted(value: object) -> str:
    """A value for a message: short, on one line, and with control characters spelled out."""
    text = str(value)
    return repr(text if len(text) <= 48 else f"{text[:45]}...")


def _name(source: object) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else str(source)
    if not hasattr(source, "read"):
        return f"the {type(source).__name__}"
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the file"
