import numpy as np
import pytest
from scipy import stats

from itt_core.evaluation.estimates import mean_of, quantile_of, ratio_of, share_of


def test_the_mean_has_students_interval():
    days = np.array([3.0, 5, 4, 9])
    found = mean_of(days)
    assert (found.low, found.high) == pytest.approx(
        stats.ttest_1samp(days, 0).confidence_interval()
    )


def test_a_share_has_wilsons_interval():
    found = share_of(np.r_[np.ones(19), 0])
    expected = stats.binomtest(19, 20).proportion_ci(method="wilson")
    assert (found.low, found.high) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("estimate", "truth"),
    [
        (lambda rng: quantile_of(rng.exponential(size=500), 0.9), np.log(10)),
        (lambda rng: ratio_of(rng.normal(6, 2, 500), rng.normal(3, 1, 500)), 2),
    ],
)
def test_95_of_100_intervals_hold_the_truth(estimate, truth):
    rng = np.random.default_rng(0)
    held = [each.low <= truth <= each.high for each in (estimate(rng) for _ in range(1000))]
    assert np.mean(held) == pytest.approx(0.95, abs=0.02)
