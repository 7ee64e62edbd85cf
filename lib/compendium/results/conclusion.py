"""The book's main results, as the conclusion reads them from the record."""

from collections.abc import Iterable

import pandas as pd

from compendium.experiments import grids
from compendium.paper import claims
from compendium.paper.gains import by_network
from compendium.paper.outcomes import Outcome, outcomes
from compendium.results.loading import recorded_study
from lagnet.catalogue import NETWORKS
from lagnet.studies.setting import PAPER_BETA_RATIO


def paper_outcomes(protocols: Iterable[str] = ("stated", "single-source")) -> dict[str, Outcome]:
    """By default under the paper's stated Methods, and under our default protocol."""
    needed = claims.settings_needed(list(NETWORKS), list(protocols), PAPER_BETA_RATIO)
    return outcomes(recorded_study(needed))


def precision_under(protocol: str) -> pd.DataFrame:
    """Every method on each network, on the logs of SIR that bayes was run on."""
    settings = [s for s in grids.bayes() if (s.protocol, s.model) == (protocol, "sir")]
    return by_network(recorded_study(settings, "all"))
