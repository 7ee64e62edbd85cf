"""The settings behind the book. Each grid is recorded in a file of its own name."""

from lagnet.catalogue import NETWORKS
from lagnet.simulation.generators import GENERATORS
from lagnet.studies.setting import PAPER_BETA_RATIO, Setting

UNDIRECTED_PROTOCOLS = ("single-source", "stated")
BETA_RATIOS = (1, 2, 4, 8)
SYNTHETIC_BETAS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
#: The paper's own networks, without the stand-ins.
PAPER_NETWORKS = tuple(name for name, entry in NETWORKS.items() if entry.match != "stand-in")
_ALTERNATIVE_READINGS = (
    *("polbooks:reversed", "football:reversed", "dnc:reversed"),
    *("crime:overlapping", "unicode:overlapping"),
    *("powergrid:own-threshold", "air-traffic:own-threshold"),
)
#: Steps of about √2, from half the paper's smallest multiple to twice its largest.
SWEEP_RATIOS = (0.5, 0.7, 1, 1.4, 2, 2.8, 4, 5.7, 8, 11, 16)
_PRINTED_AS_UNDIRECTED = ("word", "jazz", "usair", "netsci", "email")
#: The logs of each network that bayes is run on: under single-source SIR, and in other settings.
HEADLINE_LOGS = 10
OTHER_LOGS = 3
#: Those other settings are run on the networks of up to this size.
OTHERS_MOST_NODES = 1200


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


def alternative_readings() -> list[Setting]:
    """Other ways to read the files for which `as-listed` does not match the paper's Table S3."""
    return [Setting(name, "as-listed", auc=True) for name in _ALTERNATIVE_READINGS]


def sweep() -> list[Setting]:
    """Each row of Table S3 at many values of β, under the protocol that its threshold points to."""
    return [
        Setting(
            name,
            "single-source" if name in _PRINTED_AS_UNDIRECTED else "as-listed",
            beta_ratio=ratio,
            realizations=20 if NETWORKS[name].edges < 3000 else 3,  # small networks vary most
            auc=True,
        )
        for name in PAPER_NETWORKS
        if name != "ppi"  # Table S3 has no row for it
        for ratio in SWEEP_RATIOS
    ]


def bayes() -> list[Setting]:
    others = [("single-source", "si"), ("single-source", "ltm"), ("stated", "sir")]
    settings = [Setting(name, realizations=HEADLINE_LOGS) for name in NETWORKS]
    return settings + [
        Setting(name, protocol, model, realizations=OTHER_LOGS)
        for name, entry in NETWORKS.items()
        if entry.nodes <= OTHERS_MOST_NODES
        for protocol, model in others
    ]


GRIDS = {
    "real": real,
    "synthetic": synthetic,
    "leads": alternative_readings,
    "sweep": sweep,
    "bayes": bayes,
}
