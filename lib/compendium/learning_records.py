"""The records behind the two chapters on the bayes method: a CSV file and its provenance each."""

import json
import platform
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from compendium.clone import RESULTS
from lagnet.catalogue import LOGS, NETWORKS
from lagnet.support.files import replacing
from lagnet.support.messages import LagnetError

FORMAT_VERSION = 1
#: The networks on which the method is compared with other tools, and examined closely.
SEVEN = ("football", "jazz", "neural", "usair", "netsci", "dublin", "celegans-metabolic")
_LIBRARIES = ("lagnet", "numpy", "scipy", "numba", "pandas")


def folder() -> Path:
    return RESULTS / "bayes"


def write(path: Path, rows: pd.DataFrame, details: Mapping[str, object] | None = None) -> None:
    """`rows` names its data sets in a column `network` or `log`."""
    names = rows["network" if "network" in rows else "log"].dropna().unique()
    provenance = {
        "format_version": FORMAT_VERSION,
        "python": platform.python_version(),
        "libraries": {library: version(library) for library in _LIBRARIES},
        "sha256": {name: (NETWORKS.get(name) or LOGS[name]).sha256 for name in names},
        **(details or {}),
    }
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path.with_suffix(".json")) as beside, replacing(path) as table:
        rows.to_csv(table, index=False, lineterminator="\n", float_format="%.6g")
        beside.write_text(json.dumps(provenance, indent=2) + "\n", "utf-8")


def provenance(name: str) -> dict:
    path = folder() / f"{name}.json"
    try:
        found = json.loads(path.read_text("utf-8"))
    except (OSError, ValueError) as error:
        raise LagnetError(f"Cannot read {path} ({error}): restore it.") from error
    if found.get("format_version") != FORMAT_VERSION:
        raise LagnetError(f"{path} is not of format version {FORMAT_VERSION}: upgrade lagnet.")
    return found


def read(name: str) -> pd.DataFrame:
    provenance(name)
    return pd.read_csv(folder() / f"{name}.csv")
