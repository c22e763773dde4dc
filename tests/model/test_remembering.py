"""The shortcuts that make a large day quick give the answers of the long way."""

import pickle

import numpy as np
import pytest

from itt_core import Stop, Stops
from itt_core.model.scenarios import uniform_draws


@pytest.mark.parametrize("seed", [0, -1, 2**64 + 5])
def test_a_leg_has_the_same_luck_alone_as_among_others(seed):
    together = uniform_draws(seed, np.array([3, 1999]), np.array([1999, 0]), 7)
    alone = [uniform_draws(seed, 3, 1999, 7), uniform_draws(seed, 1999, 0, 7)]
    assert np.array_equal(alone, together)


def test_changing_a_column_leaves_the_stops_as_they_are():
    stops = Stops((Stop(id="depot"), Stop(id="a", service_min=4)))
    stops.column("service_min", 0)[:] = 9
    assert stops.column("service_min", 0).tolist() == [0, 4]
    assert stops.column("service_min", 1).tolist() == [1, 4]


def test_stops_take_no_hash_along_to_another_process():
    used, fresh = (Stops((Stop(id="depot"), Stop(id="a"))) for _ in range(2))
    assert hash(used) == hash(pickle.loads(pickle.dumps(used)))
    assert pickle.dumps(used) == pickle.dumps(fresh)
