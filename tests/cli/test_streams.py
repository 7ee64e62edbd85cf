"""A command with a standard stream that was closed or that nobody reads."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import lagnet

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell and pipes")

RECONSTRUCT = "reconstruct log.csv --method TCN1"
MISTAKE = "recontsruct"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    lagnet.simulate("karate", f=1, seed=1).to_csv("log.csv", index=False)


def command(redirection, line):
    """Run in a shell, where descriptor 0 is a pipe that has no reader."""
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    shell = ["sh", "-c", f'exec "$0" -m lagnet {line} {redirection}', sys.executable]
    with os.fdopen(writing_end, "wb") as unread:
        ended = subprocess.run(shell, stdin=unread, capture_output=True, text=True, timeout=600)
    assert "Traceback" not in ended.stderr and "Exception ignored" not in ended.stderr
    return ended


@pytest.mark.parametrize("line", ["--help", RECONSTRUCT])
@pytest.mark.parametrize(("redirection", "status"), [(">&-", 2), (">&0", 141)])
def test_a_result_that_cannot_be_written_fails_plainly(line, redirection, status):
    ended = command(redirection, line)
    assert ended.returncode == status
    assert ("Standard output is closed" in ended.stderr) == (status == 2)


@pytest.mark.parametrize("redirection", ["2>&-", "2>&0"])
def test_messages_that_cannot_be_shown_change_nothing(redirection):
    ended = command(redirection, RECONSTRUCT)
    assert ended.returncode == 0 and ended.stdout.startswith("source,target,score")
    ended = command(redirection, MISTAKE)
    assert (ended.returncode, ended.stdout) == (2, "")


def test_a_file_is_written_with_every_stream_closed():
    assert command("<&- >&- 2>&-", f"{RECONSTRUCT} -o edges.csv").returncode == 0
    assert Path("edges.csv").read_text().startswith("source,target,score")


def test_a_closed_input_is_a_mistake():
    assert command("<&-", "reconstruct -").returncode == 2
