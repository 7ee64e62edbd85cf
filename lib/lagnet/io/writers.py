"""Tables and edge lists as files. A write that fails leaves an existing file as it was."""

from __future__ import annotations

import csv
import gzip
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeAlias, cast

import pandas as pd
import pyarrow as pa

from lagnet.io.escaping import neutralised
from lagnet.support.files import replacing, resolved
from lagnet.support.flags import verbatim
from lagnet.support.messages import LagnetError, notices

if TYPE_CHECKING:
    import networkx as nx

Destination: TypeAlias = str | os.PathLike[str] | None

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": ","}
#: The extensions that `write_table` and `write_edges` take. Each may be followed by ".gz".
TABLE_KINDS = tuple(_SEPARATORS)
EDGE_KINDS = (*TABLE_KINDS, ".graphml", ".gexf")

_ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def check_output(path: Destination, kinds: Iterable[str]) -> None:
    """Refuse a path that cannot be written. `kinds` are the extensions allowed, such as ".csv"."""
    if path is None or path == "-":
        return
    target = resolved(path)
    path = os.fspath(path)
    name = verbatim(path)
    allowed = [f".{kind.lstrip('.')}" for kind in kinds]
    try:
        if target.is_char_device() or target.is_fifo():
            return
        if target.is_dir() or path.endswith(("/", os.sep)):
            raise LagnetError(f"{name} is a folder. Name a file, such as out{allowed[0]}.")
        if target.is_symlink():
            raise LagnetError(f"Cannot write {name}: it is a loop of links.")
    except OSError as error:
        raise LagnetError(f"Cannot write {name}: {error.strerror}.") from error
    kind = file_kind(path) if file_kind(path) in EDGE_KINDS else Path(path).suffix.lower()
    if kind not in allowed:
        raise LagnetError(
            f"Cannot tell which format to write from the name {name}. "
            f"End it with {' or '.join(allowed)}."
        )
    if not target.parent.is_dir():
        folder = verbatim(target.parent)
        raise LagnetError(f"Cannot write {name}: there is no folder {folder}. Create it first.")
    if any(place.exists() and not os.access(place, os.W_OK) for place in (target.parent, target)):
        raise LagnetError(f"Cannot write {name}: permission denied. Choose another place.")


def write_table(frame: pd.DataFrame, path: Destination, *, raw: bool = False) -> None:
    """Write CSV or TSV in UTF-8, to standard output if `path` is None.

    Unless `raw`, text that a spreadsheet would run as a formula gets an apostrophe in front,
    which lagnet's readers take off again.
    """
    check_output(path, TABLE_KINDS)
    frame = frame if raw else _without_formulas(frame)
    # The csv module quotes too little for ids that hold a lone CR, or that start like a comment.
    quote_all_text = any(
        frame[name].astype(str).str.contains(r"^(?:[#%]|//|--)|\r").any() for name in _texts(frame)
    )
    with _opened(path) as file:
        frame.to_csv(
            file,
            sep=_SEPARATORS.get(file_kind(path), ","),
            index=False,
            lineterminator="\n",
            quoting=csv.QUOTE_NONNUMERIC if quote_all_text else csv.QUOTE_MINIMAL,
        )


def write_numbers(frame: pd.DataFrame, path: Destination) -> None:
    """Write a column of names, and then numbers to six decimals."""
    # The numbers become text, so without `raw` a negative one could be escaped as a formula.
    figures = _without_formulas(frame).set_index(frame.columns[0]).map("{:.6f}".format)
    write_table(figures.reset_index(), path, raw=True)


def write_edges(
    frame: pd.DataFrame,
    path: Destination,
    *,
    directed: bool,
    raw: bool = False,
    nodes: pd.DataFrame | None = None,
) -> None:
    """Write ranked edges as CSV, TSV, GraphML or GEXF, by the extension of `path`.

    The last two also take the columns of `nodes`: see `edges_to_graph`.
    """
    check_output(path, EDGE_KINDS)
    if file_kind(path) not in (".graphml", ".gexf"):
        return write_table(frame, path, raw=raw)
    import networkx as nx

    write_graph = nx.write_gexf if file_kind(path) == ".gexf" else nx.write_graphml_xml
    graph = edges_to_graph(frame, directed=directed, nodes=nodes)
    for node in graph:
        if _ILLEGAL_IN_XML.search(str(node)):
            raise LagnetError(f"The id {node!r} has a character that XML cannot hold. Write CSV.")
    with _opened(path) as file:
        write_graph(graph, file)


def edges_to_graph(
    frame: pd.DataFrame,
    *,
    directed: bool,
    nodes: pd.DataFrame | None = None,
    isolated: bool = False,
) -> nx.Graph:
    """A graph whose edges carry the frame's other columns, except where those are missing.

    Its nodes likewise carry the columns of `nodes`, other than `node`, which has their ids. Those
    with no edge are left out, unless `isolated`.

    >>> edges = pd.DataFrame({"source": ["a"], "target": ["b"], "score": [0.5], "lag": [None]})
    >>> list(edges_to_graph(edges, directed=False).edges(data=True))
    [('a', 'b', {'score': 0.5})]
    """
    import networkx as nx

    columns = frame.drop(columns=["source", "target"]).select_dtypes("timedelta")
    spans = {name: column.dt.total_seconds() for name, column in columns.items()}
    graph = nx.DiGraph() if directed else nx.Graph()
    if isolated and nodes is not None:
        graph.add_nodes_from(nodes["node"].tolist())
    for row in _records(frame.assign(**spans)):
        graph.add_edges_from([(row.pop("source"), row.pop("target"), row)])
    if "source_first" in frame:
        listed = set(zip(frame["source"], frame["target"], strict=True))
        # An undirected graph gives an edge's ends in the order of its nodes.
        for source, target, edge in graph.edges(data=True):
            if (source, target) not in listed:
                edge.update(source_first=edge["target_first"], target_first=edge["source_first"])
    for row in () if nodes is None else _records(nodes):
        if (node := row.pop("node")) in graph:
            graph.nodes[node].update(row)
    return graph


def _records(frame: pd.DataFrame) -> Iterator[dict]:
    """Each row, without its missing values."""
    for row in frame.to_dict("records"):
        yield {key: value for key, value in row.items() if pd.notna(value) is not False}


def file_kind(path: Destination) -> str:
    """The extension in lower case, other than ".gz"."""
    return Path(os.fspath(path or "").lower().removesuffix(".gz")).suffix


def _texts(frame: pd.DataFrame) -> list[str]:
    return [name for name in frame if frame[name].dtype.kind in "OU"]


def _without_formulas(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.copy(deep=False)
    changed = set[str]()
    for name in _texts(frame):
        texts = [value for value in frame[name].unique().tolist() if isinstance(value, str)]
        safe = neutralised(pa.array(texts, pa.string())).to_pylist()
        if swaps := {old: new for old, new in zip(texts, safe, strict=True) if old != new}:
            column = frame[name].astype(object)
            frame[name] = column.map(swaps).where(column.isin(swaps), column)
            changed |= swaps.keys()
    if changed:
        notices.warning(
            "Put an apostrophe before text that a spreadsheet would run as a formula, such as %r "
            "(%d in all). lagnet takes it off when reading; --raw leaves it out.",
            min(changed),
            len(changed),
        )
    return frame


@contextmanager
def _opened(path: Destination) -> Iterator[IO]:
    if path is None or path == "-":
        sys.stdout.flush()
        # Bytes, so that the output is UTF-8 whatever the locale. A notebook only takes text.
        stream = sys.stdout.buffer if isinstance(sys.stdout, io.TextIOWrapper) else sys.stdout
        yield stream
        stream.flush()
        return
    with replacing(path) as scratch, scratch.open("wb") as file:
        if os.fspath(path).lower().endswith(".gz"):
            # No name and no date, so that equal results are equal files.
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                yield cast(IO[bytes], packed)
        else:
            yield file
