"""Reading a record: a tidy CSV file of results, with a JSON file of its provenance."""

import json
from collections import defaultdict
from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd
from pyarrow import csv

from lagnet.catalogue import LOGS, NETWORKS
from lagnet.support.messages import LagnetError, notices

FORMAT_VERSION = 2
#: Digests of the code that gave a row, and of its input. They are empty where a file has none.
DIGESTS = ["code", "data"]
RESTORE = "Restore it, or record it anew: `make reproduce` does so in a clone."
CHECKSUMS = {name: entry.sha256 for table in (LOGS, NETWORKS) for name, entry in table.items()}


class DamagedRecord(LagnetError):
    pass


class Record:
    """The rows of a record of any format, except those from a file that the catalogue has replaced.

    `types` names columns that it must have.
    """

    def __init__(self, path: Path, types: Mapping[str, type] | None = None) -> None:
        self.path = path
        try:
            self.provenance: dict = json.loads(path.with_suffix(".json").read_text("utf-8"))
            if (written_as := self.provenance["format_version"]) > FORMAT_VERSION:
                raise LagnetError(
                    f"{path} has format version {written_as}, and this release reads up to "
                    f"{FORMAT_VERSION}. Upgrade lagnet."
                )
            self.rows = self._of_current_files(_read(path).astype(types or {}))
        except LagnetError:
            raise
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise DamagedRecord(
                f"Cannot read the record {path} and its .json file ({error}). {RESTORE}"
            ) from error
        # A chapter looks up thousands of tasks, which is slow in pandas itself.
        self._indexes: dict[tuple[str, ...], dict[tuple, list[int]]] = {}
        self._no_rows = self.rows[:0]

    def rows_of(self, key: Mapping[str, Any]) -> pd.DataFrame:
        """The rows with a task's key, in which None stands for an empty cell."""
        if not key.keys() <= set(self.rows):
            return self._no_rows
        index = self._index(tuple(key))
        choices = [value if isinstance(value, tuple) else [value] for value in key.values()]
        places = sorted(place for values in product(*choices) for place in index.get(values, []))
        return self.rows.take(places) if places else self._no_rows

    def _index(self, columns: tuple[str, ...]) -> dict[tuple, list[int]]:
        if columns not in self._indexes:
            self._indexes[columns] = defaultdict(list)
            cells = self.rows[list(columns)].astype(object)
            for place, values in enumerate(cells.where(cells.notna(), None).to_numpy().tolist()):
                self._indexes[columns][tuple(values)].append(place)
        return self._indexes[columns]

    def _of_current_files(self, rows: pd.DataFrame) -> pd.DataFrame:
        recorded = dict(self.provenance["sha256"])
        changed = [name for name, sha in recorded.items() if CHECKSUMS.get(name, sha) != sha]
        if not changed:
            return rows
        message = "%s was made from another file of %s than the catalogue's. Those rows are unused."
        notices.warning(message, self.path, ", ".join(changed))
        return rows[~data_sets(rows).isin(changed)]


def _read(path: Path) -> pd.DataFrame:
    # Arrow reads floats exactly, and rows are matched to tasks by equality.
    types = dict.fromkeys(DIGESTS, "string")
    options = csv.ConvertOptions(column_types=types, null_values=[""], strings_can_be_null=True)
    # In one chunk, or else each look-up would join the chunks anew.
    rows = csv.read_csv(path, convert_options=options).combine_chunks().to_pandas()
    rows = rows.astype(dict.fromkeys(rows.columns[rows.isna().all()], float))
    return rows.assign(**rows.reindex(columns=DIGESTS).astype(object).fillna("").astype(str))


def data_sets(rows: pd.DataFrame) -> pd.Series:
    """The name of the network or the log that each row is about."""
    column = next(name for name in ("network", "log", "case") if name in rows)
    return rows[column].fillna("").astype(str).str.replace(":.*", "", regex=True)
