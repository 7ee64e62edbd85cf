"""The `lagnet` command. Its modules import the rest of the package only once a command runs."""

import atexit
import errno
import gc
import logging
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import typer

from lagnet.cli.app import run
from lagnet.support.messages import LagnetError, naming_flags, notices, showing_progress
from lagnet.support.progress_bar import tell

_USAGE_ERROR = 2
_INTERRUPTED = 130
_CLOSED_PIPE = 141
_START_UP_SECONDS = 2.0


@naming_flags()
def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    if arguments is None:  # the process is ours
        _spare_the_collector()
        _guard_the_streams()
    try:
        with _showing_notices(), showing_progress():
            run(sys.argv[1:] if arguments is None else list(arguments))
            sys.stdout.flush()
    except typer.Exit as finished:
        return finished.exit_code
    except KeyboardInterrupt:
        return _INTERRUPTED
    except SystemError as error:
        if not _comes_of_interrupt(error):
            raise
        return _INTERRUPTED
    except BrokenPipeError:
        return _CLOSED_PIPE
    except LagnetError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("Out of memory. Try fewer --edges, --method TCOS1, or a part of the log.")
    except OSError as error:  # such as a full disk behind standard output
        if error.errno == errno.EBADF:
            return _fail("Standard output is closed, so there is nowhere to write the result.")
        return _fail(f"{error.filename or 'Input or output failed'}: {error.strerror or error}.")
    return 0


def _comes_of_interrupt(error: BaseException | None) -> bool:
    """numba wraps Ctrl-C in SystemErrors if it arrives in a kernel that returns several arrays."""
    while isinstance(error, SystemError):
        error = error.__cause__
    return isinstance(error, KeyboardInterrupt)


def _fail(message: str) -> int:
    tell(f"Error: {message}")
    return _USAGE_ERROR


def _spare_the_collector() -> None:
    """Do not search the libraries' objects for garbage while they load, nor again at exit."""
    gc.disable()
    resumption = threading.Timer(_START_UP_SECONDS, gc.enable)
    resumption.daemon = True
    resumption.start()
    atexit.register(gc.freeze)


def _guard_the_streams() -> None:
    """Python sets a closed stream to None, and `print` then sends messages to standard output."""
    if sys.stdout is None:  # opened for reading, so that writing a result still fails
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if sys.stderr is None:
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", errors="replace")
    atexit.register(_drop_unwritten_text)


def _drop_unwritten_text() -> None:
    """Python would try a failed write again at exit, and then change the exit status."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except (OSError, ValueError):  # the latter if pandas has closed it after a failure
            with suppress(OSError):
                stream.close()


class _StderrHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        label = "Warning: " if record.levelno >= logging.WARNING else ""
        tell(label + record.getMessage())


@contextmanager
def _showing_notices() -> Iterator[None]:
    logger = notices.logger
    handler = _StderrHandler()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
