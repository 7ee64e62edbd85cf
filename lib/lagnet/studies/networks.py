"""A setting's network, as its protocol reads it, with its epidemic threshold."""

from typing import NamedTuple

import pandas as pd

from lagnet import catalogue
from lagnet.catalogue import NETWORKS, fetch
from lagnet.core.network import Network
from lagnet.io.networks.reader import read_as_listed
from lagnet.simulation.spreading import epidemic_threshold
from lagnet.support.checks import check_choice
from lagnet.support.messages import LagnetError

#: Other ways to read a file, written after a network's name as in "crime:overlapping".
READINGS = {
    "reversed": "arcs run from the second column to the first",
    "overlapping": "the two sides of a bipartite file share their ids",
    "own-threshold": "the threshold comes from the in-degrees, not from Table S1",
}


class NetworkWithThreshold(NamedTuple):
    network: Network
    beta_c: float


def under_protocol(
    listed: Network, protocol: str, printed_beta_c: float | None = None
) -> NetworkWithThreshold:
    """Only `as-listed` keeps the arcs' directions, and the paper's threshold where it has one."""
    if not len(listed.source):
        raise LagnetError("The network has no edge, so nothing can spread over it.")
    if protocol != "as-listed":
        listed = listed.undirected()
        printed_beta_c = None
    return NetworkWithThreshold(listed, printed_beta_c or epidemic_threshold(listed.in_degrees))


def _with_raw_ids(name: str) -> Network:
    """Read a KONECT file without its header, so that a bipartite one's sides share their ids."""
    rows = pd.read_csv(fetch(name)[0], sep=r"\s+", comment="%", header=None, usecols=[0, 1])
    return read_as_listed(rows.set_axis(["source", "target"], axis=1))


def catalogue_network(name: str, protocol: str) -> NetworkWithThreshold:
    name, _, reading = name.partition(":")
    if reading:
        check_choice("reading", reading, tuple(READINGS))
    listed = _with_raw_ids(name) if reading == "overlapping" else catalogue.load_network(name)
    if reading == "reversed":
        listed = Network.from_pairs(listed.nodes, listed.target, listed.source, directed=True)
    if name not in NETWORKS or reading == "own-threshold":
        return under_protocol(listed, protocol)
    return under_protocol(listed, protocol, NETWORKS[name].printed_beta_c)
