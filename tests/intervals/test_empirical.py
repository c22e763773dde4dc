import numpy as np
import pytest

from itt_core.intervals import fit
from itt_core.model.intervals import Basis, Quantiles
from tests.intervals.town import MONDAY, STOPS, drives_of

MINUTES = np.arange(10.0, 31.0)
LOG = drives_of(*(("s1", "s2", MONDAY, each) for each in MINUTES), ("s2", "s1", MONDAY, 50))
TIMES = fit(LOG, "empirical")


def test_a_leg_with_enough_drives_has_their_quantiles_and_mean():
    table = TIMES.intervals(STOPS, Quantiles(0.05, 0.925))
    assert (table.lower[1, 2], table.upper[1, 2], table.mean[1, 2]) == pytest.approx((11, 28.5, 20))
    assert table.basis[1, 2] == Basis.OBSERVED


@pytest.mark.parametrize("leg", [(2, 1), (3, 4)], ids=["driven once", "never driven"])
def test_a_thin_leg_has_its_distance_times_the_quantiles_of_pace(leg):
    table, metres = TIMES.intervals(STOPS), STOPS.distances_m()
    pace = np.quantile([*MINUTES, 50], [0.05, 0.95]) / metres[1, 2]
    assert (table.lower[leg], table.upper[leg]) == pytest.approx(metres[leg] * pace)
    assert table.basis[leg] == Basis.PACE


def test_scenarios_are_the_drives_that_were_seen():
    drawn = TIMES.traffic(STOPS).draw(1000, seed=0).minutes(1, 2, np.array([480.0]))
    assert np.unique(drawn) == pytest.approx(MINUTES)
