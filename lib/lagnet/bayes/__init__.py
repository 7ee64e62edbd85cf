"""The default method. Start at `fitting.py`, with the manual's page "The model" for the symbols.

Shapes of arrays are given in rows (adoptions), nodes, items, bins (of lags), columns (the bins, and
then the bins again for an item's starter), arcs (candidate edges, one each way) and links (an arc
with an adoption that it may explain). "Rows by node" are the same rows, sorted by node. A block is
a range of nodes, which one thread handles.
"""

from lagnet.bayes.answers.checking import Check, check, check_seconds
from lagnet.bayes.answers.stability import stability
from lagnet.bayes.data.knowledge import Knowledge
from lagnet.bayes.fitted import FittedModel
from lagnet.bayes.fitting import fit
from lagnet.bayes.options import Options, Terms

__all__ = [
    "Check",
    "FittedModel",
    "Knowledge",
    "Options",
    "Terms",
    "check",
    "check_seconds",
    "fit",
    "stability",
]
