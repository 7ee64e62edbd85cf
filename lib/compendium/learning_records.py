"""The records of the trials, by name. They have the format of the grids' records."""

from pathlib import Path

import pandas as pd

from compendium.clone import RESULTS
from lagnet.studies.record import opened_record, write_record
from lagnet.studies.summary import six_digits

#: The networks on which the method is compared with other tools, and examined closely.
SEVEN = ("football", "jazz", "neural", "usair", "netsci", "dublin", "celegans-metabolic")


def _path(name: str) -> Path:
    return RESULTS / "bayes" / f"{name}.csv"


def write(name: str, rows: pd.DataFrame, **details: object) -> None:
    rounded = rows.select_dtypes(float).map(six_digits)
    write_record(rows.assign(**{c: rounded[c].to_numpy() for c in rounded}), _path(name), **details)


def provenance(name: str) -> dict:
    with opened_record(_path(name)) as found:
        return found


def read(name: str) -> pd.DataFrame:
    with opened_record(_path(name)):
        return pd.read_csv(_path(name))
