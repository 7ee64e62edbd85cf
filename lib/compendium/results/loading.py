"""A chapter's results: read from the records once a sample of them agrees, or else computed."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import redirect_stderr
from dataclasses import replace
from itertools import product
from typing import Any

import pandas as pd

from compendium import page
from compendium.clone import RESULTS
from compendium.experiments.checking import stop_if_stale
from compendium.experiments.properties import property_tasks
from compendium.experiments.records import trial_path
from compendium.experiments.trials import SAMPLE, TRIALS, Case
from compendium.page.words import counted, listed
from lagnet.catalogue import missing_data
from lagnet.inference.methods import chosen_methods
from lagnet.similarity.metrics import METRICS
from lagnet.simulation.generators import GENERATORS
from lagnet.studies.record import DIGESTS, Record
from lagnet.studies.results import completed, grid_records, recorded_rows, tasks_of
from lagnet.studies.setting import Setting
from lagnet.studies.tasks import Task
from lagnet.studies.workers import Workers
from lagnet.support.messages import LagnetError, showing_progress

#: Tasks, each with its recorded rows or None.
Held = list[tuple[Task, pd.DataFrame | None]]
#: A thin log and a thick one, which the metrics sum with different kernels.
_THIN_AND_THICK = (Setting("ba", beta=0.02), Setting("ba", beta=0.9))
_MOST_NAMED = 6


def prepare_study(
    networks: Iterable[str], method: Any = tuple(METRICS), **values: Any
) -> list[str]:
    """The networks to give `lagnet.study(networks, ..., recorded=RESULTS)`, once it can run.

    The record is checked, the rest is computed into the cache with a progress bar, and a network
    whose data that needs is left out.
    """
    return list(study_results(settings_of(networks, **values), method)["network"].unique())


def settings_of(networks: Iterable[str], **values: Any) -> list[Setting]:
    """`values` are fields of `Setting`, each one value or a list."""
    lists = {name: v if isinstance(v, list) else [v] for name, v in values.items()}
    combinations = [dict(zip(lists, each, strict=True)) for each in product(*lists.values())]
    return [Setting(network, **fields) for network in networks for fields in combinations]


def study_results(settings: Iterable[Setting], method: Any = tuple(METRICS)) -> pd.DataFrame:
    held = _of_settings(settings := list(settings), method)
    read = [s for s in settings if any(rows is not None for _, rows in held[s])]
    twins = [s if s.network in GENERATORS else replace(s, network=SAMPLE) for s in read]
    recorded_twins = _of_settings(twins, method).items()
    by_kind = {
        (s.network, s.protocol, s.model, s.auc): h for s, h in recorded_twins if h[0][1] is not None
    }
    sample = _flat(by_kind)
    if read:
        karate = property_tasks()[0]
        stop_if_stale(karate, Record(RESULTS / "properties.csv").rows_of(karate.key))
        sample += _flat(_of_settings(_THIN_AND_THICK))
    (table,) = _gather([_flat(held)], sample)
    return table


def recorded_study(settings: Iterable[Setting], method: Any = tuple(METRICS)) -> pd.DataFrame:
    """The same with no check and no note, for the front page."""
    return _completed(_flat(_of_settings(settings, method)))


def trial_results(cases: Mapping[str, Sequence[Case] | None]) -> dict[str, pd.DataFrame]:
    """By the name of the trial. None stands for its recorded cases."""
    held = [of_trial(name, wanted) for name, wanted in cases.items()]
    read = [
        name
        for name, found in zip(cases, held, strict=True)
        if any(r is not None for _, r in found)
    ]
    sample = [pair for name in read for pair in of_trial(name, [TRIALS[name].sample])]
    return dict(zip(cases, _gather(held, sample), strict=True))


def recorded_trial(name: str) -> pd.DataFrame:
    """With no check and no note."""
    return _completed(of_trial(name))


def of_trial(name: str, cases: Sequence[Case] | None = None) -> Held:
    record, trial = Record(trial_path(name)), TRIALS[name]
    found = [(trial.task(case), record.rows_of(case)) for case in cases or trial.cases]
    return [(task, rows.drop(columns=DIGESTS) if len(rows) else None) for task, rows in found]


def lacking_data(held: Held, consequence: str = "") -> set[str]:
    """The data sets that unrecorded tasks need and that cannot be had. A warning names them."""
    missing = list(missing_data(task.needs for task, rows in held if rows is None and task.needs))
    if missing and consequence:
        page.warn(f"{_how_to_get(missing)} {consequence}")
    return set(missing)


def _of_settings(settings: Iterable[Setting], method: Any = tuple(METRICS)) -> dict[Setting, Held]:
    records = grid_records(RESULTS)
    return {
        setting: [(task, recorded_rows(setting, task, records)) for task in tasks]
        for setting, tasks in tasks_of(settings, chosen_methods(method)).items()
    }


def _flat(groups: Mapping[Any, Held]) -> Held:
    return [pair for held in groups.values() for pair in held]


def _completed(held: Held) -> pd.DataFrame:
    return completed([task for task, _ in held], [rows for _, rows in held], Workers(), "Computing")


def _gather(tables: list[Held], sample: Held) -> list[pd.DataFrame]:
    """Check the sample, compute what is not recorded, and tell the reader which was which."""
    missing = lacking_data([pair for held in tables for pair in held])
    tables = [[(task, rows) for task, rows in held if task.needs not in missing] for held in tables]
    if not all(tables):
        raise LagnetError(_how_to_get(sorted(missing)))
    checked = [(task, rows) for task, rows in sample if rows is not None]
    for task, rows in checked:
        stop_if_stale(task, rows)
    with showing_progress(), redirect_stderr(sys.stdout):  # a notebook shows stderr as a fault
        results = list(map(_completed, tables))
    if missing:
        page.warn(f"{_how_to_get(sorted(missing))} What needs it is left out below.")
    read, computed = (
        [task for held in tables for task, rows in held if (rows is None) == is_new]
        for is_new in (False, True)
    )
    sentences = {
        f"Read from the record: {_in_words(read)}.": read,
        f"A sample of {len(checked)} was recomputed first, and agrees.": checked,
        f"Computed by this run: {_in_words(computed) if computed else 'none'}.": True,
    }
    notice = " ".join(sentence for sentence, applies in sentences.items() if applies)
    page.note(
        f"<details><summary>Where these results come from</summary>\n\n{notice}\n\n</details>"
    )
    return results


def _in_words(tasks: Sequence[Task]) -> str:
    names = [f"`{name.partition(':')[0]}`" for name in (task.subject for task in tasks)]
    if len(names := list(dict.fromkeys(names))) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} others"]
    return f"{counted(len(tasks), 'experiment')}, on {listed(names)}"


def _how_to_get(missing: list[str]) -> str:
    command = f"lagnet fetch {'--all' if len(missing) > 5 else ' '.join(missing)}"
    return (
        f"These settings need the data of {listed(missing)}, which is not at hand. "
        f"Run `{command}` while online, or set `LAGNET_DATA` to a folder that holds a copy."
    )
