"""Only the stale rows of a record are recomputed, and the user is told why."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import lagnet
from compendium.building.reproducing import update
from compendium.experiments.grids import GRIDS
from lagnet.catalogue import download
from lagnet.inference.methods import chosen_methods
from lagnet.studies import results
from lagnet.studies.record import Record
from lagnet.studies.setting import Setting
from lagnet.studies.workers import Workers
from lagnet.support.messages import LagnetError

pytestmark = pytest.mark.usefixtures("computed")

SIR = Setting("karate", realizations=2, auc=True)
THIS_THREAD = Workers(1)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "leads.csv"


def updated(path, settings=(SIR,), methods="CN,order", workers=THIS_THREAD, **options):
    by_setting = results.tasks_of(settings, chosen_methods(methods))
    tasks = [task for group in by_setting.values() for task in group]
    return update(path, tasks, workers, **{"everything": False, "dry_run": False} | options)


def test_a_current_record_is_left_alone(path, capsys):
    assert updated(path) == 2
    written = path.stat().st_mtime_ns
    assert updated(path) == 0
    assert path.stat().st_mtime_ns == written
    assert updated(path, everything=True) == 2
    assert "all were asked for" in capsys.readouterr().out
    assert path.stat().st_mtime_ns > written


def test_only_the_rows_of_other_code_are_recomputed(path, capsys):
    updated(path)
    marked = path.read_text().replace("COS,0.416346", "COS,0.123")
    stale = marked.replace(Record(path).rows["code"].iloc[-1], "0123456789abcdef")
    path.write_text(stale)
    assert updated(path, dry_run=True) == 1
    assert "1 of 2 tasks are stale.\n  1: the code" in capsys.readouterr().out
    assert path.read_text() == stale
    updated(path)
    assert path.read_text() == marked and ",0.123," in marked


def test_changed_data_and_new_and_dropped_settings(path, monkeypatch, capsys):
    updated(path, [SIR, Setting("sw", beta=0.1, realizations=1)])
    capsys.readouterr()
    network = results.catalogue_network("karate", "single-source")._replace(beta_c=0.1)
    monkeypatch.setattr(results, "catalogue_network", lambda *_: network)
    assert updated(path, [SIR, Setting("karate", model="ltm", realizations=1)]) == 4
    assert "2: the data changed.\n  2: not recorded." in capsys.readouterr().out
    assert set(Record(path).rows["network"]) == {"karate"}


def test_what_is_recorded_is_read_back_as_it_was_computed(path, monkeypatch, computed):
    assert tuple(GRIDS) == results.RECORD_NAMES
    updated(path, [SIR, Setting("sw", beta=0.3, realizations=2)])
    monkeypatch.setenv("LAGNET_CACHE", str(path.with_name("empty")))
    for options in {"networks": "karate"}, {"networks": "sw", "beta": 0.3, "auc": False}:
        computed.clear()
        read = lagnet.study(realizations=2, recorded=path.parent, **options)
        assert not computed
        pd.testing.assert_frame_equal(read, lagnet.study(realizations=2, **options))


def test_format_1_is_recorded_anew_with_the_same_figures(path):
    shutil.copytree(Path(__file__).parents[1] / "studies/format-1", path.parent, dirs_exist_ok=True)
    old = Record(path).rows
    assert updated(path, [SIR, Setting("karate", model="ltm", realizations=2)], "CN") == 2
    assert json.loads(path.with_suffix(".json").read_text())["format_version"] == 2
    assert Record(path).rows.iloc[:, :-2].equals(old.iloc[:, :-2])


def test_a_record_of_a_later_format_is_not_overwritten(path):
    updated(path)
    path.with_suffix(".json").write_text('{"format_version": 3}')
    with pytest.raises(LagnetError, match="format version 3"):
        updated(path)


def test_rows_whose_data_cannot_be_had_stay(path, monkeypatch, capsys):
    def refuse(name, **_):
        raise LagnetError(f"Cannot download {name}.")

    updated(path)
    before = path.read_text()
    monkeypatch.setattr(download, "fetch", refuse)
    updated(path, everything=True)
    assert "The rows of karate stay" in capsys.readouterr().out
    assert path.read_text() == before
    with pytest.raises(LagnetError, match="Cannot download jazz"):
        updated(path, [Setting("jazz")])


def test_processes_give_the_same_record(path, tmp_path, monkeypatch):
    updated(path)
    monkeypatch.setenv("LAGNET_CACHE", str(tmp_path / "empty"))
    updated(other := tmp_path / "other.csv", workers=Workers(2, processes=True))
    assert other.read_text() == path.read_text()
