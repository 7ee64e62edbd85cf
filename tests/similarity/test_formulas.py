"""The formulas, against a log worked by hand."""

import numpy as np
import pytest

from lagnet.similarity import formulas
from lagnet.similarity.metrics import METRICS

# Nodes 0 and 1 adopt 4 and 9 items, and share three, at lags 1, 2 and 0.
# Node 2 adopts two items that nobody else does, and node 3 adopts nothing.
TIMES = np.full((4, 12), np.nan)
TIMES[0, :4] = 0, 5, 2, 7
TIMES[1, :3] = 1, 3, 2
TIMES[1, 4:10] = TIMES[2, 10:] = 0
FACTORS = {"CN": 1, "JAC": 1 / 10, "COS": 1 / 6, "LHN": 1 / 36, "SSI": 2 / 13, "HPI": 1 / 4}
FACTORS |= {"HDI": 1 / 9, "PA": 36}

pytestmark = pytest.mark.filterwarnings("error")


def test_there_are_24_metrics():
    names = {form.format(family) for family in FACTORS for form in ("{}", "T{}", "T{}1")}
    assert set(formulas.all_metrics(TIMES)) == set(METRICS) == names


@pytest.mark.parametrize(
    ("step", "power_law", "one_step"), [(1, 1.5, 1), (2, 2, 2), (0.5, 0.75, 0)]
)
@pytest.mark.parametrize(("family", "factor"), FACTORS.items())
def test_a_pair_worked_by_hand(family, factor, step, power_law, one_step):
    scores = {name: matrix[0, 1] for name, matrix in formulas.all_metrics(TIMES, step).items()}
    assert scores[family] == pytest.approx(36 if family == "PA" else 3 * factor)
    assert scores[f"T{family}"] == pytest.approx(power_law * factor)
    assert scores[f"T{family}1"] == pytest.approx(one_step * factor)


def test_only_static_pa_scores_a_pair_that_shares_nothing():
    scores = {name: matrix[0, 2] for name, matrix in formulas.all_metrics(TIMES).items()}
    assert scores == dict.fromkeys(METRICS, 0) | {"PA": 8}


def test_scores_are_symmetric_and_zero_for_a_node_that_adopts_nothing():
    for matrix in formulas.all_metrics(TIMES).values():
        np.testing.assert_allclose(matrix, matrix.T)
        assert not matrix[3].any()


def test_any_function_of_the_lag_is_a_decay():
    scores = formulas.similarity(TIMES, lambda lag: 0.5**lag)
    assert scores.COS[0, 1] == pytest.approx((1 / 2 + 1 / 4 + 1) / 6)
