"""Repeat a simulation, score every method on each log, and keep the means.

Start at `setting.py` (what is run) and `realization.py` (one log). `results.py` is the entry point.
"""
