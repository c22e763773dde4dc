import pytest

from itt_core import Fleet, InputError, VehicleType, simulate
from itt_core.evaluation.what_if import Change
from tests.cases import line_problem, plan_of

PROBLEM = line_problem({"window_start": 480, "window_end": 540}, {}, lower=8, upper=12)


def minutes(change):
    return simulate(change.on_traffic(PROBLEM), plan_of("ab")).daily_minutes


def test_slower_traffic_scales_every_day():
    assert minutes(Change(slower=0.2)) == pytest.approx(1.2 * minutes(Change()))


def test_more_variable_traffic_widens_the_spread_and_keeps_the_mean():
    base, varied = minutes(Change()), minutes(Change(more_variable=0.5))
    assert varied.std() == pytest.approx(1.5 * base.std())
    assert varied.mean() == pytest.approx(base.mean(), rel=0.005)


def test_windows_widen_at_both_ends():
    _, timed, free = Change(wider_windows_min=30).on_stops(PROBLEM.stops)
    assert (timed.window_start, timed.window_end, free.window_end) == (465, 555, None)


def test_vehicles_join_the_largest_type_and_shifts_move_with_the_start():
    fleet = Fleet((VehicleType(name="Bike"), VehicleType(count=3, shift_end=900)))
    bike, van = Change(extra_vehicles=1, start=420).on_fleet(fleet, 480).types
    assert (bike.count, van.count, van.shift_end) == (1, 4, 840)
    with pytest.raises(InputError, match="Set up a fleet"):
        Change(extra_vehicles=1).on_fleet(None, 480)


def test_a_change_describes_itself():
    assert Change(slower=0.1, extra_vehicles=-1).describe() == "Traffic 10% slower, 1 vehicle fewer"
