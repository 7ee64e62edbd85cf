"""The options that resolve what is ambiguous in a file. Each flag is its name with dashes."""

import os
from datetime import timedelta
from typing import IO, Any, Protocol, TypeAlias, TypedDict

import pandas as pd


class ArrowStream(Protocol):
    """A table that Arrow can take over, such as its own or a DataFrame of polars."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


#: A path, "-" for standard input, an open file, or a table in memory.
Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes] | pd.DataFrame | ArrowStream


class FileOptions(TypedDict, total=False):
    """How a file is laid out. Whatever is missing or None is found from the file."""

    #: The character between columns, or "tab" or "space".
    separator: str | None
    #: A name that Python knows, such as "cp1252".
    encoding: str | None
    #: Whether the first row of the table names its columns.
    header: bool | None
    #: The sheet of a workbook, by name or by position from 1.
    sheet: str | int | None


class ReadOptions(FileOptions, total=False):
    """How to read a log. A column is chosen by its name, or by its position from 1."""

    node: str | int | None
    #: With episodes, "none" cuts the log as one stream.
    item: str | int | None
    time: str | int | None
    #: The column that is 1 for an adoption and 0 for a censored row, or "none".
    status: str | int | None
    #: What stands between several items in one cell, or "space". "none" keeps lists whole too.
    split: str | None
    #: "long" (a row for each adoption), "wide" (nodes by items), "panel" (a row for each node
    #: and period, and a column of 0 and 1 for each item) or "cascades" (an item a line).
    layout: str | None
    #: Start a new item after each wait that is longer than this. It is spelt as a step is.
    episode_gap: float | str | timedelta | None
    #: Make an item of each window of this length, counted from the log's earliest time.
    episode_window: float | str | timedelta | None
    #: The decimal mark: "." or ",".
    decimal: str | None
    #: "dmy", "mdy" or "ymd".
    date_order: str | None
    #: How the dates are spelt, in the codes of `strptime`, such as "%d-%m-%Y %H.%M".
    time_format: str | None
    #: The column with each row's time zone or offset from UTC, or "none".
    zone: str | int | None
    #: What times that are numbers count: "s", "ms", "us", "ns", "min", "h", "d", or "number" for
    #: no unit, where they would be taken for Unix time or for dates such as 20240131.
    time_unit: str | None


class NetworkOptions(FileOptions, total=False):
    """How to read a network. A column is chosen by its name, or by its position from 1."""

    source: str | int | None
    target: str | int | None
    #: The column that is 1 for an edge and 0 for a pair without one, or "none".
    tie: str | int | None
    #: "id" or "label", for formats that give a node both.
    node_names: str | None


#: The options of a network that apply only if its file is a table.
EDGE_TABLE_OPTIONS = ("source", "target", "tie", "separator", "header")
