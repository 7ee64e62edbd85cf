"""The records of the chapters on the bayes method are what the code gives today."""

from itertools import repeat

import numpy as np
import pandas as pd
import pytest

from chapter_code import functions_of
from compendium import page
from compendium.experiments import questions, simulated
from compendium.experiments.checking import FIT_SLACK, stop_if_stale
from compendium.experiments.real import CLOCKS, STATES
from compendium.experiments.trials import TRIALS
from compendium.figures.state_tiles import PLACES
from compendium.paper.gains import where
from compendium.results import learning, loading, real
from compendium.results.loading import recorded_trial
from compendium.results.stand_ins import from_the_record
from lagnet.bayes import Options, Terms, fit
from lagnet.bayes.forecasts import simulating
from lagnet.support.messages import LagnetError


@pytest.fixture
def shown(monkeypatch):
    texts = {"warn": [], "note": []}
    for kind, said in texts.items():
        monkeypatch.setattr(page, kind, said.append)
    return texts


def fresh_and_recorded(notebook, name, *arguments):
    """What a notebook's function gives, and what stands in for it."""
    function = getattr(functions_of(notebook), name)
    return function(*arguments), from_the_record(function)(*arguments)


@pytest.mark.parametrize("notebook", ["empirical", "si_ltm", "supplement"])
def test_a_readers_own_run_gives_the_recorded_properties(notebook):
    fresh, held = fresh_and_recorded(notebook, "properties_of", ["karate"])
    assert fresh.stack().to_dict() == pytest.approx(held.stack().to_dict(), abs=1e-6)


def test_a_readers_own_run_gives_the_recorded_overview(data_folder):
    fresh, held = fresh_and_recorded("real", "examine", "german-flu")
    assert fresh == pytest.approx({column: held[column] for column in fresh}, abs=FIT_SLACK)


def test_a_readers_own_run_gives_the_recorded_metrics(data_folder):
    fresh, held = fresh_and_recorded("real", "treaty_metrics", ["TCOS", "TCOS1"], [10, 1000])
    assert fresh.to_numpy() == pytest.approx(held.to_numpy(), abs=1e-6)


def test_a_readers_own_run_gives_the_recorded_groups_and_pairs(data_folder):
    fresh, held = (
        g["members"].str.split() for g in fresh_and_recorded("real", "groups_in", "treaties")
    )
    assert sorted(map(sorted, fresh)) == sorted(map(sorted, held))
    fresh, held = fresh_and_recorded("real", "likeliest_pairs", STATES, 10)
    assert len(fresh.merge(held, on=["source", "target", "known"])) >= 9  # near ties may swap


@pytest.mark.parametrize(
    ("name", "index", "slack"),
    [
        ("with_half_known", None, 0.04),
        ("weights_of_hints", "hint", 0.1),
        ("stable_edges", ["source", "target"], 0.03),
        ("leaders", None, 0.5),
        ("depths", None, 0.01),
        ("forecast", ["item", "age"], 1.5),
        ("what_if", None, 1.5),
    ],
)
def test_a_readers_own_run_gives_the_recorded_answers(data_folder, name, index, slack):
    fresh, held = (
        pd.DataFrame(table.set_index(index) if index else table).astype(float)
        for table in fresh_and_recorded("questions", name, STATES)
    )
    if name == "stable_edges":  # the record does not say which end is more often first
        fresh, held = (table.set_axis([*map(frozenset, table.index)]) for table in (fresh, held))
    assert list(fresh) == list(held) and fresh.index.isin(held.index).mean() > 0.95
    assert (fresh - held.reindex(fresh.index)).abs().mean().max() < slack


@pytest.mark.parametrize("trial", ["likeness", "forecasts", "fans", "what-if"])
def test_other_draws_pass_the_check_of_a_simulation_and_a_wrong_one_does_not(trial, monkeypatch):
    (task,) = loading.of_trial(trial, [TRIALS[trial].sample])
    simulate = questions.simulate
    monkeypatch.setattr(questions, "simulate", lambda *given: simulate(*given[:-1], 1))
    stop_if_stale(task, task.recorded)
    monkeypatch.setattr(simulating, "cascades", lambda *given: repeat(np.empty((0, 3), int)))
    with pytest.raises(LagnetError, match="stale"):
        stop_if_stale(task, task.recorded)


def test_a_changed_model_stops_a_chapter(monkeypatch):
    monkeypatch.setattr(simulated, "fit", lambda log: fit(log, Options(terms=Terms(groups=False))))
    with pytest.raises(LagnetError, match=r"stale.*karate, world taste"):
        learning.recorded("worlds")


def test_every_state_has_a_tile_of_its_own():
    states = where(recorded_trial("pairs"), log=STATES)
    assert set(states[["source", "target"]].stack()) == PLACES.keys()
    assert len(set(PLACES.values())) == 50


def test_the_pairs_are_no_copy_of_the_known_networks():
    edges = recorded_trial("overview").set_index("log")["edges"]
    flagged = recorded_trial("pairs").groupby("log")["known"].sum()
    assert (flagged < edges[flagged.index]).all()


@pytest.fixture
def only_karate(monkeypatch):
    monkeypatch.setattr(loading, "missing_data", lambda names: [*set(names) - {"karate"}])


def test_other_settings_are_computed_and_absent_data_is_named(only_karate, shown):
    found = learning.trials(["karate", "jazz"], ["choice", "kernels"], seed=5)["choice"]
    assert found["network"].tolist() == ["karate"]
    assert "lagnet fetch jazz" in shown["warn"][0]
    assert [note.split("\n\n")[1] for note in shown["note"]] == [
        "Computed by this run: 2 experiments, on `karate`."
    ]
    assert learning.trials(["jazz"], ["choice", "kernels"], seed=5)["choice"].equals(found)
    assert "`karate`, which needs no data" in shown["warn"][1]


def test_steps_in_days_are_read_if_recorded_and_else_need_the_data(only_karate, shown):
    steps = real.results(["german-flu", "ciao"], [7, 14])["steps"]
    assert set(where(steps, log="german-flu")["step"]) == {1, 2}
    assert set(where(steps, log="ciao")["step"]) == set(CLOCKS["ciao"].steps)
    (warning,) = shown["warn"]
    assert "`lagnet fetch ciao`" in warning


def test_a_step_that_is_not_recorded_is_computed(data_folder, shown):
    steps = real.results(["danube"], [1, 4])["steps"]
    assert steps.groupby("step").size().to_dict() == {1: 24, 4: 24}
    assert "Computed by this run: 1 experiment, on `danube`.\n" in shown["note"][0]
