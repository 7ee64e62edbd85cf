"""Recorded results: each a tidy CSV file, with a JSON file of its provenance."""

import json
import platform
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from lagnet.catalogue import LOGS, NETWORKS
from lagnet.similarity.metrics import METRICS
from lagnet.studies.setting import KEY_FIELDS, Setting
from lagnet.studies.summary import COLUMNS, STATISTICS, VALUES
from lagnet.support.files import replacing
from lagnet.support.messages import LagnetError, notices

FORMAT_VERSION = 1
_RESTORE = "Restore it, or record it anew: `make reproduce` does so in a clone."
_LIBRARIES = ("lagnet", "numpy", "scipy", "numba", "networkx", "pandas")


def write_record(rows: pd.DataFrame, path: Path, **details: object) -> None:
    """Write `rows`, which have a column `network` or `log`. `details` go into the JSON file."""
    named = rows["network" if "network" in rows else "log"].dropna().str.partition(":")[0]
    checksums = {name: entry.sha256 for table in (LOGS, NETWORKS) for name, entry in table.items()}
    provenance = {
        "format_version": FORMAT_VERSION,
        **({"seeds": sorted(set(rows["seed"].tolist()))} if "seed" in rows else {}),
        "python": platform.python_version(),
        "libraries": {library: version(library) for library in _LIBRARIES},
        "sha256": {name: checksums[name] for name in sorted(checksums.keys() & set(named))},
        **details,
    }
    with replacing(path.with_suffix(".json")) as beside, replacing(path) as table:
        rows.to_csv(table, index=False, lineterminator="\n")
        beside.write_text(json.dumps(provenance, indent=2) + "\n", "utf-8")


@contextmanager
def opened_record(path: Path) -> Iterator[dict]:
    """The provenance of the record at `path`. A fault in reading either file is a `LagnetError`."""
    try:
        provenance = json.loads(path.with_suffix(".json").read_text("utf-8"))
        if (written_as := provenance["format_version"]) == FORMAT_VERSION:
            yield provenance
            return
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise LagnetError(
            f"Cannot read the record {path} and its .json file ({error}). {_RESTORE}"
        ) from error
    raise LagnetError(
        f"{path} has format version {written_as}, and this release reads {FORMAT_VERSION}. "
        "Upgrade lagnet."
    )


def read_record(path: Path) -> pd.DataFrame:
    """A grid's rows, except those of a network whose checksum differs from the catalogue's."""
    with opened_record(path) as provenance:
        # Arrow reads floats exactly, and rows are matched to settings by equality.
        rows = pd.read_csv(path, usecols=COLUMNS, engine="pyarrow")
        rows = rows.astype({"network": str} | dict.fromkeys(VALUES, float))
        return _of_current_files(rows, dict(provenance["sha256"]), path)


def _of_current_files(rows: pd.DataFrame, checksums: dict[str, str], path: Path) -> pd.DataFrame:
    changed = [n for n, sha in checksums.items() if n in NETWORKS and NETWORKS[n].sha256 != sha]
    if not changed:
        return rows
    notices.warning(
        "%s was made from another file of %s than the catalogue's. Those rows are not used.",
        path,
        ", ".join(changed),
    )
    return rows[~rows["network"].str.partition(":")[0].isin(changed)]


def recorded_settings(
    settings: Iterable[Setting], paths: Iterable[Path]
) -> dict[Setting, pd.DataFrame]:
    """The rows of each setting that the records hold. AUC and bayes only if it asks for them."""
    settings = list(settings)
    held: dict[Setting, list[pd.DataFrame]] = {}
    for path in paths:
        record = read_record(path)
        wanted = record["network"].isin({setting.network for setting in settings})
        for setting, rows in settings_of(record[wanted]).items():
            if sorted(rows["metric"]) != sorted([*METRICS, *["bayes"] * setting.bayes]):
                raise LagnetError(
                    f"The record {path} lacks or repeats a method for {setting.network}. {_RESTORE}"
                )
            held.setdefault(replace(setting, auc=False, bayes=False), []).append(rows)
    found = {}
    for setting in settings:
        for rows in held.get(replace(setting, auc=False, bayes=False), []):
            is_bayes = rows["metric"] == "bayes"
            if rows["auc"].notna().any() >= setting.auc and is_bayes.any() >= setting.bayes:
                blank = {} if setting.auc else {f"auc{part}": float("nan") for part in STATISTICS}
                found[setting] = (rows if setting.bayes else rows[~is_bayes]).assign(**blank)
    return found


def settings_of(results: pd.DataFrame) -> dict[Setting, pd.DataFrame]:
    """Split a table of results into the settings that gave it."""
    settings = {}
    for _, rows in results.groupby([*KEY_FIELDS, "realizations"], dropna=False, sort=False):
        first = dict(zip(rows.columns, rows.iloc[0].tolist(), strict=True))
        fields = {name: first[name] for name in (*KEY_FIELDS, "realizations")}
        if pd.notna(first["beta_ratio"]):
            fields["beta"] = None
        setting = Setting(
            **fields, auc=pd.notna(first["auc"]), bayes="bayes" in rows["metric"].values
        )
        settings[setting] = rows
    return settings
