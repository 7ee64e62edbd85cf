"""The cache of results follows the code that is loaded, whatever the files say."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lagnet
from lagnet import bayes
from lagnet.similarity import metrics
from lagnet.studies import realization
from lagnet.studies.realization import loaded_code
from lagnet.support.messages import naming_flags, showing_progress

SESSION = """\
import importlib, pathlib, sys
import lagnet
from lagnet.studies import realization

def show():
    print(lagnet.study("karate", realizations=1, auc=False)["beta"][0])

if "edit" in sys.argv:
    path = pathlib.Path(realization.__file__)
    path.write_text(path.read_text().replace("Outcome(wanted_beta,", "Outcome(0.25,"))
    show()
else:
    show()
    path = pathlib.Path(realization.__file__)
    path.write_text(path.read_text().replace("Outcome(0.25,", "Outcome(0.125,"))
    importlib.reload(realization)
    show()
"""


def precision():
    return lagnet.study("karate", realizations=1, auc=False)["precision"].tolist()


def test_an_edit_counts_once_it_is_loaded(tmp_path):
    usual = lagnet.study("karate", realizations=1, auc=False)["beta"][0]
    shutil.copytree(Path(lagnet.__file__).parent, tmp_path / "lagnet")  # with its machine code
    environment = os.environ | {"LAGNET_CACHE": str(tmp_path / "cache")}
    printed = [
        subprocess.check_output([sys.executable, "-c", SESSION, how], cwd=tmp_path, env=environment)
        for how in ("edit", "reload")
    ]
    assert list(map(float, b"".join(printed).split())) == [usual, 0.25, 0.125]


def test_a_replaced_function_counts_until_it_is_restored(computed, monkeypatch):
    usual, draw = precision(), realization.draw_sources
    with monkeypatch.context() as patch:
        patch.setattr(realization, "draw_sources", lambda n, p, _, rng: draw(n, p, 0.1, rng=rng))
        assert precision() != usual
    assert precision() == usual
    assert computed == [0, 0]


def test_a_replaced_constant_reaches_the_machine_code(monkeypatch):
    usual = loaded_code(False)
    assert metrics.lag_in_steps(4.0, 1.0, 0.0) == 4
    with monkeypatch.context() as patch:
        patch.setattr(metrics, "STEP_MARGIN", 0.5)
        # Only this kernel is reached, since compiling all that call it would be slow.
        patch.setattr(realization, "realize", metrics.lag_in_steps)
        loaded_code(False)
        assert metrics.lag_in_steps(4.0, 1.0, 0.0) == 2
    assert loaded_code(False) == usual
    assert metrics.lag_in_steps(4.0, 1.0, 0.0) == 4


@pytest.mark.parametrize("with_bayes", [False, True])
def test_a_command_has_the_same_digest_as_a_worker(with_bayes):
    usual = loaded_code(with_bayes)
    with naming_flags(), showing_progress():
        assert loaded_code(with_bayes) == usual


def test_bayes_counts_only_where_it_runs(monkeypatch):
    without, with_bayes = loaded_code(False), loaded_code(True)
    monkeypatch.setattr(bayes, "fit", lambda log, directed: None)
    assert loaded_code(False) == without
    assert loaded_code(True) != with_bayes


@pytest.mark.parametrize("hash_seed", ["1", "2"])
def test_a_new_process_agrees_with_one_that_has_worked(hash_seed):
    lagnet.study("karate", method="all", realizations=1)
    script = "from lagnet.studies.realization import loaded_code; print(loaded_code(True))"
    environment = os.environ | {"PYTHONHASHSEED": hash_seed}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.strip() == loaded_code(True)
