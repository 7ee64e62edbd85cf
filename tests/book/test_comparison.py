import numpy as np
import pandas as pd
import pytest

from compendium.paper.gains import difference_sd, ranks, relative_precision

PRECISION = pd.DataFrame({"a": [0.8, 0.2, 0.0], "b": [0.4, 0.2, 0.0], "c": [0.2, 0.4, 0.0]})


def test_equal_metrics_share_the_mean_of_their_ranks():
    assert ranks(PRECISION).values.tolist() == [[1, 2, 3], [2.5, 2.5, 1], [2, 2, 2]]


def test_relative_precision_is_a_share_of_the_best_and_all_zeros_tie():
    assert relative_precision(PRECISION).values.tolist() == [[1, 0.5, 0.25], [0.5, 0.5, 1], [1] * 3]


def test_the_spread_of_a_difference_is_that_of_the_paired_values():
    old, noise = np.random.default_rng(0).random((2, 30))
    new = old + noise / 10
    found = difference_sd(new.std(ddof=1), old.std(ddof=1), np.cov(new, old)[0, 1], 1.3)
    assert found == pytest.approx((new - 1.3 * old).std(ddof=1))
