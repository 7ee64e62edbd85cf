"""Messages follow their caller, and each thread records its own."""

import ast
import inspect
import io
import logging
import pickle
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import lagnet
from lagnet import LagnetError
from lagnet.cli import app, main
from lagnet.io import NetworkOptions
from lagnet.support.flags import as_arguments
from lagnet.support.messages import naming_flags, notices, recording_notices
from lagnet.support.options import Options

LOG = "node,item,time\na,x,1\nb,x,2\nc,x,3\n"


@pytest.mark.parametrize(
    ("written", "reworded"),
    [
        ("--edges sets another number.", "edges= sets another number."),
        ("Use --method TCOS1, which needs less.", 'Use method="TCOS1", which needs less.'),
        ("The log's unit is set by --time-unit.", "The log's unit is set by time_unit=."),
        ("Add --seed 12. --step 0.5 has no unit.", "Add seed=12. step=0.5 has no unit."),
        ("--step '6h' is a duration", "step='6h' is a duration"),
        ("with --decimal . or --decimal ,", 'with decimal="." or decimal=","'),
        ("--adopters-only or --no-auc", "adopters_only=True or auc=False"),
        ("--truth, --truth-sheet", 'truth=, truth_options={"sheet": ...}'),
        ("Use --truth-node-names id.", 'Use truth_options={"node_names": "id"}.'),
        ("--known or --known-sheet", 'known= or known_options={"sheet": ...}'),
        ("Add --known-header.", 'Add known_options={"header": True}.'),
        ("--no-known-header", 'known_options={"header": False}'),
        ("--stability needs", "stability=True needs"),
        ("--layout takes 'long'", "layout= takes 'long'"),
        ('a quote (") opens, so --separator', 'a quote (") opens, so separator='),
    ],
)
def test_a_flag_becomes_its_argument(written, reworded):
    assert as_arguments(written) == reworded
    assert as_arguments(reworded) == reworded


@pytest.mark.parametrize(
    "text",
    ["`lagnet fetch --list`", "in a/--edges", "--edges.csv", "a--b", repr('it\'s "a" --edges b')],
)
def test_other_text_is_left_alone(text):
    assert as_arguments(text) == text


def test_every_flag_is_named_after_its_argument():
    """Or rewording would name an argument that does not exist."""
    options = {*Options.__annotations__, *NetworkOptions.__annotations__}
    only_commands = {"output", "raw"}
    for command in ("reconstruct", "report", "evaluate", "simulate", "study"):
        arguments = {*inspect.signature(getattr(lagnet, command)).parameters} | options
        for option in app.parser(command).params:
            if (flag := max(option.opts, key=len)).startswith("--"):
                call = ast.parse(f"f({re.sub('=$', '=0', as_arguments(flag))})", mode="eval").body
                assert call.keywords[0].arg in arguments | only_commands


def test_an_error_follows_its_caller(tmp_path, capsys):
    (path := tmp_path / "log.csv").write_text(LOG)
    assert main(["reconstruct", str(path), "--edges", "0"]) == 2
    assert "Error: --edges must be" in capsys.readouterr().err
    with pytest.raises(LagnetError, match=r"^edges= must be") as raised:
        lagnet.reconstruct(path, edges=0)
    assert "--" not in repr(raised.value)
    from_a_worker = pickle.loads(pickle.dumps(raised.value))
    with naming_flags():
        assert str(from_a_worker).startswith("--edges must be")


def test_the_notices_of_a_report_follow_its_caller(tmp_path, capsys):
    (path := tmp_path / "log.csv").write_text(LOG)
    assert main(["report", str(path), "--method", "TCN1"]) == 0
    page, told = capsys.readouterr()
    assert "--step" in page
    assert "--step sets another" in told
    lagnet.report(path, "-", method="TCN1")
    page = capsys.readouterr().out
    assert "step=" in page
    assert "--step" not in page


def test_a_commands_threads_name_flags_too(caplog):
    with naming_flags(), ThreadPoolExecutor(1) as pool:
        pool.submit(notices.warning, "Try --edges.").result()
    assert caplog.messages == ["Try --edges."]


@pytest.mark.parametrize("name", ["--edges", "my --edges file", "'90s log", "it's --step 2"])
def test_a_users_text_that_looks_like_a_flag_stays(name, tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(LagnetError, match=f"no file .?{name}"):
        lagnet.reconstruct(name)
    with pytest.raises(LagnetError, match=name):
        lagnet.report("log.csv", name)
    Path(name).write_text(LOG + "d,x,--node 2\n")
    with pytest.raises(LagnetError, match=f"{name}.*'--node 2' is not a number.* with time="):
        lagnet.reconstruct(name)
    Path(name).write_text(LOG + "--node,x,4\n--Node,x,5\n")
    lagnet.reconstruct(name, method="CN")
    assert re.search(f"{name}.*'--Node' and '--node'", caplog.text)


class Gated(io.StringIO):
    """A log that holds up its reader until it is released."""

    def __init__(self, name):
        super().__init__(LOG.replace("node,item,time", "user,product,year"))
        self.name, self.reached, self.released = name, threading.Event(), threading.Event()

    def read(self):
        self.reached.set()
        assert self.released.wait(60)
        return super().read()


def test_reports_in_threads_keep_their_own_notices_and_the_level(tmp_path, caplog):
    caplog.set_level(logging.WARNING, "lagnet")
    caplog.handler.setLevel(logging.NOTSET)
    logs = [Gated("first.csv"), Gated("second.csv")]
    with ThreadPoolExecutor(2) as pool:
        runs = []
        for log in logs:
            runs.append(pool.submit(lagnet.report, log, tmp_path / f"{log.name}.html", method="CN"))
            assert log.reached.wait(60)
        for log, run in zip(logs, runs, strict=True):  # the first in is the first out
            log.released.set()
            run.result()
    for log in logs:
        page = (tmp_path / f"{log.name}.html").read_text("utf-8")
        assert re.findall(r"(\w+\.csv): took", page) == [log.name]
    assert notices.logger.level == logging.WARNING
    assert not caplog.messages


def test_a_level_set_during_a_recording_stays(caplog):
    caplog.set_level(logging.WARNING, "lagnet")
    with recording_notices() as records:
        notices.setLevel(logging.ERROR)
        notices.warning("100%% of %s", "rows")
    assert [record.getMessage() for record in records] == ["100% of rows"]
    assert (notices.logger.level, caplog.messages) == (logging.ERROR, [])
