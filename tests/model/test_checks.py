import numpy as np
import pytest

from itt_core import Fleet, InputError, Intervals, Quantiles, SolveOptions, Stop, Stops, VehicleType
from itt_core.model.stops import MAX_STOPS

ONES = np.ones((2, 2))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Stop(id="7", window_start=600, window_end=540), "Stop 7.*closes at 09:00.*10:00"),
        (lambda: Stop(id="7", demand=-1), "Stop 7: demand is -1"),
        (lambda: Stop(id="7", lateness_factor=0.5), "at least 1"),
        (lambda: Stops(()), "no stops"),
        (lambda: Stops((Stop(id="a"), Stop(id="a"))), "Stop a is listed 2 times"),
        (lambda: Stops((Stop(id="a"),) * (MAX_STOPS + 1)), "the limit is 2,000"),
        (lambda: Stops((Stop(id="a"),)).select(["b"]), "Stop b is not on the stop list"),
        (lambda: Intervals.given("ab", 2 * ONES, ONES), "from 2 to 1 minutes"),
        (lambda: Intervals.given("ab", ONES, ONES).select("ac"), "Stop c has no travel times"),
        (lambda: Quantiles(0.9, 0.1), "the lower first"),
        (lambda: Fleet((VehicleType(count=0),)), "no vehicles"),
        (lambda: Fleet((VehicleType(), VehicleType())), "share a name"),
        (lambda: VehicleType(shift_start=600, shift_end=500), "ends before it starts"),
        (lambda: SolveOptions(target=95), "such as 0.95"),
        (lambda: SolveOptions(seconds=float("nan")), "a time above 0"),
    ],
)
def test_bad_input_is_refused_with_its_cause(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_quantiles_for_a_type_of_leg_hold_in_both_directions_and_nowhere_else():
    stops = Stops(tuple(Stop(id=str(at), zone=zone) for at, zone in enumerate("xxy")))
    _, upper = Quantiles(by_type=(("x", "y", 0.2, 0.8),)).per_leg(stops)
    assert upper.tolist() == [[0.95, 0.95, 0.8], [0.95, 0.95, 0.8], [0.8, 0.8, 0.95]]
