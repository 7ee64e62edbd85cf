"""The wheel, installed read-only and without its extras, and the pins, and Binder."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
# One process and one method for all commands, so that few kernels are compiled, each once.
SESSION = """
import sys
from importlib.metadata import distribution

EXTRAS = (
    "compendium dask distributed IPython ipykernel jupyter_book jupytext matplotlib numpydoc "
    "papermill seaborn sphinx cynetdiff hypothesis playwright polars pytest sklearn"
).split()


class NotInstalled:
    def find_spec(self, name, *_):
        if name in EXTRAS:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)


sys.meta_path.insert(0, NotInstalled())
import lagnet

print(lagnet.__file__)
main = distribution("lagnet").entry_points["lagnet"].load()
for line in sys.argv[1:]:
    print(main(line.split()))
"""
LINES = [
    "simulate karate --seed 1 -o log.csv",
    "reconstruct log.csv --method TCOS1 -o edges.csv",
    "evaluate log.csv --truth karate --method TCOS1 -o accuracy.csv",
    "report log.csv --truth karate --method TCOS1 -o report.html",
    "study karate --realizations 2 --method TCOS1 -o study.csv",
    "benchmark --method order --cases karate -o benchmark.csv",
    "study karate --realizations 3 --scheduler inproc://nowhere",
]


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", *arguments, "--no-deps", "--quiet"], check=True)


def listing(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    offline = ["--no-build-isolation"] if importlib.util.find_spec("hatchling") else []
    pip("wheel", ROOT, "--wheel-dir", folder, *offline)
    return next(folder.glob("lagnet-*.whl"))


@pytest.fixture
def site(wheel, tmp_path):
    site = tmp_path / "site"
    pip("install", wheel, "--target", site, "--no-index", "--no-compile")
    # Permissions do not stop root, but a file in the place of a cache folder does.
    for package in site.rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    modes = {path: path.stat().st_mode for path in [site, *site.rglob("*")]}
    for path, mode in modes.items():
        path.chmod(mode & ~0o222)
    yield site
    for path, mode in modes.items():
        path.chmod(mode)


def test_the_wheel_holds_every_file_of_the_package_and_none_of_the_book(wheel):
    with zipfile.ZipFile(wheel) as archive:
        shipped = set(archive.namelist())
    sources = (
        path
        for kind in ("py", "pyi", "csv", "html", "css", "js")
        for path in ROOT.glob(f"lib/lagnet/**/*.{kind}")
    )
    assert {path.relative_to(ROOT / "lib").as_posix() for path in sources} <= shipped
    assert "lagnet/py.typed" in shipped
    assert all(name.startswith("lagnet") for name in shipped)


def test_every_command_works_and_a_missing_extra_is_named(site, tmp_path):
    unset = ("LAGNET_DATA", "NUMBA_CACHE_DIR")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    environment |= {
        "PYTHONPATH": str(site),
        "LAGNET_CACHE": str(tmp_path / "cache"),
        "XDG_CACHE_HOME": str(tmp_path / "cache"),
        "NUMBA_OPT": "0",  # halves the time to compile
    }
    before = listing(site)
    run = subprocess.run(
        [sys.executable, "-c", SESSION, *LINES],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert run.stdout.splitlines() == [str(site / "lagnet/__init__.py"), *"0000002"], run.stderr
    assert all(part in run.stderr.splitlines()[-1] for part in ("pip install", "[cluster]"))
    assert run.stderr.count("Compiling lagnet's loops") == 1
    assert listing(site) == before
    for name, start in {
        "edges.csv": "source,target,score",
        "accuracy.csv": "method,precision,auc",
        "report.html": "<!doctype html>",
        "study.csv": "network,",
        "benchmark.csv": "suite,",
    }.items():
        assert (tmp_path / name).read_text("utf-8").startswith(start)


def test_it_runs_where_no_machine_code_can_be_kept(site, tmp_path):
    (blocked := tmp_path / "file").touch()
    environment = os.environ | {"PYTHONPATH": str(site), "NUMBA_OPT": "0"}
    environment |= dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    script = "from lagnet.similarity import metrics; print(metrics.lag_in_steps(4.0, 1.0, 0.0))"
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, cwd=tmp_path)
    assert float(printed) == 4


def test_the_pins_are_within_the_bounds_and_a_pyarrow_that_fails_is_not():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    bounds = {need.name: need.specifier for need in map(Requirement, declared) if not need.marker}
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    assert bounds.keys() <= {pin.name for pin in pins}
    for pin in pins:
        (exact,) = pin.specifier
        assert pin.name not in bounds or exact.version in bounds[pin.name]
    assert "17.0.0" not in bounds["pyarrow"]


@pytest.mark.skipif(os.name != "posix", reason="needs bash")
def test_binder_gets_a_kernel_and_keeps_its_own_packages(tmp_path):
    pytest.importorskip("jupytext")
    clone, binder = tmp_path / "clone", tmp_path / "binder"
    (clone / "notebooks").mkdir(parents=True)
    shutil.copy(ROOT / "notebooks/start.py", clone / "notebooks")
    (binder / "bin").mkdir(parents=True)
    # This environment stands in for the one that `make setup` would build.
    for tool, script in {"make": f"ln -s '{sys.prefix}' .venv", "pip": "exit 1"}.items():
        (binder / "bin" / tool).write_text(f"#!/bin/sh\n{script}\n")
        (binder / "bin" / tool).chmod(0o755)
    environment = os.environ | {
        "PATH": f"{binder / 'bin'}:{os.environ['PATH']}",
        "NB_PYTHON_PREFIX": str(binder),
    }
    subprocess.run(ROOT / ".binder/postBuild", cwd=clone, env=environment, check=True)
    kernel = json.loads((binder / "share/jupyter/kernels/python3/kernel.json").read_text())
    assert kernel["argv"][0] == str(clone / ".venv/bin/python")
    assert (binder / "bin/lagnet").is_file() and (clone / "notebooks/start.ipynb").is_file()
