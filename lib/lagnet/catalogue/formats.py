"""Readers for the formats of the catalogue's files that `lagnet.io` does not support."""

import io
import json
import tarfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd


def r_object(path: Path, name: str) -> Any:
    import rdata

    with warnings.catch_warnings():
        # The files declare no encoding, and hold classes that rdata reads as their plain contents.
        warnings.simplefilter("ignore", UserWarning)
        return rdata.read_rda(path, default_encoding="utf-8")[name]


def archived(path: Path, file: str) -> io.BytesIO:
    """A file of a .tar.gz archive whose one folder is named after the archive."""
    with tarfile.open(path) as archive:
        member: Any = archive.extractfile(f"{path.name.removesuffix('.tar.gz')}/{file}")
        return io.BytesIO(member.read())


def whole_numbers(path: Path) -> pd.DataFrame:
    """Ciao writes its ids as floats, such as 1.2000000e+001."""
    return pd.read_csv(path, sep=r"\s+", header=None).round().astype(np.int64)


def countries(path: Path) -> list[dict[str, Any]]:
    return json.loads(path.read_text("utf-8"))


def districts(flu: Any) -> np.ndarray:
    """The ids of the columns of a surveillance time series."""
    return np.array([f"k{key}" for key in flu.observed.coords[flu.observed.dims[1]].values])
