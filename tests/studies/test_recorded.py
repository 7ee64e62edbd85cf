"""A study computes, and reads a record only when it is given one."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import lagnet
from compendium.clone import RESULTS
from lagnet.cli import main

pytestmark = pytest.mark.usefixtures("computed")

#: As release 0.1.0 wrote it. Never record it anew: it stands for the records that users have.
FORMAT_1 = Path(__file__).with_name("format-1")


@pytest.fixture
def record(tmp_path):
    return Path(shutil.copytree(FORMAT_1, tmp_path / "record"))


def test_a_study_computes_what_the_project_has_recorded(computed):
    lagnet.study("karate", recorded=RESULTS)
    assert not computed
    lagnet.study("karate")
    assert sorted(computed) == list(range(50))


def test_a_record_of_format_1_is_read_and_counted(computed, caplog):
    found = lagnet.study(
        "karate", model=["sir", "ltm"], method="COS", realizations=2, auc=False, recorded=FORMAT_1
    )
    assert found["precision"].tolist() == [0.416346, 0.153024]
    assert found["auc"].isna().all()
    assert not computed
    assert "Read 2 of 2 settings" in caplog.text


def test_the_command_reads_a_record_and_computes_the_rest(record, tmp_path, computed, capsys):
    table = record / "leads.csv"
    table.write_text(table.read_text().replace("COS,0.416346", "COS,0.123"))
    line = ["study", "karate", "--f", "0.5,0.3", "--realizations", "2", "--method", "COS"]
    assert main([*line, "--recorded", str(record), "-o", str(tmp_path / "out.csv")]) == 0
    assert pd.read_csv(tmp_path / "out.csv")["precision"][0] == 0.123
    assert computed == [0, 1]
    assert "Read 1 of 2 settings" in capsys.readouterr().err
    assert main([*line, "--recorded", str(record), "-o", str(table)]) == 2
    assert "is an input" in capsys.readouterr().err


def test_a_method_that_a_record_lacks_is_computed_beside_it(computed):
    found = lagnet.study("karate", method="COS,order", realizations=2, recorded=FORMAT_1)
    assert found["metric"].tolist() == ["COS", "order"]
    assert computed == [0, 1]


def test_rows_from_another_file_of_the_network_are_not_used(record, computed, caplog):
    beside = record / "leads.json"
    beside.write_text(beside.read_text().replace("2587cca0", "00000000"))
    lagnet.study("karate", realizations=2, recorded=record)
    assert computed == [0, 1]
    assert "another file of karate" in caplog.text


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        ("leads.json", '"format_version": 1', '"format_version": 99', "format version 99"),
        ("leads.json", "{", "[", "Cannot read the record"),
        ("leads.csv", "precision_sd", "spread", "Cannot read the record"),
        ("leads.csv", "0.416346", "high", "Cannot read the record"),
        ("leads.csv", ",TCOS,", ",COS,", "lacks or repeats a method"),
    ],
)
def test_a_bad_record_is_refused(record, file, old, new, cause):
    (record / file).write_text((record / file).read_text().replace(old, new))
    with pytest.raises(lagnet.LagnetError, match=cause):
        lagnet.study("karate", realizations=2, recorded=record)


@pytest.mark.parametrize("folder", ["", "absent"])
def test_a_folder_with_no_record_is_refused(tmp_path, folder):
    with pytest.raises(lagnet.LagnetError, match="no record in"):
        lagnet.study("karate", recorded=tmp_path / folder)
