import pytest

from itt_core.model.stops import Stop
from itt_core.solvers import solve
from tests.solvers.fleet.cases import effort, served, ten_minutes_apart


@pytest.mark.parametrize("strategy", ["mean", "service-level"])
@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ({"demand": 6}, "Too heavy: its load is 6 and the largest vehicle carries 5."),
        (
            {"window_end": 485, "hard_window": True},
            "Window out of reach: it closes at 08:05 and the earliest arrival is 08:10.",
        ),
        (
            {"window_start": 595},
            "Window out of reach: a vehicle would be back at 10:05 and must be back by 10:00.",
        ),
        ({"service_min": 110}, "Out of reach: a vehicle would be back at 10:10"),
        ({"demand": 3}, "No room left"),
    ],
)
def test_a_stop_left_out_has_its_reason_and_the_rest_is_planned(strategy, fault, reason):
    others = [Stop(id=name, demand=2, priority=2) for name in "ab"]
    problem = ten_minutes_apart(*others, Stop(id="odd", **fault), capacity=5, shift_end=600)
    plan = solve(problem, strategy, effort())
    assert served(plan) == {"a", "b"}
    assert [each.stop for each in plan.unserved] == ["odd"]
    assert plan.unserved[0].reason.startswith(reason)


@pytest.mark.parametrize("strategy", ["mean", "hmu", "service-level"])
def test_a_day_on_which_nothing_can_be_served_still_gets_an_answer(strategy):
    problem = ten_minutes_apart(Stop(id="a", demand=9), Stop(id="b", demand=7), capacity=5)
    plan = solve(problem, strategy, effort())
    assert not plan.routes
    assert [each.reason[:9] for each in plan.unserved] == ["Too heavy"] * 2


@pytest.mark.parametrize(
    ("stop", "vehicle", "reason"),
    [
        ({"needs": "lift"}, {}, "Skill missing: it needs lift"),
        ({"barred": "Van"}, {}, "No vehicle allowed"),
        ({"pickups": {"m3": 3}}, {"capacities": {"m3": 2}}, "its load is 3 m3 and the largest"),
        ({"service_min": 50}, {"max_hours": 1}, "works 10 minutes longer than it may"),
        ({"ready": 600}, {"shift_end": 610}, "back at 10:20 and must be back by 10:10"),
        ({}, {"max_stops": 2}, "would break the most stops for a vehicle"),
        ({"service_min": 35}, {"max_hours": 1}, "would break the longest working time"),
        ({"demand": 4}, {"capacity": 5}, "would break the capacity"),
        (
            {"demand": 4},
            {"capacity": 5, "reload": True, "shift_end": 520},
            "would break the end of the shift",
        ),
    ],
)
def test_the_reason_names_the_rule_that_stands_in_the_way(stop, vehicle, reason):
    others = [Stop(id=name, demand=2, priority=2) for name in "ab"]
    plan = solve(ten_minutes_apart(*others, Stop(id="odd", **stop), **vehicle), "mean", effort())
    assert [each.stop for each in plan.unserved] == ["odd"]
    assert reason in plan.unserved[0].reason
