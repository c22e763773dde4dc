import pytest

from itt_core import Fleet, InputError, Route, VehicleType
from itt_core.evaluation.given_plans import given_plan, move_stop, violations
from tests.cases import line_problem, plan_of

FLEET = Fleet((VehicleType(count=2, capacity=5, shift_end=505),))
PROBLEM = line_problem({"demand": 4}, {"demand": 3}, {}, fleet=FLEET)


def test_the_depot_may_be_named_at_the_ends_and_missing_stops_are_unserved():
    plan = given_plan(PROBLEM, [Route(("depot", "b", "a", "depot"), 480)])
    assert plan.routes == (Route(("b", "a"), 480, "Van"),)
    assert [left.stop for left in plan.unserved] == ["c"]


@pytest.mark.parametrize(
    ("stops", "message"),
    [("aa", "in the plan 2 times"), ("x", "Stop x is not"), (["a", "depot", "b"], "Split it")],
)
def test_a_plan_that_makes_no_sense_is_refused(stops, message):
    with pytest.raises(InputError, match=message):
        given_plan(PROBLEM, plan_of(stops).routes)


def test_a_stop_moves_to_another_van_and_an_emptied_van_stays_home():
    moved = move_stop(PROBLEM, plan_of("ab", "c"), "c", route=0, position=2)
    assert [route.stops for route in moved.routes] == [("a", "c", "b")]


def test_each_broken_rule_is_reported_with_its_size():
    assert violations(PROBLEM, plan_of("a", "b")) == []
    assert violations(PROBLEM, plan_of("ab", "c")) == [
        "Van 1 carries 7, over its capacity of 5.",
        "Van 1 is back 5 minutes after its shift ends.",
    ]
    assert violations(PROBLEM, plan_of(*"abc")) == ["The plan uses 3 of type Van; the fleet has 2."]
