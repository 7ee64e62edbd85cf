"""However a file is spelt, an input is never written to."""

import gzip
import os
import sys
from pathlib import Path

import pytest

import lagnet
from lagnet import LagnetError, catalogue
from lagnet.cli import main

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs links and /dev")

LOG = "node,item,time\na,x,1\nb,x,2\nc,x,3\n"
TIES = "source,target\na,b\nb,c\n"
SPELLINGS = ["~/{}", "{home}/{}", "../{}", "link-{}", "hard-{}", "up/{}", "nowhere/../../{}"]
COMMANDS = [
    ("log.csv", "reconstruct {read} --method CN -o {written}"),
    ("log.csv", "evaluate {read} --truth ~/ties.csv --method CN -o {written}"),
    ("ties.csv", "evaluate ~/log.csv --truth {read} --method CN -o {written}"),
    ("ties.csv", "simulate {read} -o {written}"),
    ("ties.csv", "study {read} --method CN --realizations 1 -o {written}"),
    ("log.html", "report {read} --method CN -o {written}"),
    ("ties.html", "report ~/log.csv --truth {read} --method CN -o {written}"),
]


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """A home that holds the inputs. The working folder lies in it, and holds links to them."""
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    Path("up").symlink_to(tmp_path)
    for name in ("log.csv", "log.html", "ties.csv", "ties.html"):
        (tmp_path / name).write_text(LOG if "log" in name else TIES)
        Path(f"link-{name}").symlink_to(tmp_path / name)
        Path(f"hard-{name}").hardlink_to(tmp_path / name)
    return tmp_path


@pytest.mark.parametrize(("name", "command"), COMMANDS)
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_an_input_is_refused_as_the_output(home, capsys, name, command, spelling):
    before, plain, other = (home / name).read_text(), home / name, spelling.format(name, home=home)
    for read, written in (plain, other), (other, plain):
        assert main(command.format(read=read, written=written).split()) == 2
        assert "is an input" in capsys.readouterr().err
    assert (home / name).read_text() == before


@pytest.mark.parametrize("opener", [open, gzip.open])
def test_an_open_file_is_an_input(home, opener):
    with opener(home / "log.html", "rb") as file, pytest.raises(LagnetError, match="is an input"):
        lagnet.report(file, "~/log.html", method="CN")


@pytest.mark.parametrize(
    ("stream", "mode", "arguments"),
    [("stdin", "r", ["-", "-o", "~/log.csv"]), ("stdout", "a", ["~/log.csv"])],
)
def test_a_redirected_stream_is_its_file(home, monkeypatch, stream, mode, arguments):
    with (home / "log.csv").open(mode) as file, monkeypatch.context() as patch:
        patch.setattr(sys, stream, file)
        assert main(["reconstruct", *arguments, "--method", "CN"]) == 2
    assert (home / "log.csv").read_text() == LOG


def test_the_file_of_a_catalogue_name_is_an_input(home, monkeypatch, capsys):
    monkeypatch.setattr(catalogue, "fetch", lambda name, download: [home / "log.csv"])
    assert main(["reconstruct", "kronecker", "-o", "~/log.csv"]) == 2
    assert "is an input" in capsys.readouterr().err


def test_a_tilde_means_home_in_an_output(home):
    assert main(["reconstruct", "~/log.csv", "--method", "CN", "-o", "~/edges.csv"]) == 0
    assert (home / "edges.csv").read_text().startswith("source,target")


def test_a_tilde_that_names_no_user_is_part_of_the_name():
    Path("~$log.csv").write_text(LOG)
    assert len(lagnet.reconstruct("~$log.csv", method="CN")) == 3


def test_a_pipe_is_read_by_its_name():
    reading_end, writing_end = os.pipe()
    os.write(writing_end, LOG.encode())
    os.close(writing_end)
    assert len(lagnet.reconstruct(f"/dev/fd/{reading_end}", method="CN")) == 3
    os.close(reading_end)


@pytest.mark.parametrize("arguments", [["loop.csv"], ["~/log.csv", "-o", "loop.csv"], ["a\0.csv"]])
def test_a_path_that_leads_nowhere_is_a_mistake(arguments):
    Path("loop.csv").symlink_to("loop.csv")
    assert main(["reconstruct", *arguments, "--method", "CN"]) == 2
