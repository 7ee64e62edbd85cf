"""The manual's reference pages say what the code does."""

import doctest
import inspect
import re
from pathlib import Path

import pytest

import lagnet
from lagnet.api.report import LONGEST_CHECK_SECONDS
from lagnet.bayes import budget
from lagnet.cli import app, main
from lagnet.inference.edges import MOST_EDGES
from lagnet.reporting import layout as drawing
from lagnet.reporting.page import TABLE_ROWS
from lagnet.similarity.sweep import LIMIT_SECONDS

MANUAL = Path(__file__).parents[2] / "book" / "manual"
FUNCTIONS = [name for name in lagnet.__all__ if inspect.isfunction(getattr(lagnet, name))]


def page(name):
    return (MANUAL / f"{name}.md").read_text("utf-8")


def documented_flags(title):
    section = page("command-line").split(f"\n## {title}\n")[1].split("\n## ")[0]
    return set(re.findall(r"`(--?[a-z-]+)`", section))


def real_flags(command, *, for_reading):
    options = [p for p in app.parser(command).params if p.param_type_name == "option"]
    chosen = [p for p in options if (p.rich_help_panel or "").startswith("Reading") == for_reading]
    return {flag for option in chosen for flag in option.opts + option.secondary_opts}


@pytest.mark.parametrize("command", app.COMMANDS)
def test_each_command_has_its_flags_and_no_others(command):
    assert documented_flags(command) == real_flags(command, for_reading=False)


def test_the_flags_for_reading_are_all_there():
    real = set().union(*(real_flags(command, for_reading=True) for command in app.COMMANDS))
    assert documented_flags("Reading files") == real


def test_the_example_commands_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = re.findall(r"(?m)^\$ lagnet (.*)", page("command-line"))
    assert {main(line.split()) for line in lines} == {0}


def test_the_api_page_has_exactly_the_public_functions():
    assert sorted(re.findall(r"(?m)^### (\w+)", page("api"))) == ["Fit", *FUNCTIONS]


def test_the_api_page_has_exactly_the_members_of_a_fit():
    section = page("api").split("### Fit")[1].split("###")[0]
    members = [name for name in dir(lagnet.Fit) if not name.startswith("_")]
    assert sorted(re.findall(r"(?m)^\| `(\w+)", section)) == members


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_signature_is_the_real_one(name):
    real = inspect.signature(getattr(lagnet, name))
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in real.parameters.values()])
    assert f"{name}{bare} ```".replace("'", '"') in " ".join(page("api").split())


def test_the_python_example_runs():
    failed, tried = doctest.testfile(
        str(MANUAL / "api.md"), module_relative=False, encoding="utf-8"
    )
    assert (failed, tried > 0) == (0, True)


def test_the_longest_check_is_that_in_force():
    assert f"over {LONGEST_CHECK_SECONDS // 60} minutes" in page("command-line")


def test_the_limits_are_those_in_force():
    for figure in (
        f"{MOST_EDGES:,} rows",
        f"{LIMIT_SECONDS // 60} minutes",
        f"{budget._MOST_BYTES / 1e9:g} GB",
        f"{budget._MOST_VISITS / 1e9:g} billion pairs",
        f"{drawing.WHOLE_NODES} nodes",
        f"{drawing.PART_NODES} nodes",
        f"{drawing.EDGES_PER_NODE} edges",
        f"{TABLE_ROWS} edges",
    ):
        assert figure in page("limits")
