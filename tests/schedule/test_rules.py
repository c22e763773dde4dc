"""Each rule on a day small enough to check by hand: every leg takes 10 minutes, from 08:00."""

from dataclasses import replace

import numpy as np
import pytest

from itt_core import Fleet, Route, VehicleType
from itt_core.model.problem import Detours
from itt_core.schedule.evaluate import on_mean_times
from itt_core.schedule.records import earliest_departure
from itt_core.schedule.retiming import retimed
from itt_core.schedule.step import Broken
from itt_core.schedule.violations import RULES, violations
from tests.cases import line_problem


def day(*customers, depot=None, start=480, **vehicle):
    return line_problem(
        *customers, depot=depot, start=start, fleet=Fleet((VehicleType(**vehicle),))
    )


def route(stops, departure=480):
    return Route(tuple("depot" if stop == "|" else stop for stop in stops), departure, "Van")


def starts(problem, stops, departure=480):
    """When each service starts, and then when the route ends."""
    return on_mean_times(problem, route(stops, departure)).service_start[:, 0].tolist()


def broken(problem, stops, departure=480):
    found = violations(problem, [route(stops, departure)])
    return [(each.rule, each.stop, each.amount) for each in found]


def test_every_rule_of_the_step_has_a_sentence_and_a_remedy():
    assert set(RULES) == set(Broken._fields)


@pytest.mark.parametrize(
    ("problem", "stops", "expected"),
    [
        (day({"window_end": 485, "hard_window": True}), "a", ("hard_window", "a", 5)),
        (day({}, depot={"window_end": 497}), "a", ("depot_hours", "depot", 3)),
        (day({}, depot={"window_start": 600}), "a", ("early_departure", None, 120)),
        (day({}, depot={"service_min": 45}), "a", ("early_departure", None, 45)),
        (day({}, shift_end=495), "a", ("shift_end", None, 5)),
        (day({}, {}, max_hours=0.25), "ab", ("max_hours", None, 15)),
        (day({}, {}, max_stops=1), "ab", ("max_stops", None, 1)),
        (day({"ready": 500}), "a", ("goods_not_ready", "a", 20)),
        (day({"needs": "lift;cold"}, has="Lift"), "a", ("skills", "a", 1)),
        (day({"vehicles": "Bike"}), "a", ("vehicle_barred", "a", 1)),
        (day({"barred": "van"}), "a", ("vehicle_barred", "a", 1)),
        (day({}, {}), "a|b", ("reload", "depot", 1)),
        (day({"demand": 4}, {"demand": 3}, capacity=5), "ab", ("capacity", None, 2)),
        (day({"pickup": 4}, {"demand": 3}, capacity=5), "ab", ("capacity", "a", 2)),
        (day({"pickup": 4}, capacity=5, carrying={"": 2}), "a", ("capacity", "a", 1)),
        (day({"demands": {"kg": 7}}, capacity=5), "a", ("capacity", None, 2)),
        (
            day({"demands": {"kg": 7, "m3": 3}}, capacities={"kg": 9, "m3": 2}),
            "a",
            ("capacity", None, 1),
        ),
    ],
)
def test_a_broken_rule_is_named_with_its_stop_and_size(problem, stops, expected):
    assert broken(problem, stops) == [expected]


def test_violations_read_as_sentences():
    problem = day({"demands": {"kg": 4}}, {"demands": {"kg": 3}}, {}, capacity=5, shift_end=505)
    assert [each.message for each in violations(problem, [route("ab"), route("c")])] == [
        "Van 1 carries 7 kg, over its capacity of 5 kg.",
        "Van 1 is back 5 minutes after its shift ends.",
        "Van 2 has no vehicle: the fleet has 1 of its type.",
    ]


def test_the_single_tour_is_held_to_the_same_rules():
    problem = line_problem({"window_end": 540, "hard_window": True}, depot={"window_start": 600})
    assert earliest_departure(problem) == 600
    assert broken(problem, "a", 600) == [("hard_window", "a", 70)]


def test_a_delivery_makes_room_for_a_pickup():
    problem = day({"pickup": 4}, {"demand": 3}, capacity=5)
    assert broken(problem, "ba") == []
    assert on_mean_times(problem, route("ba")).loads[:, 0].tolist() == [3, 0, 4]


def test_a_reload_empties_the_vehicle_and_waits_for_its_goods():
    problem = day(
        {"demand": 4}, {"demand": 3, "ready": 520}, capacity=5, reload=True, reload_min=15
    )
    assert broken(problem, "a|b") == []
    assert starts(problem, "a|b") == [490, 520, 545, 555]
    assert on_mean_times(problem, route("a|b")).loads[:, 0].tolist() == [4, 0, 3, 0]


def test_loading_is_paid_and_a_reload_takes_as_long_unless_told_otherwise():
    problem = day({}, {}, depot={"service_min": 20}, reload=True)
    assert earliest_departure(problem) == 500
    assert on_mean_times(problem, route("a|b", 500)).duration == 20 + 40 + 20


def test_a_route_may_start_at_a_home_and_end_anywhere():
    problem = line_problem({}, {}, {}, fleet=Fleet((VehicleType(start="c", end="anywhere"),)))
    schedule = on_mean_times(problem, route("ab"))
    assert [stop.id for stop in problem.stops.customers] == ["a", "b"]
    assert (schedule.origins.tolist(), schedule.duration) == ([3, 1, 2], 20)


def test_a_missed_window_means_waiting_for_the_second():
    twice = {"window_end": 495, "window_start_2": 600, "window_end_2": 660}
    assert starts(day(twice, {}), "ab")[0] == 490
    assert starts(day(twice, {}), "ba")[1] == 600


def test_a_slow_or_tall_vehicle_takes_longer():
    problem = day({}, speed_factor=0.5)
    assert starts(problem, "a") == [500, 520]
    roundabout = Detours(np.array([[1, 1.5], [1, 1]]), np.full((2, 2), 7.0))
    schedule = on_mean_times(replace(problem, detours={"Van": roundabout}), route("a"))
    assert (schedule.duration, schedule.km) == (50, 14)


def test_orders_at_one_place_pay_for_parking_once():
    problem = day(*[{"service_min": 2, "parking_min": 5}] * 3)
    problem.intervals.mean[1, 2] = problem.intervals.mean[2, 1] = 0
    assert on_mean_times(problem, route("abc")).stay[:, 0].tolist() == [2, 7, 7, 0]


def test_times_after_midnight_are_on_the_next_day():
    problem = day({"window_start": 30, "window_end": 90}, start=22 * 60, shift_end=6 * 60)
    assert starts(problem, "a", 22 * 60) == [1470, 1480]
    assert broken(problem, "a", 22 * 60) == []
    assert "next day" in problem.notes[0]


@pytest.mark.parametrize(
    ("stop", "shift_end", "ready"),
    [
        ({"ready": 60}, None, 1500),
        ({"ready": 60}, 360, 1500),
        ({"ready": 60, "window_start": 120, "window_end": 180}, None, 1500),
        ({"ready": 60, "window_end": 1400}, 360, 60),
        ({"ready": 540}, None, 540),
        ({"ready": 0}, 360, 0),
    ],
)
def test_goods_are_ready_after_midnight_where_the_night_can_wait_for_them(stop, shift_end, ready):
    assert day(stop, start=22 * 60, shift_end=shift_end).stops["a"].ready == ready


def test_a_window_that_closed_this_morning_is_not_moved_to_tomorrow():
    assert day({"window_end": 540}, start=710).stops["a"].closes == 540


def test_one_capacity_for_several_units_limits_the_first_and_says_so():
    problem = day({"demands": {"kg": 7, "m3": 30}}, capacity=5)
    assert [each.amount for each in violations(problem, [route("a")])] == [2]
    assert "limit the loads in kg" in " ".join(problem.notes)


def test_a_capacity_in_tonnes_limits_kilograms():
    problem = day({"demands": {"kg": 700}}, capacities={"t": 0.5})
    assert [each.amount for each in violations(problem, [route("a")])] == [200]
    assert "capacity" not in " ".join(problem.notes)


def test_a_capacity_with_no_loads_and_unknown_vehicles_are_pointed_out():
    notes = " ".join(day({"barred": "T9"}, capacity=5).notes)
    assert "no order has a load" in notes
    assert "not in the fleet: T9" in notes


@pytest.mark.parametrize(
    ("customers", "vehicle", "departure", "expected"),
    [
        # A wait that is long enough is the break.
        ([{}, {"window_start": 810}, {}], {}, 660, [670, 810, 820, 830]),
        # Nobody rests after the last stop, or when the day begins after the break's time.
        ([{"service_min": 10}], {}, 705, [715, 735]),
        ([{}, {}], {}, 1020, [1030, 1040, 1050]),
        # A break with a span is put off until it would be too late, and may be taken on the way.
        ([{}, {"service_min": 20}, {}], {"break_until": 780}, 700, [710, 720, 750, 790]),
        ([{}, {"service_min": 40}, {}], {"break_until": 780}, 700, [710, 750, 800, 810]),
        ([{}], {"break_until": 780}, 715, [725, 735]),
        # It falls due again after each further hour of work.
        ([{"service_min": 35}] * 3, {"break_after_hours": 1}, 480, [490, 565, 640, 685]),
    ],
)
def test_the_break(customers, vehicle, departure, expected):
    problem = day(*customers, break_min=30, **vehicle)
    assert starts(problem, "abc"[: len(customers)], departure) == expected


def test_a_route_leaves_later_where_that_saves_waiting():
    assert retimed(day({"window_start": 600}), route("a")).departure == 590


def test_a_route_leaves_later_again_when_its_break_no_longer_fills_the_wait():
    # From 08:00 it waits for 280 minutes and rests for 30. A day that begins at 13:00 has no break.
    problem = day({"window_start": 800}, break_min=30)
    assert retimed(problem, route("a")).departure == 790


def test_a_break_is_brought_forward_to_use_a_short_wait():
    first = {"window_end": 710, "service_min": 10}
    tight = {"window_end": 770, "hard_window": True, "service_min": 20}
    problem = day(first, {"window_start": 750}, tight, start=700, break_min=30, break_until=780)
    assert broken(problem, "abc", 700) == [("hard_window", "c", 20)]
    timed = retimed(problem, route("abc"))
    assert on_mean_times(problem, timed).service_start[:3, 0].tolist() == [710, 760, 770]
