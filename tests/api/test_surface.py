import inspect
import re
import subprocess
import sys

import networkx as nx
import pytest

import lagnet
from lagnet import LagnetError
from lagnet.cli import app
from lagnet.io import NetworkOptions, ReadOptions

# What version 0.1.0 released. Later versions may add to it, and take nothing away.
SIGNATURES = {
    "evaluate": "log, truth, *, method='all', step=None, directed=False, adopters_only=False, "
    "truth_options=None, **reading",
    "fetch": "*names",
    "likely_sources": "log, *, directed=False, **reading",
    "load_log": "name",
    "load_network": "name, *, directed=False",
    "reconstruct": "log, *, method='bayes', edges=None, step=None, directed=False, "
    "as_graph=False, **reading",
    "report": "log, output, *, method='bayes', edges=None, step=None, directed=False, truth=None, "
    "adopters_only=False, truth_options=None, **reading",
    "simulate": "network, *, model='sir', beta=None, beta_ratio=None, mu=None, theta=None, "
    "protocol='single-source', f=0.5, seed=None, **reading",
    "study": "networks, *, method=None, protocol='single-source', model='sir', beta_ratio=None, "
    "beta=None, mu=None, theta=None, f=0.5, realizations=50, seed=0, auc=True, workers=None, "
    "scheduler=None",
}
FILE = "--separator --encoding --header --no-header --sheet"
LOG = f"--node --item --time --layout --date-order --time-unit --decimal {FILE}"
TRUTH = (
    "--truth --adopters-only --truth-source --truth-target --truth-node-names --truth-separator "
    "--truth-encoding --truth-header --no-truth-header --truth-sheet"
)
SPREADING = "--model --beta --beta-ratio --mu --theta --protocol --f --seed"
FLAGS = {
    "reconstruct": f"--method --edges --step --directed -o --output --raw {LOG}",
    "report": f"--method --edges --step --directed -o --output {LOG} {TRUTH}",
    "evaluate": f"--method --step --directed -o --output {LOG} {TRUTH}",
    "simulate": f"{SPREADING} -o --output --raw --source --target --node-names {FILE}",
    "study": f"{SPREADING} --method --realizations --no-auc -o --output --grid --record "
    "--workers --scheduler",
    "fetch": "--all --list",
}


def imported_by(code):
    script = f"{code}\nimport sys\nprint(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    return set(run.stdout.splitlines()[-1].split())


def test_the_released_names_are_kept():
    assert {"LagnetError", "__version__", *SIGNATURES} <= {*lagnet.__all__} & {*dir(lagnet)}
    assert issubclass(LagnetError, ValueError)


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_released_signatures_are_kept(name):
    """An argument may be added if it is an optional keyword."""
    released = re.findall(r"(?:^|, )\**(\w+)", SIGNATURES[name])
    kept = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(getattr(lagnet, name)).parameters.values()
        if parameter.name in released
        or parameter.kind != parameter.KEYWORD_ONLY
        or parameter.default is parameter.empty
    ]
    assert str(inspect.Signature(kept)) == f"({SIGNATURES[name]})"


def test_the_released_options_for_reading_are_kept():
    of_file = {"separator", "encoding", "header", "sheet"}
    of_log = {"node", "item", "time", "layout", "date_order", "time_unit", "decimal"}
    assert of_file | of_log <= ReadOptions.__annotations__.keys()
    assert of_file | {"source", "target", "node_names"} <= NetworkOptions.__annotations__.keys()


@pytest.mark.parametrize("command", FLAGS)
def test_the_released_flags_are_kept(command):
    flags = {flag for p in app.parser(command).params for flag in p.opts + p.secondary_opts}
    assert {*FLAGS[command].split()} <= flags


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
