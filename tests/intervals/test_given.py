import numpy as np
import pytest

from itt_core.intervals import from_table
from itt_core.model.intervals import Intervals
from itt_core.model.stops import Stop, Stops

STOPS = Stops((Stop(id="a"), Stop(id="b")))
LEGS = 1 - np.eye(2)


def there_and_back(upper, mean=None):
    traffic = from_table(Intervals.given(STOPS.ids, 10 * LEGS, upper, mean)).traffic(STOPS)
    return traffic.draw(20_000, seed=0).minutes(np.array([0, 1]), np.array([1, 0]), np.zeros(1))


@pytest.mark.parametrize("mean", [10, 12, 15, 19])
def test_scenarios_stay_inside_the_interval_and_average_its_mean(mean):
    there, _ = there_and_back(20 * LEGS, mean * LEGS)
    assert 10 <= there.min() <= there.max() <= 20
    assert there.mean() == pytest.approx(mean, abs=0.1)


def test_a_leg_is_slow_both_ways_only_in_a_symmetric_table():
    assert np.array_equal(*there_and_back(20 * LEGS))
    assert abs(np.corrcoef(there_and_back(np.array([[0, 20], [21, 0]])))[0, 1]) < 0.05
