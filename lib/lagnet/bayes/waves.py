"""Spreading that goes in steps, seen through a clock that blurs them.

On a fine clock such adoptions come in sharp waves, which the background follows better than a
kernel with wide bins can. Counting whole waves gives the steps back.
"""

from dataclasses import replace

import numpy as np

from lagnet.core.log import Log

_SAMPLE_ROWS, _PER_OCTAVE, _OCTAVES = 4000, 48, 8
# How much better pairs must be in phase at the period than at twice the period.
_CLEAR = 0.25


def in_whole_waves(log: Log) -> Log | None:
    """The log with each time moved to the middle of its wave, if there are clear waves."""
    item = np.repeat(np.arange(len(log.sizes)), log.sizes)
    age = log.time - log.time[log.start[item]]
    if not age.any():
        return None

    def phases(period: float, rows: slice) -> np.ndarray:
        angle = 2 * np.pi * age[rows] / period
        return np.bincount(item[rows], np.cos(angle)) + 1j * np.bincount(item[rows], np.sin(angle))

    sample = slice(_SAMPLE_ROWS)
    counts = np.bincount(item[sample])
    octaves = np.arange(-_OCTAVES * _PER_OCTAVE, 2 * _PER_OCTAVE) / _PER_OCTAVE
    periods = np.quantile(age[age > 0], 0.9) * 2**octaves
    power = np.array([np.sum(np.abs(phases(period, sample)) ** 2) for period in periods])
    lead = (power[:-_PER_OCTAVE] - power[_PER_OCTAVE:]) / max(np.sum(counts * (counts - 1)), 1)
    if lead.max() < _CLEAR:
        return None
    period = periods[lead.argmax()]
    offset = np.angle(phases(period, slice(None)))[item] / (2 * np.pi)
    wave = np.rint(age / period - offset) + np.rint((log.time - age) / period + offset)
    return replace(log, time=(wave - wave.min()) * period, noise=0.0)
