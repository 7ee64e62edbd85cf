"""What a reader takes. `lagnet.support.options` declares its options."""

import os
from typing import IO, Any, Protocol, TypeAlias

import pandas as pd

from lagnet.support.options import NetworkOptions as NetworkOptions
from lagnet.support.options import ReadOptions as ReadOptions


class ArrowStream(Protocol):
    """A table that Arrow can take over, such as its own or a DataFrame of polars."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


#: A path, "-" for standard input, an open file, or a table in memory.
Source: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes] | pd.DataFrame | ArrowStream

#: The options of a network that apply only if its file is a table.
EDGE_TABLE_OPTIONS = ("source", "target", "tie", "separator", "header")
