"""Merge the pairs that every class scores alike, so that each score is counted only once."""

import numpy as np
from numpy.typing import NDArray

from lagnet.similarity.metrics import STATIC, PairSums
from lagnet.support.compiling import compiled

_HASH_BITS = 12
# 2**64 over the golden ratio, which spreads neighbouring keys over a hash table.
_MIXER = np.uint64(0x9E3779B97F4A7C15)


@compiled
def merge_alike(pairs: PairSums, activity: NDArray, decay: int) -> tuple[PairSums, NDArray]:
    """The pairs whose W under `decay` is above zero, with most repeats merged.

    Two pairs are alike if their nodes' `activity` (nodes,), their shared items and their W are
    equal. A small table remembers the latest pair with each hash, so some repeats are missed.

    Returns the pairs that are kept, with only the sums `STATIC` and `decay` set, and the number
    (kept,) that each stands for.
    """
    size = len(pairs.first)
    shared = pairs.sums[STATIC]
    total = pairs.sums[decay]
    first, second, copies = np.empty((3, size), np.int32)
    sums = np.empty((len(pairs.sums), size))
    used = 0
    keys = np.zeros((2**_HASH_BITS, 3), np.uint64)
    kept_as = np.empty(2**_HASH_BITS, np.uint32)
    shared_bits = shared.view(np.uint64)
    total_bits = total.view(np.uint64)
    for pair in range(size):
        if not total[pair]:
            continue
        i, j = pairs.first[pair], pairs.second[pair]
        ends = np.uint64(activity[np.uint32(i)] << 32 | activity[np.uint32(j)])
        n = shared_bits[pair]
        w = total_bits[pair]
        mixed = (ends * _MIXER + (n >> np.uint64(20)) + (w >> np.uint64(9))) * _MIXER
        at = mixed >> np.uint64(64 - _HASH_BITS)
        if (keys[at, 0] == ends) & (keys[at, 1] == n) & (keys[at, 2] == w):
            copies[kept_as[at]] += 1
            continue
        keys[at, 0] = ends
        keys[at, 1] = n
        keys[at, 2] = w
        kept_as[at] = used
        first[used] = i
        second[used] = j
        copies[used] = 1
        sums[STATIC, used] = shared[pair]
        sums[decay, used] = total[pair]
        used += 1
    return PairSums(first[:used], second[:used], sums), copies[:used]
