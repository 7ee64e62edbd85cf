"""The default method. The manual's page "The model" defines the words and symbols used here.

`fitting` is the place to start. Shapes of arrays are given in rows (adoptions), nodes, items, bins
(of lags), arcs (candidate edges, one each way) and links (an arc that may explain an adoption).
"""

from lagnet.bayes.checking import Check, check, check_seconds
from lagnet.bayes.fitting import fit
from lagnet.bayes.result import FittedModel
from lagnet.bayes.terms import Terms

__all__ = ["Check", "FittedModel", "Terms", "check", "check_seconds", "fit"]
