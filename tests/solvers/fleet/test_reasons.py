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
