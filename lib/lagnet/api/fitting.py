"""Fit the model once, and ask it questions."""

from typing import Unpack

import networkx as nx
import numpy as np
import pandas as pd

from lagnet import bayes
from lagnet.api.inputs import is_standard_input, open_log, open_started
from lagnet.core.log import Log
from lagnet.inference.edges import Request, ids_at, list_edges
from lagnet.inference.methods import BAYES, fit_bayes, threads_for
from lagnet.io import ReadOptions, Source
from lagnet.io.writers import edges_to_graph
from lagnet.support.checks import checked_count
from lagnet.support.messages import LagnetError, notices


def fit(
    log: Source,
    *,
    directed: bool = False,
    workers: int | None = None,
    **reading: Unpack[ReadOptions],
) -> "Fit":
    """Fit `bayes` to a log, and keep all that it learned.

    Parameters
    ----------
    log : DataFrame, path, open file or str
        Who adopted what and when, or the name of a log in the catalogue.
    directed : bool
        Tell an arc from its reverse.
    workers : int, optional
        The number of threads, which does not change the result. By default all cores.
    **reading
        How to read the log, where that cannot be found from the log itself.

    Returns
    -------
    Fit

    Examples
    --------
    >>> import lagnet
    >>> log = lagnet.simulate(nx.path_graph(30), beta=1, f=1, seed=0)
    >>> fitted = lagnet.fit(log.astype({"node": int}))
    >>> sorted(fitted.graph()[5])
    [4, 6]
    """
    threads_for(workers)  # so that a mistake is found before a large log is read
    return fit_log(open_log(log, reading, typed_ids=True), directed, reading, workers)


def fit_log(log: Log, directed: bool, reading: ReadOptions, workers: int | None = None) -> "Fit":
    return Fit(log, fit_bayes(log, directed, workers), bool(directed), reading, workers)


def predict(
    log: Source, started: Source, *, top: int, directed: bool, reading: ReadOptions
) -> pd.DataFrame:
    """`fit(log).next_adopters(started)`, with any mistake in `started` found before the fit."""
    top = checked_count("--top", top)
    if is_standard_input(log) and is_standard_input(started):
        raise LagnetError("LOG and STARTED cannot both come from standard input.")
    adoptions = open_log(log, reading, options_are_shared=True)
    begun = open_started(started, adoptions, reading, {})
    return fit_log(adoptions, directed, reading)._next_adopters(begun, top)


class Fit:
    """What `bayes` learned from one log. `lagnet.fit` makes it, and it can be pickled.

    Ids have the type that they had in the log's table, so that results join back to it.
    Those of a file are text.

    Examples
    --------
    >>> import lagnet
    >>> fitted = lagnet.fit(lagnet.simulate("karate", f=1, seed=1))
    >>> fitted.shares.idxmax()
    'network'
    >>> len(fitted.edges(5)), len(fitted.graph(5))
    (5, 34)
    """

    def __init__(
        self,
        log: Log,
        model: bayes.FittedModel,
        directed: bool,
        reading: ReadOptions,
        workers: int | None,
    ) -> None:
        self._log, self._model = log, model
        self._directed, self._reading, self._workers = directed, reading, workers

    def edges(self, count: int | None = None) -> pd.DataFrame:
        """The likeliest edges, best first.

        Parameters
        ----------
        count : int, optional
            How many to list. By default the model chooses.

        Returns
        -------
        DataFrame
            With the columns of `reconstruct`.
        """
        request = Request.checked(BAYES, count, None, self._directed, edges_flag="--count")
        return list_edges(self._log, request, self._model, threads_for(self._workers)).table

    def graph(self, count: int | None = None) -> nx.Graph:
        """The likeliest edges, among every node of the log.

        Parameters
        ----------
        count : int, optional
            How many edges to take. By default the model chooses.

        Returns
        -------
        Graph or DiGraph
            Its edges carry the columns of `edges`. It also has the nodes with no edge.
        """
        nodes = self._log.node_ids.tolist()
        return edges_to_graph(self.edges(count), directed=self._directed, nodes=nodes)

    @property
    def kernel(self) -> pd.DataFrame:
        """The `hazard` of a typical edge, for lags over `lag_from` and up to `lag_to`.

        Lags are in the unit of the log's times, or in seconds if those are dates. A first row
        from 0 to 0 is for adopters with the same time stamp.
        """
        return self._model.kernel.copy()

    @property
    def shares(self) -> pd.Series:
        """The share of adoptions that each cause explains: network, group, crowd and outside.

        Adoptions that start an item alone are left out.
        """
        return pd.Series(self._model.shares, dtype=float, name="share").rename_axis("cause")

    @property
    def nodes(self) -> pd.DataFrame:
        """A row for each `node`, with its `group`, `activity`, `susceptibility` and `degree`."""
        return _with_ids(self._model.nodes, "node", self._log.node_ids)

    @property
    def items(self) -> pd.DataFrame:
        """A row for each `item`, with its `catchiness` and `appeal`."""
        return _with_ids(self._model.items, "item", self._log.item_ids)

    def likely_sources(self) -> pd.DataFrame:
        """For each adoption, the adopter who most likely passed it on.

        Returns
        -------
        DataFrame
            Columns `node`, `item`, `source` and its `probability`. The source is missing for an
            item's first adopters, and where a cause outside the network is likeliest.
        """
        log, found = self._log, self._model.likely_sources()
        return pd.DataFrame(
            {
                "node": ids_at(log.node_ids, log.node),
                "item": ids_at(log.item_ids, np.repeat(np.arange(len(log.items)), log.sizes)),
                "source": ids_at(
                    _nullable(log.node_ids), pd.Index(log.nodes).get_indexer(found["source"])
                ),
                "probability": found["probability"].to_numpy(),
            }
        )

    def next_adopters(
        self, started: Source, top: int = 10, **reading: Unpack[ReadOptions]
    ) -> pd.DataFrame:
        """For items that have only begun, the nodes that are likeliest to adopt next.

        Parameters
        ----------
        started : DataFrame, path or open file
            A log of the adoptions so far. One adopter is enough for an item, and its last
            adoption is taken as the present.
        top : int
            The most nodes to list for each item.
        **reading
            How to read `started`. The fitted log's options hold too, where they apply.

        Returns
        -------
        DataFrame
            Columns `item`, `node` and `probability`, best first within each item. That is the
            chance of being the item's next adopter, given that there is one.

        Examples
        --------
        >>> import lagnet
        >>> fitted = lagnet.fit(lagnet.simulate(nx.path_graph(30), beta=1, f=1, seed=0))
        >>> started = pd.DataFrame({"node": [0, 1], "item": "new", "time": [0, 1]})
        >>> fitted.next_adopters(started, top=1)[["item", "node"]]
          item node
        0  new    2
        """
        top = checked_count("--top", top)
        return self._next_adopters(open_started(started, self._log, self._reading, reading), top)

    def _next_adopters(self, started: Log, top: int) -> pd.DataFrame:
        found = self._model.next_adopters(started, min(top, len(self._log.nodes)))
        if left_out := len(started.items) - found["item"].nunique():
            notices.warning(
                "Items left out, since no node of the log remains to adopt them: %s of %s.",
                *(f"{left_out:,}", f"{len(started.items):,}"),
            )
        return pd.DataFrame(
            {
                "item": ids_at(started.item_ids, found["item"].to_numpy()),
                "node": ids_at(self._log.node_ids, found["node"].to_numpy()),
                "probability": found["probability"].to_numpy(),
            }
        )

    def __repr__(self) -> str:
        from lagnet.reporting.summary import as_text

        return as_text(self._log, self._model, self._directed)

    def _repr_html_(self) -> str:
        from lagnet.reporting.summary import as_html

        return as_html(self._log, self._model, self._directed)


def _with_ids(table: pd.DataFrame, name: str, ids: pd.Index) -> pd.DataFrame:
    return pd.concat([pd.Series(ids, name=name), table.reset_index(drop=True)], axis=1)


def _nullable(ids: pd.Index) -> pd.Index:
    """A missing value would turn NumPy's integers into floats, which lose digits."""
    is_plain = isinstance(ids.dtype, np.dtype) and ids.dtype.kind in "iub"
    return pd.Index(pd.array(ids.to_numpy())) if is_plain else ids
