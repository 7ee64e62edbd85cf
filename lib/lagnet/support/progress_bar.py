"""A bar with a time estimate on a terminal, and an occasional plain line in a log file."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

_FIRST_LINE_SECONDS = 2.0
_LONGEST_SILENCE_SECONDS = 60.0
# Before this share is done, an estimate would mostly measure the time to start.
_FAIR_SAMPLE = 0.002


class WorkClock:
    """A clock that stands still while it is paused. Pauses may nest."""

    def __init__(self) -> None:
        self._pauses = 0
        self._paused_at = 0.0
        self._seconds_paused = 0.0

    def now(self) -> float:
        return (self._paused_at if self._pauses else time.monotonic()) - self._seconds_paused

    def pause(self) -> None:
        if not self._pauses:
            self._paused_at = time.monotonic()
        self._pauses += 1

    def resume(self) -> None:
        if self._pauses == 1:
            self._seconds_paused += time.monotonic() - self._paused_at
        self._pauses -= 1


#: Paused while numba compiles, which is no part of the work.
work_clock = WorkClock()


def tell(line: str) -> None:
    """Write a line to standard error. The work goes on if nobody reads it any more."""
    with suppress(OSError):
        print(line, file=sys.stderr, flush=True)


@contextmanager
def terminal_bar(task: str, total: float) -> Iterator[Callable[[float], None]]:
    from rich.console import Console
    from rich.progress import Progress

    with Progress(
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=False,
        speed_estimate_period=600,
        get_time=work_clock.now,
    ) as bars:
        handle = bars.add_task(task, total=total or None)
        yield lambda amount: bars.advance(handle, amount)


def plain_lines(task: str, total: float) -> Callable[[float], None]:
    started = work_clock.now()
    done = 0.0
    next_line = _FIRST_LINE_SECONDS

    def advance(amount: float) -> None:
        nonlocal done, next_line
        done += amount
        elapsed = work_clock.now() - started
        if elapsed >= next_line and 0 < done < total:
            left = timedelta(seconds=round(elapsed * (total - done) / done))
            if done < _FAIR_SAMPLE * total:
                tell(f"{task}: started")
            elif left.total_seconds() >= _FIRST_LINE_SECONDS:
                tell(f"{task}: {done / total:.0%}, about {left} left")
            next_line = elapsed + min(elapsed, _LONGEST_SILENCE_SECONDS)

    return advance
