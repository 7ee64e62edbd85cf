"""From an adoption log to the network behind it."""

from typing import Literal, Unpack, overload

import networkx as nx
import pandas as pd

from lagnet.api.fitting import fit_log
from lagnet.api.inputs import open_log
from lagnet.inference.edges import Request, infer
from lagnet.inference.methods import BAYES, Step
from lagnet.io import ReadOptions, Source
from lagnet.io.writers import edges_to_graph


@overload
def reconstruct(
    log: Source,
    *,
    method: str = ...,
    edges: int | None = ...,
    step: Step | None = ...,
    directed: bool = ...,
    as_graph: Literal[False] = ...,
    **reading: Unpack[ReadOptions],
) -> pd.DataFrame: ...
@overload
def reconstruct(
    log: Source,
    *,
    method: str = ...,
    edges: int | None = ...,
    step: Step | None = ...,
    directed: bool = ...,
    as_graph: Literal[True],
    **reading: Unpack[ReadOptions],
) -> nx.Graph: ...
def reconstruct(
    log: Source,
    *,
    method: str = BAYES,
    edges: int | None = None,
    step: Step | None = None,
    directed: bool = False,
    as_graph: bool = False,
    **reading: Unpack[ReadOptions],
) -> pd.DataFrame | nx.Graph:
    """Find the likeliest edges, best first, each with its evidence.

    The columns are `source`, `target`, `score`, `probability` (bayes only), `shared_items`,
    `source_first`, `target_first` and `median_lag`. The lag is in the unit of the log's times,
    or in seconds if those are dates. Ids are text. An undirected edge has the node that tends
    to adopt first as its `source`.

    Args:
        log: A DataFrame, a path, an open file or a catalogue name.
        method: "bayes", or one of the 24 metrics such as "TCOS1", in any letter case.
        edges: How many to list. By default bayes chooses, and a metric lists two pairs for
            each node, or 1,000 if that is more. A shorter list is a prefix of a longer one.
        step: One lag step of a temporal metric: a number, or a duration such as "6h".
            By default it is found from the log.
        directed: List arcs. A metric gives both arcs of a pair the same score.
        as_graph: Return a networkx graph, with the columns as edge attributes.
        **reading: How to read the log, where that cannot be found from the log itself.

    >>> log = pd.DataFrame({"node": [*"abcab"], "item": [*"xxxyy"], "time": [1, 2, 3, 5, 6]})
    >>> reconstruct(log, method="TCN1")
      source target  score  shared_items  source_first  target_first  median_lag
    0      a      b    2.0             2             2             0         1.0
    1      b      c    1.0             1             1             0         1.0
    >>> list(reconstruct(log, method="TCN1", edges=1, as_graph=True).edges)
    [('a', 'b')]
    """
    request = Request.checked(method, edges, step, directed)
    table = infer(open_log(log, reading), request).table
    return edges_to_graph(table, directed=directed) if as_graph else table


def likely_sources(
    log: Source, *, directed: bool = False, **reading: Unpack[ReadOptions]
) -> pd.DataFrame:
    """For each adoption, the earlier adopter who most likely passed it on, according to bayes.

    The columns are `node`, `item`, `source` and its `probability`. The source is missing for an
    item's first adopters, and where a cause outside the network is likeliest. Ids are text.

    >>> import lagnet
    >>> sources = likely_sources(lagnet.simulate(nx.path_graph(30), beta=1, f=1, seed=0))
    >>> sources.query("item == '0' and node == '5'")["source"].item()
    '4'
    """
    return fit_log(open_log(log, reading), directed, reading).likely_sources()
