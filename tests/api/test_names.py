"""The public names, what importing them loads, and the names of the catalogue."""

import subprocess
import sys

import networkx as nx
import pytest

import lagnet
from lagnet import LagnetError


def imported_by(code):
    script = f"{code}\nimport sys\nprint(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    return set(run.stdout.splitlines()[-1].split())


def test_every_public_name_exists_and_a_misspelt_one_does_not():
    assert all(hasattr(lagnet, name) for name in lagnet.__all__)
    assert not hasattr(lagnet, "recontsruct")


def test_help_loads_nothing_slow():
    code = "from lagnet.cli import app, main\nmain([])\n[main([c, '-h']) for c in app.COMMANDS]"
    assert not imported_by(code) & {"numpy", "pandas", "numba", "networkx", "pydantic", "rich"}


def test_the_public_functions_load_no_plotting_and_no_extra():
    loaded = imported_by("from lagnet import *")
    assert not loaded & {"matplotlib", "distributed", "papermill", "sphinx"}


def test_a_file_comes_before_a_catalogue_name_but_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sw").write_text("a b\nb c\n")
    (tmp_path / "karate").mkdir()
    assert lagnet.simulate("sw", f=1, seed=0)["node"].nunique() == 3
    assert lagnet.simulate("karate", f=1, seed=0)["node"].nunique() == 34


@pytest.mark.parametrize(
    ("name", "hint"),
    [("us-policy", "Did you mean us-policies"), ("karate", "is a network"), ("zzz", "--list")],
)
def test_an_unknown_log_gets_a_hint(name, hint):
    with pytest.raises(LagnetError, match=hint):
        lagnet.reconstruct(name)


def test_a_network_loads_by_name():
    assert nx.is_isomorphic(lagnet.load_network("Karate"), nx.karate_club_graph())
    arcs = lagnet.load_network("karate", directed=True)
    assert (arcs.is_directed(), arcs.number_of_edges()) == (True, 78)


@pytest.mark.parametrize("name", ["us-policies", "christianity"])
def test_a_loaded_log_stands_for_its_name(data_folder, name):
    options = {"method": "TCOS", "edges": 50}
    by_table = lagnet.reconstruct(lagnet.load_log(name), **options)
    assert by_table.equals(lagnet.reconstruct(name, **options))
    assert all(path.is_relative_to(data_folder) for path in lagnet.fetch(name))
