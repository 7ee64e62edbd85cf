"""The default method. Start at `fitting.py`, with the manual's page "The model" for the symbols.

Shapes of arrays are given in rows (adoptions), nodes, items, bins (of lags), columns (the bins, and
then the bins again for an item's starter), arcs (candidate edges, one each way) and links (an arc
with an adoption that it may explain). "Rows by node" are the same rows, sorted by node. A block is
a range of nodes, which one thread handles.
"""

import lazy_loader

# A metric needs none of this, and SciPy is slow to import.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
