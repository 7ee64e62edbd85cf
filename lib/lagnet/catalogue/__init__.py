"""The real networks and logs that the book uses, by name. The files are fetched on demand.

Start at `loading.py`. `networks.csv` and `logs.csv` list each data set with its source, and
`parts.csv` the further files of a log that comes in several.
"""

from typing import TYPE_CHECKING

import lazy_loader

from lagnet.catalogue.download import fetch, missing_data
from lagnet.catalogue.entries import LOGS, NETWORKS, LogEntry, NetworkEntry

if TYPE_CHECKING:
    from lagnet.catalogue.loading import load_log, load_network
else:  # every command looks up names here, and few load a data set
    __getattr__, _, _ = lazy_loader.attach(__name__, [], {"loading": ["load_log", "load_network"]})

__all__ = [
    "LOGS",
    "NETWORKS",
    "LogEntry",
    "NetworkEntry",
    "fetch",
    "load_log",
    "load_network",
    "missing_data",
]
