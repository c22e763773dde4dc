from dataclasses import replace

import pytest

from itt_core import Fleet, InputError, Stop, Stops, VehicleType, simulate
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


def test_depots_and_homes_keep_their_place_and_hours_and_orders_their_fields():
    hours = {"window_start": 480, "window_end": 600}
    order = Stop(id="a", **hours, window_start_2=660, window_end_2=720, demands={"kg": 5})
    rows = (Stop(id="north", **hours), order, Stop(id="south", depot=True, **hours))
    stops = Stops((*rows, Stop(id="home", **hours)), terminals=("home",))
    wider = Change(wider_windows_min=30).on_stops(stops)
    times = {"window_start": 465, "window_end": 615, "window_start_2": 645, "window_end_2": 735}
    assert wider == replace(stops, items=(rows[0], replace(order, **times), *stops.items[2:]))
    assert Change(wider_windows_min=60).on_stops(stops)["a"].windows == ((450, 750),)


def test_a_fleet_keeps_its_rules_and_shrinks_across_types():
    truck = VehicleType(name="Truck", count=2, start="south", reload=True, capacities={"kg": 9})
    night = VehicleType(count=2, shift_start=1320, shift_end=360)
    fleet = Fleet((truck, night), balance=True)
    earlier = replace(night, count=1, shift_start=900, shift_end=1380)
    changed = Change(extra_vehicles=-2, start=900).on_fleet(fleet, 1320)
    assert changed == Fleet((replace(truck, count=1), earlier), balance=True)
    with pytest.raises(InputError, match="Remove fewer"):
        Change(extra_vehicles=-4).on_fleet(fleet, 1320)
