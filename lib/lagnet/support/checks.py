"""Checks of an argument's value, each with the message for a wrong one."""

import difflib
from collections.abc import Iterable
from numbers import Integral, Real

from lagnet.support.messages import LagnetError


def refuse_options(context: str, /, **options: object) -> None:
    """Refuse any of `options` that was given, since it means nothing for `context`."""
    for name, value in options.items():
        if value is not None:
            raise LagnetError(f"--{name.replace('_', '-')} does not apply to {context}.")


def checked_count(flag: str, given: object) -> int:
    """The value of an option that says how many."""
    if not isinstance(given, Integral) or int(given) < 1:
        raise LagnetError(f"{flag} must be a whole number, 1 or more, not {given!r}.")
    return int(given)


def check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise LagnetError(f"Unknown {name} {value!r}: choose from {', '.join(choices)}.")


def check_probability(name: str, value: float) -> None:
    if not (isinstance(value, Real) and 0 <= float(value) <= 1):
        raise LagnetError(f"{name} must be a number from 0 to 1, not {value!r}.")


def did_you_mean(typed: str, known: Iterable[str]) -> str:
    """A sentence that suggests the nearest known name, in any letter case, or "" if none is near.

    >>> did_you_mean("tcoss1", ["COS", "TCOS1"]), did_you_mean("x", ["COS"])
    ('Did you mean TCOS1?', '')
    """
    by_lower = {name.lower(): name for name in known}
    near = difflib.get_close_matches(typed.lower(), by_lower, n=1)
    return f"Did you mean {by_lower[near[0]]}?" if near else ""
