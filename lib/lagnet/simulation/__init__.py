"""From a network to a log. Start at `spreading.py`, which has the paper's SIR, SI and LTM.

`protocols.py` chooses the first adopters, and `generators.py` builds the synthetic networks.
"""
