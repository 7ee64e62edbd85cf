"""The types that the other folders share. Start at `log.py`, `network.py` and `ranking.py`.

`steps.py` chooses the time step, and `evidence.py` counts what a log says about a pair.
"""
