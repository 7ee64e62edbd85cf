import io
import sys
from types import SimpleNamespace

import numba

from lagnet.support import compiling, progress_bar
from lagnet.support.messages import progress, showing_progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def work(monkeypatch, seconds_per_step):
    clock = iter(range(0, 1000 * seconds_per_step, seconds_per_step))
    monkeypatch.setattr(progress_bar, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    with progress("Working", 10) as advance:
        for _ in range(10):
            advance(1)
        print("result")


def test_python_callers_see_no_progress(monkeypatch, capsys):
    work(monkeypatch, 5)
    assert capsys.readouterr().err == ""


def test_a_log_file_gets_ever_rarer_lines(monkeypatch, capsys):
    with showing_progress():
        work(monkeypatch, 5)
    assert capsys.readouterr().err.splitlines() == [
        "Working: 10%, about 0:00:45 left",
        "Working: 20%, about 0:00:40 left",
        "Working: 40%, about 0:00:30 left",
        "Working: 80%, about 0:00:10 left",
    ]


def test_a_terminal_gets_a_bar_that_leaves_results_alone(capsys, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with showing_progress():
        work(monkeypatch, 5)
    assert "Working" in terminal.getvalue()
    assert capsys.readouterr().out == "result\n"


def test_no_estimate_is_made_from_the_first_moments(monkeypatch, capsys):
    clock = iter([0, 10])
    monkeypatch.setattr(progress_bar, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    with showing_progress(), progress("Working", 10_000) as advance:
        advance(1)
    assert capsys.readouterr().err == "Working: started\n"


def test_compiling_is_not_counted_as_work(monkeypatch, capsys):
    now = [0]
    monkeypatch.setattr(progress_bar, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(compiling, "work_clock", clock := progress_bar.WorkClock())
    monkeypatch.setattr(progress_bar, "work_clock", clock)

    def slow_to_compile():
        """Only numba's version is called."""

    @numba.extending.overload(slow_to_compile)
    def _():
        now[0] = 1000
        return lambda: 1

    with showing_progress(), progress("Working", 10) as advance:
        assert numba.njit(lambda: slow_to_compile())() == 1
        now[0] += 5
        advance(5)
    assert capsys.readouterr().err == "Working: 50%, about 0:00:05 left\n"
