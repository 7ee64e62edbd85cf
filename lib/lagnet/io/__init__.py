"""Logs and networks from files as people save them, and results back to files.

1. `tables` turns a source into a `Table`, which holds a DataFrame, and finds its columns' roles.
2. `times` turns a column of numbers or dates into times.
3. `logs` makes a `Log`, and `networks` a `Network`. Start at their `reader.py`.

Each stage says what it assumed. Where two readings remain, it raises a `LagnetError` that names
the option which settles them.
"""

from lagnet.io.logs.reader import read_log, read_started
from lagnet.io.networks.reader import read_network
from lagnet.io.reading import Source
from lagnet.support.options import NetworkOptions, ReadOptions

__all__ = ["NetworkOptions", "ReadOptions", "Source", "read_log", "read_network", "read_started"]
