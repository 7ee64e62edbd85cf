"""From a network to an adoption log."""

import csv
import math
import secrets
import unicodedata
from collections.abc import Hashable, Iterable
from numbers import Integral, Real
from typing import Unpack

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lagnet import catalogue
from lagnet.api.inputs import NETWORK_NAMES, catalogue_name, notify_ignored_directions, open_network
from lagnet.core.network import Network
from lagnet.io import NetworkOptions, Source
from lagnet.io.tables.cells import cell_text
from lagnet.simulation.protocols import PROTOCOLS, draw_sources, given_sources
from lagnet.simulation.spreading import MODELS, Process, spread
from lagnet.studies.networks import under_protocol
from lagnet.studies.setting import PAPER_BETA_RATIO
from lagnet.support.checks import check_choice, refuse_options
from lagnet.support.messages import LagnetError, notices

_DEFAULT_F = 0.5


def simulate(
    network: Source | nx.Graph,
    *,
    model: str = "sir",
    beta: float | None = None,
    beta_ratio: float | None = None,
    mu: float | None = None,
    theta: float | None = None,
    protocol: str = "single-source",
    f: float = _DEFAULT_F,
    sources: Iterable[Hashable] | Hashable | None = None,
    seed: int | None = None,
    **reading: Unpack[NetworkOptions],
) -> pd.DataFrame:
    """Spread items over a network, and return the log of their adoptions.

    Each item makes one cascade, which starts from one or more nodes: its sources.

    Parameters
    ----------
    network : Graph, DataFrame, path, open file or str
        A networkx graph, a table with a `source` and a `target` for each edge, a graph file, or
        a name that `lagnet.load_network` knows. An existing file comes before a name.
    model : {"sir", "si", "ltm"}, default "sir"
        Susceptible–infected–recovered, the same without recovery, or the linear threshold model.
        All move in whole steps.
    beta : float, optional
        The chance of infection per edge and step, for SIR and SI. By default `beta_ratio` sets it.
    beta_ratio : float, default 4
        `beta` as a multiple of the epidemic threshold, ⟨k⟩ / (⟨k²⟩ − ⟨k⟩) for degrees k. `beta`
        is capped at 1, with a warning.
    mu : float, default 1
        The chance of recovery per step, for SIR.
    theta : float, default 0.1
        The share of its neighbours that must have adopted before a node does, for LTM.
    protocol : {"single-source", "stated", "as-listed"}, default "single-source"
        How cascades start, and whether they keep to the directions of arcs.

        - "single-source": one cascade from each chosen node, with every edge running both ways.
        - "stated": as the paper's text has it, 50 cascades, each from all the nodes chosen anew
          for it. Every edge runs both ways.
        - "as-listed": one cascade from each chosen node, with a table's rows or a `DiGraph`'s
          edges as one-way arcs. The threshold is the one that the paper prints for a network of
          the catalogue, and otherwise comes from the in-degrees.
    f : float, default 0.5
        The chance that a node is chosen as a source.
    sources : node, list of nodes or str, optional
        The nodes to start from, in place of the choice by `f`. Text may list them between commas.
        Each starts one cascade, in the order given, so repeat a node for more. Under "stated",
        they start each of the 50 together.
    seed : int, optional
        Makes the log repeatable. Without it, a notice gives the seed that was drawn.
    **reading
        How to read the network. What is not given is found from the file or the table itself. A
        column is chosen by its name, or by its position from 1.

        - `source`, `target`: the columns where an edge starts and ends.
        - `tie`: the column that is 1 for an edge and 0 for a pair without one, or "none".
        - `node_names`: "id" or "label", for formats that give a node both.
        - `separator`, `encoding`, `header`, `sheet`: as in `lagnet.reconstruct`.

        :doc:`/book/manual/formats` describes the formats.

    Returns
    -------
    DataFrame
        A row for each adoption, in order of time within each item.

        - `node`: who adopted, as text.
        - `item`: the number of the cascade from "0", as text.
        - `time`: the step, which is 0 for the sources.

    Raises
    ------
    LagnetError
        If the network cannot be read or has no edge, or if an argument is wrong, does not apply
        to the model, or sets the same thing as another.

    References
    ----------
    The models and their default rates are those of Liao et al. (2019),
    https://doi.org/10.1016/j.ins.2019.01.081.

    Examples
    --------
    >>> import lagnet, networkx as nx
    >>> lagnet.simulate(nx.path_graph("abc"), beta=1, sources=["a", "c"], seed=0)
      node item  time
    0    a    0     0
    1    b    0     1
    2    c    0     2
    3    c    1     0
    4    b    1     1
    5    a    1     2
    """
    model = str(model).lower()
    protocol = str(protocol).lower()
    check_choice("protocol", protocol, PROTOCOLS)
    _check_rates(model, beta, beta_ratio, mu, theta)
    if sources is not None and f != _DEFAULT_F:
        raise LagnetError("--f and --sources both choose the sources: give one of them.")
    if seed is not None and not (isinstance(seed, Integral) and seed >= 0):
        raise LagnetError(f"--seed must be a whole number, 0 or more, not {seed!r}.")

    name = catalogue_name(network, "network", NETWORK_NAMES)
    entry = catalogue.NETWORKS.get(name or "")
    listed = open_network(network, reading)
    contacts, threshold = under_protocol(listed, protocol, entry.printed_beta_c if entry else None)
    source_positions = None if sources is None else _source_positions(sources, contacts)
    if not name and not contacts.directed:
        notify_ignored_directions(listed, network)
    if beta is None and model != "ltm":
        ratio = PAPER_BETA_RATIO if beta_ratio is None else beta_ratio
        beta = _beta_from_ratio(ratio, threshold)
    rates = {"beta": beta, "mu": mu, "theta": theta}
    process = Process(model, **{name: rate for name, rate in rates.items() if rate is not None})

    if seed is None:
        seed = secrets.randbelow(10**9)
        notices.info("To repeat this log, add --seed %d.", seed)
    rng = np.random.default_rng(seed)
    if source_positions is None:
        starts = draw_sources(len(contacts.nodes), protocol, f, rng=rng)
    else:
        starts = given_sources(source_positions, protocol)
    log = spread(contacts, process, starts, rng=rng)
    if not len(log.node):
        notices.warning("No node was chosen as a source, so the log is empty. Try a larger --f.")
    return log.to_frame().astype({"time": np.int64})


def _source_positions(sources: object, network: Network) -> NDArray[np.int64]:
    position = {label: index for index, label in enumerate(network.nodes)}

    def find(node: object) -> int | None:
        # A graph's node 7.0 is "7.0", and a table's is "7".
        spellings = (unicodedata.normalize("NFC", text(node)) for text in (str, cell_text))
        return next((position[spelling] for spelling in spellings if spelling in position), None)

    is_single_node = isinstance(sources, str | tuple) and find(sources) is not None
    if is_single_node or not isinstance(sources, Iterable):
        nodes = [sources]
    elif isinstance(sources, str):
        rows = csv.reader(sources.splitlines(), skipinitialspace=True)
        nodes = [field.strip() for row in rows for field in row]
    else:  # sort a set, so that the same seed gives the same log
        nodes = sorted(sources, key=str) if isinstance(sources, set | frozenset) else [*sources]
    if not nodes:
        raise LagnetError("--sources needs at least one node.")
    positions = [find(node) for node in nodes]
    if None in positions:
        raise LagnetError(
            f"The network has no node {str(nodes[positions.index(None)])!r}. "
            f"--sources takes its ids, such as {', '.join(map(repr, network.nodes[:3]))}."
        )
    return np.array(positions, dtype=np.int64)


def _check_rates(
    model: str, beta: float | None, ratio: float | None, mu: float | None, theta: float | None
) -> None:
    check_choice("model", model, MODELS)
    inapplicable = {
        "sir": {"theta": theta},
        "si": {"theta": theta, "mu": mu},
        "ltm": {"beta": beta, "beta_ratio": ratio, "mu": mu},
    }
    refuse_options(f"the {model} model", **inapplicable[model])
    if beta is not None and ratio is not None:
        raise LagnetError("--beta and --beta-ratio set the same thing: give one of them.")
    if ratio is not None and not (isinstance(ratio, Real) and 0 < ratio < math.inf):
        raise LagnetError(f"--beta-ratio must be a number above 0, not {ratio!r}.")


def _beta_from_ratio(ratio: float, threshold: float) -> float:
    beta = float(ratio * threshold)
    product = f"{ratio:g} times the epidemic threshold ({threshold:.4g})"
    if beta > 1:
        notices.warning("beta is capped at 1, since %s is %.4g.", product, beta)
    else:
        notices.info("beta is %.4g, which is %s.", beta, product)
    return min(beta, 1.0)
