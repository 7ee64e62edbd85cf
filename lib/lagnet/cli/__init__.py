"""The `lagnet` command. Its modules import the rest of the package only once a command runs."""

import logging
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import typer

from lagnet.cli.app import run
from lagnet.support.messages import LagnetError, naming_flags, notices, showing_progress

_USAGE_ERROR, _INTERRUPTED, _CLOSED_PIPE = 2, 130, 141


@naming_flags()
def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    try:
        with _showing_notices(), showing_progress():
            run(sys.argv[1:] if arguments is None else list(arguments))
            sys.stdout.flush()
    except typer.Exit as finished:
        return finished.exit_code
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _discard_stdout()
        return _CLOSED_PIPE
    except LagnetError as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("Out of memory. Try fewer --edges, --method TCOS1, or a part of the log.")
    except OSError as error:  # such as a full disk behind standard output
        _discard_stdout()
        return _fail(f"{error.filename or 'Input or output failed'}: {error.strerror or error}.")
    return 0


def _fail(message: str) -> int:
    print(f"Error: {message}", file=sys.stderr)
    return _USAGE_ERROR


def _discard_stdout() -> None:
    """Keep Python from flushing standard output on exit, and failing again."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


class _StderrHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        label = "Warning: " if record.levelno >= logging.WARNING else ""
        # Looked up each time, since a progress bar swaps the stream to print above itself.
        print(label + record.getMessage(), file=sys.stderr)


@contextmanager
def _showing_notices() -> Iterator[None]:
    handler, level = _StderrHandler(), notices.level
    notices.addHandler(handler)
    notices.setLevel(logging.INFO)
    try:
        yield
    finally:
        notices.removeHandler(handler)
        notices.setLevel(level)
