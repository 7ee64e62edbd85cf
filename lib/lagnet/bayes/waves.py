"""Detect spreading that goes in discrete steps, but whose times are recorded with noise.

Such adoptions come in narrow, periodic waves, which the background fits better than a kernel with
wide bins can. Rounding each time to its wave recovers the steps.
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
    contrast = (power[:-_PER_OCTAVE] - power[_PER_OCTAVE:]) / max(np.sum(counts * (counts - 1)), 1)
    if contrast.max() < _CLEAR:
        return None
    period = periods[contrast.argmax()]
    offset = np.angle(phases(period, slice(None)))[item] / (2 * np.pi)
    wave = np.rint(age / period - offset) + np.rint((log.time - age) / period + offset)
    return replace(log, time=(wave - wave.min()) * period, noise=0.0)
