"""The tasks of a study's settings, and their rows: computed, or read from a record."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import pandas as pd

from lagnet.catalogue import NETWORKS
from lagnet.core.network import Network
from lagnet.inference.external import UserFunction
from lagnet.inference.judging import Method
from lagnet.inference.methods import BAYES
from lagnet.similarity.metrics import METRICS, Metric
from lagnet.simulation.generators import GENERATORS, PAPER_NODES
from lagnet.studies.networks import NetworkWithThreshold, catalogue_network, under_protocol
from lagnet.studies.realization import LogSource, realize, realize_metrics
from lagnet.studies.record import RESTORE, Record
from lagnet.studies.runner import run
from lagnet.studies.setting import KEY_FIELDS, Setting
from lagnet.studies.summary import COLUMNS, STATISTICS, summarise
from lagnet.studies.tasks import BAYES_SOURCES, METRIC_SOURCES, Procedure, Task, load
from lagnet.studies.workers import Workers
from lagnet.support.messages import LagnetError

#: The files of a record's folder that hold a study's rows.
RECORD_NAMES = ("real", "synthetic", "leads", "sweep", "bayes")
_TYPES: dict[str, type] = {
    **dict.fromkeys(COLUMNS, float),
    **dict.fromkeys(["network", "protocol", "model", "metric"], str),
    **{"seed": int, "realizations": int, "capped": bool},
}


def tasks_of(
    settings: Iterable[Setting], methods: Mapping[str, Method], own: Mapping[str, Network] = {}
) -> dict[Setting, list[Task]]:
    """One task for all the metrics, and one for each other method.

    `own` holds the networks that are not in the catalogue.
    """
    procedures = {auc: _procedures(methods, auc) for auc in (False, True)}

    @cache
    def network_of(name: str, protocol: str) -> NetworkWithThreshold | None:
        if name in own:
            return under_protocol(own[name], protocol)
        return None if name in GENERATORS else catalogue_network(name, protocol)

    def source_of(setting: Setting) -> LogSource:
        logs_only = replace(setting, realizations=1, auc=False)
        return LogSource(logs_only, network_of(setting.network, setting.protocol))

    def task(setting: Setting, names: tuple[str, ...], procedure: Procedure) -> Task:
        key = {name: getattr(setting, name) for name in (*KEY_FIELDS, "realizations")}
        key["metric"] = names
        if setting.beta is None:  # the rows hold the β that the ratio gave
            del key["beta"]
        needs, nodes = _data_and_size(setting.network, own)
        seconds = _rough_seconds(setting, nodes, fits=BAYES in names)
        loader = partial(source_of, setting)
        return Task(key, procedure, loader, needs, setting.realizations, seconds)

    return {s: [task(s, *group) for group in procedures[s.auc].items()] for s in settings}


def _procedures(methods: Mapping[str, Method], auc: bool) -> dict[tuple[str, ...], Procedure]:
    """By the names of the methods that each scores."""
    procedures = {}
    if any(isinstance(method, Metric) for method in methods.values()):
        compute = partial(realize_metrics, auc=auc)
        procedures[tuple(METRICS)] = Procedure(compute, summarise, METRIC_SOURCES, ("metric",))
    for name, method in methods.items():
        if not isinstance(method, Metric):
            compute = partial(realize, name=name, method=method, auc=auc)
            sources = BAYES_SOURCES if name == BAYES else METRIC_SOURCES
            external = isinstance(method, UserFunction)
            procedures[name,] = Procedure(compute, summarise, sources, ("metric",), external)
    return procedures


def _data_and_size(network: str, own: Mapping[str, Network]) -> tuple[str, int]:
    """The catalogue's data set that a network needs, if any, and its number of nodes."""
    if network in own:
        return "", len(own[network].nodes)
    name = network.partition(":")[0]
    return (name, NETWORKS[name].nodes) if name in NETWORKS else ("", PAPER_NODES)


def _rough_seconds(setting: Setting, nodes: int, fits: bool) -> float:
    thousands = nodes / 1000
    many_cascades = setting.protocol != "stated"
    per_pair = 0.02 + 0.03 * setting.auc + 2.0 * fits
    per_triple = many_cascades * {"sir": 0.003, "ltm": 0.008, "si": 0.04}[setting.model]
    return 0.005 + 0.1 * fits + thousands**2 * (per_pair + thousands * per_triple)


def grid_records(folder: Path) -> list[Record]:
    paths = [folder / f"{name}.csv" for name in RECORD_NAMES]
    if not (records := [Record(path, _TYPES) for path in paths if path.is_file()]):
        raise LagnetError(
            f"There is no record in {folder}. Give --recorded the folder data/results of a clone."
        )
    return records


def recorded_rows(setting: Setting, task: Task, records: Sequence[Record]) -> pd.DataFrame | None:
    """The task's rows, if a record has them. They have an AUC only if the setting asks for one."""
    for record in records:
        if (rows := record.rows_of(task.key)).empty:
            continue
        if sorted(rows["metric"]) != sorted(task.key["metric"]):
            raise LagnetError(
                f"The record {record.path} lacks or repeats a method for {setting.network}. "
                + RESTORE
            )
        if not setting.auc or rows["auc"].notna().any():
            blank = {} if setting.auc else {f"auc{part}": float("nan") for part in STATISTICS}
            return rows[COLUMNS].assign(**blank)
    return None


def completed(
    tasks: Sequence[Task], held: Sequence[pd.DataFrame | None], workers: Workers, title: str
) -> pd.DataFrame:
    """One table in the order of `tasks`, with those computed for which `held` has None."""
    lacking = [task for task, rows in zip(tasks, held, strict=True) if rows is None]
    fresh = iter(run(load(lacking), workers, title) if lacking else ())
    return pd.concat([next(fresh) if rows is None else rows for rows in held], ignore_index=True)
