"""Results for a chapter: from the record, or computed for the networks that are at hand."""

import sys
from collections.abc import Iterable
from contextlib import redirect_stderr
from itertools import product
from typing import Any

import pandas as pd

from compendium import page
from compendium.checking import tell_origins
from compendium.clone import RESULTS
from compendium.grid_checks import check_record
from compendium.words import listed
from lagnet.catalogue import NETWORKS, fetch
from lagnet.studies.results import computed, in_order, recorded
from lagnet.studies.setting import Setting
from lagnet.support.messages import LagnetError, showing_progress


def prepare_study(networks: Iterable[str], **values: Any) -> list[str]:
    """The networks to give `lagnet.study(networks, ..., recorded=RESULTS)`, once it can run.

    `values` are fields of `Setting`, each one value or a list. The record is checked, the rest is
    computed into the cache with a progress bar, and a network whose data that needs is left out.
    """
    lists = {name: v if isinstance(v, list) else [v] for name, v in values.items()}
    combinations = [dict(zip(lists, each, strict=True)) for each in product(*lists.values())]
    settings = [Setting(network, **fields) for network in networks for fields in combinations]
    return list(load_or_compute(settings)["network"].unique())


def load_or_compute(settings: Iterable[Setting]) -> pd.DataFrame:
    """Read the settings that are recorded, once a sample agrees, and compute the others.

    A network that must be computed, and cannot be had, is left out with a warning.
    """
    settings = list(dict.fromkeys(settings))
    held = recorded(settings, RESULTS)
    needed = {_file_of(setting) for setting in settings if setting not in held}
    missing = missing_data([name for name in NETWORKS if name in needed])
    if not (settings := [setting for setting in settings if _file_of(setting) not in missing]):
        raise LagnetError(how_to_get(missing))
    read = [setting for setting in settings if setting in held]
    checked = check_record(read) if read else 0
    with showing_progress(), redirect_stderr(sys.stdout):  # a notebook shows stderr as a fault
        fresh = computed(setting for setting in settings if setting not in held)
    if missing:
        page.warn(f"{how_to_get(missing)} What needs it is left out below.")
    tell_origins([*map(_file_of, read)], [*map(_file_of, fresh)], checked=checked)
    return in_order(settings, held | fresh)


def _file_of(setting: Setting) -> str:
    return setting.network.partition(":")[0]


def missing_data(names: Iterable[str]) -> list[str]:
    """The data sets that cannot be had. After one download fails, no other is tried."""
    missing: list[str] = []
    for name in names:
        try:
            fetch(name, download=not missing)
        except LagnetError:
            missing.append(name)
    return missing


def how_to_get(missing: list[str]) -> str:
    command = f"lagnet fetch {'--all' if len(missing) > 5 else ' '.join(missing)}"
    return (
        f"These settings need the data of {listed(missing)}, which is not at hand. "
        f"Run `{command}` while online, or set `LAGNET_DATA` to a folder that holds a copy."
    )


def results_of(settings: Iterable[Setting]) -> pd.DataFrame:
    """For the book: the settings of the project's record, unchecked, and the others computed."""
    settings = list(settings)
    held = recorded(settings, RESULTS)
    return in_order(
        settings, held | computed(setting for setting in settings if setting not in held)
    )
