"""The rows of results for settings: computed, or read from a record."""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

import pandas as pd

from lagnet.catalogue import NETWORKS
from lagnet.core.network import Network
from lagnet.simulation.generators import GENERATORS
from lagnet.studies.grids import GRIDS
from lagnet.studies.networks import NetworkWithThreshold, catalogue_network, under_protocol
from lagnet.studies.properties import network_properties
from lagnet.studies.record import recorded_settings, write_record
from lagnet.studies.runner import outcomes_of
from lagnet.studies.setting import Setting
from lagnet.studies.summary import summarise
from lagnet.support.files import replacing
from lagnet.support.messages import LagnetError


def recorded(settings: Iterable[Setting], folder: Path) -> dict[Setting, pd.DataFrame]:
    """The rows of those settings that a record holds."""
    paths = [folder / f"{grid}.csv" for grid in GRIDS]
    return recorded_settings(settings, filter(Path.is_file, paths))


def computed(
    settings: Iterable[Setting],
    *,
    own: Mapping[str, Network] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> dict[Setting, pd.DataFrame]:
    """Each setting's rows, computed or cached. `own` holds networks outside the catalogue."""
    _check_workers(workers, scheduler)

    @cache
    def network_of(name: str, protocol: str) -> NetworkWithThreshold | None:
        if own and name in own:
            return under_protocol(own[name], protocol)
        return None if name in GENERATORS else catalogue_network(name, protocol)

    networks = {setting: network_of(setting.network, setting.protocol) for setting in settings}
    if not networks:
        return {}
    found = outcomes_of(networks, workers=workers, scheduler=scheduler)
    return {setting: summarise(setting, outcomes) for setting, outcomes in found.items()}


def in_order(settings: Iterable[Setting], rows: Mapping[Setting, pd.DataFrame]) -> pd.DataFrame:
    """One table, with a row for each setting and method."""
    return pd.concat([rows[setting] for setting in dict.fromkeys(settings)], ignore_index=True)


def check_record_folder(folder: Path) -> None:
    if not any((folder / f"{grid}.csv").is_file() for grid in GRIDS):
        raise LagnetError(
            f"There is no record in {folder}. Give --recorded a folder that --record wrote, "
            "such as data/results in a clone."
        )


def record_grids(
    grids: list[str], folder: Path, *, workers: int | None = None, scheduler: str | None = None
) -> None:
    """Recompute whole grids in one run, and write each one's record into `folder`."""
    if not folder.is_dir():
        raise LagnetError(f"There is no folder {folder} to record the results in: create it first.")
    settings = [setting for grid in grids for setting in GRIDS[grid]()]
    rows = computed(settings, workers=workers, scheduler=scheduler)
    for grid in grids:
        write_record(in_order(GRIDS[grid](), rows), folder / f"{grid}.csv")
    if "real" in grids:
        with replacing(folder / "properties.csv") as scratch:
            network_properties(NETWORKS).to_csv(scratch, index=False, lineterminator="\n")


def _check_workers(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise LagnetError("A cluster brings its own workers: give either workers or scheduler.")
    if workers is not None and workers < 1:
        raise LagnetError(f"workers must be at least 1, not {workers}.")
