"""The settings behind the book. Each grid is recorded in a file of its own name."""

from collections.abc import Callable

from lagnet.catalogue import NETWORKS
from lagnet.simulation.generators import GENERATORS
from lagnet.studies.setting import PAPER_BETA_RATIO, Setting

UNDIRECTED_PROTOCOLS = ("single-source", "stated")
BETA_RATIOS = (1, 2, 4, 8)
SYNTHETIC_BETAS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
#: The networks of the paper that could be had, without the stand-ins.
PAPER_NETWORKS = tuple(name for name, entry in NETWORKS.items() if entry.match != "stand-in")
LEADS = (
    *("polbooks:reversed", "football:reversed", "dnc:reversed"),
    *("crime:overlapping", "unicode:overlapping"),
    *("powergrid:own-threshold", "air-traffic:own-threshold"),
)


def real() -> list[Setting]:
    settings = []
    for name in NETWORKS:
        for protocol in UNDIRECTED_PROTOCOLS:
            settings += [
                Setting(name, protocol, beta_ratio=ratio, auc=ratio == PAPER_BETA_RATIO)
                for ratio in BETA_RATIOS
            ]
            settings += [Setting(name, protocol, "si"), Setting(name, protocol, "ltm")]
    return settings + [Setting(name, "as-listed", auc=True) for name in PAPER_NETWORKS]


def synthetic() -> list[Setting]:
    return [
        Setting(name, protocol, beta=beta)
        for name in GENERATORS
        for protocol in UNDIRECTED_PROTOCOLS
        for beta in SYNTHETIC_BETAS
    ]


def leads() -> list[Setting]:
    """Other readings of the files whose printed rows `as-listed` does not give."""
    return [Setting(name, "as-listed", auc=True) for name in LEADS]


def bayes() -> list[Setting]:
    others = [("single-source", "si"), ("single-source", "ltm"), ("stated", "sir")]
    settings = [Setting(name, realizations=3, bayes=True) for name in NETWORKS]
    return settings + [
        Setting(name, protocol, model, realizations=3, bayes=True)
        for name, entry in NETWORKS.items()
        if entry.nodes <= 1200
        for protocol, model in others
    ]


GRIDS: dict[str, Callable[[], list[Setting]]] = {
    grid.__name__: grid for grid in (real, synthetic, leads, bayes)
}
