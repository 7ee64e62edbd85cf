"""How the package talks to its user: errors, notices and progress.

Write an option as its flag. A caller in Python sees the argument in its place. A user's own text
goes in by `repr` or `verbatim`, and is then left as it is.
"""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any

from lagnet.support.flags import as_arguments
from lagnet.support.progress_bar import plain_lines, terminal_bar

# For the whole process, since a command's worker threads give notices too.
_command_runs = threading.Event()
_recordings: ContextVar[tuple[list[logging.LogRecord], ...]] = ContextVar("recordings", default=())
_least_level: ContextVar[int] = ContextVar("least_level", default=0)
_bars_wanted: ContextVar[bool] = ContextVar("bars_wanted", default=False)


@contextmanager
def naming_flags() -> Iterator[None]:
    """Leave the flags in messages as they are written, for the command line."""
    _command_runs.set()
    try:
        yield
    finally:
        _command_runs.clear()


def for_caller(message: str) -> str:
    """The message with flags for the command line, and with arguments for Python."""
    return message if _command_runs.is_set() else as_arguments(message)


class LagnetError(ValueError):
    """A mistake in the input or the arguments, or a task that is too large to start.

    It is a `ValueError`. Its message names the cause and the cure, with an argument (`edges=`)
    where the command would name a flag (`--edges`). So do notices and the report.

    Examples
    --------
    >>> import lagnet
    >>> try:
    ...     lagnet.simulate("karate", model="ltm", beta=0.5)
    ... except lagnet.LagnetError as error:
    ...     print(error)
    beta= does not apply to the ltm model.
    """

    # Reworded only when shown, since an error may come from a worker that knows no caller.
    def __str__(self) -> str:
        return for_caller(super().__str__())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"


class _Notices(logging.LoggerAdapter):
    """Rewords each notice, and records it whatever the logger's level, which all threads share."""

    def log(self, level: int, msg: object, *args: object, **options: Any) -> None:
        if level < _least_level.get():
            return
        text = for_caller(str(msg) % args if args else str(msg))
        for records in _recordings.get():
            records.append(logging.LogRecord(self.name, level, "", 0, text, (), None))
        self.logger.log(level, text, **options)


#: `warning` for what changes a result (dropped rows), `info` for what explains one (the step).
notices = _Notices(logging.getLogger("lagnet"))


def counted(number: float, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "edge"), counted(1200, "edge")
    ('1 edge', '1,200 edges')
    """
    return f"{number:,.15g} {noun}{'' if number == 1 else 's'}"


@contextmanager
def recording_notices() -> Iterator[list[logging.LogRecord]]:
    """Keep a copy of all this thread's notices, and pass on only those that were wanted anyway."""
    records: list[logging.LogRecord] = []
    with _set_to(_recordings, (*_recordings.get(), records)):
        yield records


def only_warnings(*, or_none: bool = False) -> AbstractContextManager[None]:
    """Drop this thread's notices that merely explain, or all of them."""
    return _set_to(_least_level, logging.ERROR if or_none else logging.WARNING)


def showing_progress() -> AbstractContextManager[None]:
    """Turn on progress bars in this thread."""
    return _set_to(_bars_wanted, True)


def shows_progress() -> bool:
    """Whether this thread shows progress bars, or works for a command."""
    return _bars_wanted.get() or _command_runs.is_set()


@contextmanager
def progress(task: str, total: float = 0) -> Iterator[Callable[[float], None]]:
    """Yield a function that adds to the work done, shown on standard error if wanted.

    A task with no `total` only shows that it is running.
    """
    if not _bars_wanted.get():
        yield lambda amount: None
    elif sys.stderr.isatty():
        with terminal_bar(task, total) as advance:
            yield advance
    else:
        yield plain_lines(task, total)


@contextmanager
def _set_to(variable: ContextVar, value: object) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
