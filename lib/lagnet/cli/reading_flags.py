"""The flags that say how to read a file, declared once for all the commands that take them."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import typer

Command = Callable[..., None]


class Flag(NamedTuple):
    #: What stands for the value in help, or None for a switch.
    value: str | None
    help: str


_FILE_FLAGS = {
    "separator": Flag("CHAR", "The character between columns, or tab or space."),
    "encoding": Flag("NAME", "The text encoding, such as cp1252."),
    "header": Flag(None, "Whether the first row names the columns."),
    "sheet": Flag("SHEET", "The sheet of a workbook, by name or position."),
}
LOG_FLAGS = {
    "node": Flag("COLUMN", "The column of who adopted, by name or position from 1."),
    "item": Flag("COLUMN", "The column of what was adopted, or none to cut one stream."),
    "time": Flag("COLUMN", "The column of when."),
    "status": Flag("COLUMN", "The column that is 1 for an adoption and 0 if censored, or none."),
    "split": Flag("CHAR", "The character between several items in a cell, or space, or none."),
    "layout": Flag(
        "KIND",
        "long, wide (nodes by items), panel (0 and 1 by period) or cascades (a line an item).",
    ),
    "episode_gap": Flag("DURATION", "Start a new item after each wait that is longer than this."),
    "episode_window": Flag("DURATION", "Make an item of each window of time of this length."),
    "date_order": Flag("ORDER", "dmy, mdy or ymd."),
    "time_format": Flag("FORMAT", "How dates are spelt, such as '%d-%m-%Y %H.%M'."),
    "zone": Flag("COLUMN", "The column of each row's time zone or offset, or none."),
    "time_unit": Flag("UNIT", "What numeric times count: d, h, min, s, ms, us, ns or number."),
    "decimal": Flag("MARK", "The decimal mark: a point or a comma."),
    **_FILE_FLAGS,
}
NETWORK_FLAGS = {
    "source": Flag("COLUMN", "The column where an edge starts, by name or position from 1."),
    "target": Flag("COLUMN", "The column where an edge ends."),
    "tie": Flag("COLUMN", "The column that is 1 for an edge and 0 for no edge, or none."),
    "node_names": Flag("KIND", "id or label, for formats that give a node both."),
    **_FILE_FLAGS,
}


def with_flags(
    parameter: str, flags: dict[str, Flag], subject: str, prefix: str = ""
) -> Callable[[Command], Command]:
    """Show `flags` in place of a command's `parameter`, which receives those given as a dict."""
    title = f"Reading {subject} (found from the file unless given)"
    added = [_as_parameter(prefix + name, flag, title) for name, flag in flags.items()]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def wrapper(**given: Any) -> None:
            values = {name: given.pop(prefix + name) for name in flags}
            chosen = {name: value for name, value in values.items() if value is not None}
            command(**given, **{parameter: chosen})

        kept = [p for p in inspect.signature(command).parameters.values() if p.name != parameter]
        wrapper.__signature__ = inspect.Signature(kept + added)  # type: ignore[attr-defined]
        return wrapper

    return decorate


def _as_parameter(name: str, flag: Flag, title: str) -> inspect.Parameter:
    dashed = name.replace("_", "-")
    spelling = f"--{dashed}" if flag.value else f"--{dashed}/--no-{dashed}"
    option = typer.Option(spelling, metavar=flag.value, help=flag.help, rich_help_panel=title)
    kind: Any = str | None if flag.value else bool | None
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, option]
    )
