"""Experiments: repeat a simulation, judge every method on each log, and keep the means."""
