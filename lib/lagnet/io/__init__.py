"""Logs and networks from files as people save them, and results back to files.

A source passes through these stages. Each finds what it can from the content, says what it
assumed, and raises a `LagnetError` with the line and the option where two readings remain.

1. `tables`: bytes or typed data to a `Table` of cells, and its columns to roles by `vocabulary`.
2. `times`: a column of numbers or dates to times.
3. `logs` makes a `Log` of them, and `networks` a `Network`. Start at their `reader.py`.
"""

from lagnet.io.logs.reader import read_log, read_started
from lagnet.io.networks.reader import read_network
from lagnet.io.options import NetworkOptions, ReadOptions, Source

__all__ = ["NetworkOptions", "ReadOptions", "Source", "read_log", "read_network", "read_started"]
