"""What each term of the model is worth: the full model, and the model without each in turn."""

import pandas as pd

from compendium.experiments.scores import score_fit
from lagnet.bayes import Options, Terms, fit
from lagnet.core.log import Log
from lagnet.core.network import Network

FULL = "nothing"
#: The cumulative ablation measures the last two, and the first is the user's to give.
TERMS = [term for term in Terms._fields if term not in ("background", "degrees", "step")]


def without_each_term(log: Log, truth: Network) -> pd.DataFrame:
    models = {FULL: Terms()} | {term: Terms(**{term: False}) for term in TERMS}
    return pd.DataFrame(
        {
            "without": name,
            "nodes": len(log.nodes),
            **score_fit(fit(log, Options(terms=terms)), truth),
        }
        for name, terms in models.items()
    )
