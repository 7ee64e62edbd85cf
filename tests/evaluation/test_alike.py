from collections import Counter

import numpy as np
import pytest

from lagnet.evaluation.alike import merge_alike
from lagnet.similarity.metrics import STATIC, PairSums


def tally(pairs, activity, decay, copies):
    found = Counter()
    for at, (i, j) in enumerate(zip(pairs.first, pairs.second, strict=True)):
        found[activity[i], activity[j], pairs.sums[STATIC, at], pairs.sums[decay, at]] += copies[at]
    return {key: count for key, count in found.items() if key[-1]}


@pytest.mark.parametrize("decay", range(3))
@pytest.mark.parametrize(("values", "most_kept"), [(3, 200), (40, 20_000)], ids=["few", "many"])
def test_merging_keeps_the_count_of_every_score_above_zero(decay, values, most_kept):
    rng = np.random.default_rng(0)
    first, second = rng.integers(50, size=(2, 20_000), dtype=np.int32)
    pairs = PairSums(first, second, rng.integers(values, size=(3, 20_000)) / [[1], [3], [1]])
    activity = rng.integers(1, values + 1, size=50)
    distinct, copies = merge_alike(pairs, activity, decay)
    assert tally(distinct, activity, decay, copies) == tally(pairs, activity, decay, [1] * 20_000)
    assert len(copies) <= most_kept
    assert distinct.sums[decay, : len(copies)].all()
