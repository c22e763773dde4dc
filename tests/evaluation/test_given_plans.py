import math

import pytest

from itt_core import Fleet, InputError, Route, VehicleType
from itt_core.evaluation.given_plans import given_plan
from tests.cases import line_problem, plan_of

FLEET = Fleet((VehicleType(count=2, capacity=5, shift_end=505),))
PROBLEM = line_problem({"demand": 4}, {"demand": 3}, {}, fleet=FLEET)


def untimed(*orders):
    return [Route(tuple(order), math.nan) for order in orders]


def test_the_depot_may_be_named_at_the_ends_and_missing_stops_are_unserved():
    plan = given_plan(PROBLEM, [Route(("depot", "b", "a", "depot"), 480)])
    assert plan.routes == (Route(("b", "a"), 480, "Van"),)
    assert [left.stop for left in plan.unserved] == ["c"]


@pytest.mark.parametrize(
    ("stops", "message"), [("aa", "in the plan 2 times"), ("x", "Stop x is not")]
)
def test_a_plan_that_makes_no_sense_is_refused(stops, message):
    with pytest.raises(InputError, match=message):
        given_plan(PROBLEM, plan_of(stops).routes)


def test_a_given_plan_carries_the_rules_it_breaks():
    broken = given_plan(PROBLEM, plan_of("ab", "c").routes).violations
    assert [(v.rule, v.route, v.amount) for v in broken] == [
        ("capacity", 0, 2),
        ("shift_end", 0, 5),
    ]


@pytest.mark.parametrize(("may_reload", "rules"), [(True, []), (False, ["reload"])])
def test_a_depot_inside_a_route_is_a_reload(may_reload, rules):
    fleet = Fleet((VehicleType(capacity=5, reload=may_reload),))
    problem = line_problem({"demand": 4}, {"demand": 3}, fleet=fleet)
    plan = given_plan(problem, untimed(["depot", "a", "depot", "b", "depot"]))
    assert (plan.routes[0].stops, plan.unserved) == (("a", "depot", "b"), ())
    assert [each.rule for each in plan.violations] == rules


def test_a_route_with_no_departure_leaves_once_the_depot_is_open_and_it_is_loaded():
    problem = line_problem({}, depot={"window_start": 600, "service_min": 15})
    plan = given_plan(problem, untimed("a"))
    assert (plan.routes[0].departure, plan.violations) == (615, ())
    assert "Tour at 10:15" in plan.notes[0]
    assert given_plan(problem, plan_of("a").routes).violations[0].rule == "early_departure"


def test_it_leaves_later_only_where_that_keeps_a_rule():
    def departure(**limits):
        problem = line_problem({"window_start": 700}, fleet=Fleet((VehicleType(**limits),)))
        return given_plan(problem, untimed("a")).routes[0].departure

    assert (departure(), departure(max_hours=1)) == (480, 690)


def test_routes_that_name_no_type_take_the_vehicles_in_order_or_by_where_they_start():
    types = VehicleType(), VehicleType(name="Bike"), VehicleType(name="Truck", start="d")
    problem = line_problem({}, {}, {}, {"depot": True}, fleet=Fleet(types))
    plan = given_plan(problem, untimed("dad", "b", "c"))
    found = [(route.vehicle, route.stops) for route in plan.routes]
    assert found == [("Truck", ("a",)), ("Van", ("b",)), ("Bike", ("c",))]
    assert "1: Truck, 2: Van, 3: Bike" in plan.notes[0]


def test_on_a_night_shift_a_departure_after_midnight_is_on_the_next_day():
    problem = line_problem({}, fleet=Fleet((VehicleType(shift_start=22 * 60),)))
    plan = given_plan(problem, [Route(("a",), 90)])
    assert (plan.routes[0].departure, plan.violations) == (24 * 60 + 90, ())
