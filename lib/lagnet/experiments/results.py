"""The rows of results for cells: computed, or read from a record."""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

import pandas as pd

from lagnet.catalogue import NETWORKS
from lagnet.experiments.cell import Cell
from lagnet.experiments.grids import GRIDS
from lagnet.experiments.properties import network_properties
from lagnet.experiments.record import record_folder, recorded_cells, write_record
from lagnet.experiments.runner import outcomes_of
from lagnet.experiments.subjects import Subject, catalogue_subject, under_protocol
from lagnet.experiments.summary import summarise
from lagnet.files import replacing
from lagnet.generators import GENERATORS
from lagnet.messages import LagnetError
from lagnet.network import Network


def recorded(cells: Iterable[Cell], folder: Path | None = None) -> dict[Cell, pd.DataFrame]:
    """The rows of those cells that a record holds: by default the project's own, in a clone."""
    folder = folder or record_folder()
    paths = [folder / f"{grid}.csv" for grid in GRIDS] if folder else []
    return recorded_cells(cells, filter(Path.is_file, paths))


def computed(
    cells: Iterable[Cell],
    *,
    own: Mapping[str, Network] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> dict[Cell, pd.DataFrame]:
    """The rows that the loaded code gives. `own` holds networks that are not in the catalogue."""
    _check_workers(workers, scheduler)

    @cache
    def subject(name: str, protocol: str) -> Subject | None:
        if own and name in own:
            return under_protocol(own[name], protocol)
        return None if name in GENERATORS else catalogue_subject(name, protocol)

    if not (subjects := {cell: subject(cell.network, cell.protocol) for cell in cells}):
        return {}
    found = outcomes_of(subjects, workers=workers, scheduler=scheduler)
    return {cell: summarise(cell, outcomes) for cell, outcomes in found.items()}


def in_order(cells: Iterable[Cell], rows: Mapping[Cell, pd.DataFrame]) -> pd.DataFrame:
    """One table, with a row for each cell and method."""
    return pd.concat([rows[cell] for cell in dict.fromkeys(cells)], ignore_index=True)


def results_of(cells: Iterable[Cell]) -> pd.DataFrame:
    """For the book: the cells of the project's record, unchecked, and the others computed."""
    cells = list(cells)
    held = recorded(cells)
    return in_order(cells, held | computed(cell for cell in cells if cell not in held))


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
    cells = [cell for grid in grids for cell in GRIDS[grid]()]
    rows = computed(cells, workers=workers, scheduler=scheduler)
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
