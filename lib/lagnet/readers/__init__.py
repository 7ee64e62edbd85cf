"""Logs and networks from files as people save them.

A source passes through these stages. Each finds what it can from the content, says what it
assumed, and raises a `LagnetError` with the line and the option where two readings remain.

1. Bytes to text: `content`.
2. Text or typed data to a `Table`: `formats` picks `delimited` (with `comments` and `nulls`),
   `workbook`, `records` or `frames`, and `header` finds the names.
3. Columns to roles: `columns` and `vocabulary`, for the layouts `long`, `wide` and `cascades`.
   `censoring` and `dyads` drop the rows that one of the `indicators` rules out.
4. Cells to values: `lists`, `labels` and `typed_ids` for ids, and `times`, with `numbers`,
   `dates` and `days`.
5. A `Log` in `logs`. A `Network` in `networks`, from the `Listing` that `edge_tables`,
   `matrices`, `matrix_market`, `graph_files` or `pajek` returns.
"""

from lagnet.readers.logs import read_log, read_started
from lagnet.readers.networks import read_network
from lagnet.readers.options import NetworkOptions, ReadOptions, Source

__all__ = ["NetworkOptions", "ReadOptions", "Source", "read_log", "read_network", "read_started"]
