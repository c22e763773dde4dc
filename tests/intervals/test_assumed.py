import numpy as np
import pytest

from itt_core.intervals import assume
from itt_core.model.errors import InputError
from itt_core.model.intervals import Basis
from itt_core.model.stops import Stop, Stops

# A tenth of a degree of latitude is 11.12 km, or 14.46 km of streets.
STOPS = Stops((Stop(id="a", lat=50.0, lon=8.0), Stop(id="b", lat=50.1, lon=8.0)))


def test_the_mean_is_the_street_distance_at_the_stated_speed():
    table = assume(speed_kmh=60, spread=0).intervals(STOPS)
    assert [table.lower[0, 1], table.mean[0, 1]] == pytest.approx([14.46, 14.46], abs=0.01)
    assert table.symmetric
    assert (table.basis == Basis.ASSUMED).all()


def test_scenarios_have_the_stated_spread_and_fill_the_interval():
    times = assume(speed_kmh=30, spread=0.4)
    table = times.intervals(STOPS)
    drawn = times.traffic(STOPS).draw(50_000, seed=0).minutes(0, 1, np.array([480.0]))
    assert drawn.std() / table.mean[0, 1] == pytest.approx(0.4, abs=0.01)
    assert np.quantile(drawn, [0.05, 0.95]) == pytest.approx(
        [table.lower[0, 1], table.upper[0, 1]], rel=0.02
    )


@pytest.mark.parametrize(
    ("speed", "spread", "cause"), [(0, 0.3, "speed"), (np.nan, 0.3, "speed"), (25, 30, "spread")]
)
def test_an_impossible_assumption_is_refused(speed, spread, cause):
    with pytest.raises(InputError, match=f"The {cause} is"):
        assume(speed, spread)


def test_a_stop_without_a_position_is_named():
    with pytest.raises(InputError, match="Stop c has no position"):
        assume(25, 0.3).intervals(Stops((*STOPS, Stop(id="c"))))
