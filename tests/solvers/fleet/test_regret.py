from dataclasses import replace
from itertools import permutations

import pytest

from itt_core.model.errors import InputError
from itt_core.model.intervals import Intervals
from itt_core.model.plan import Route
from itt_core.model.stops import Stop, Stops
from itt_core.schedule.evaluate import total_cost_on
from itt_core.solvers import measure_regret, solve, worst_scenario
from tests.solvers.fleet.cases import effort, windowed_day


def open_day(customers, vans, seed=0):
    problem = windowed_day(customers, vans, seed)
    return replace(problem, stops=Stops(tuple(Stop(id=each) for each in problem.stops.ids)))


@pytest.mark.parametrize("seed", range(3))
def test_a_small_fleets_regret_equals_brute_force(seed):
    problem = open_day(5, 2, seed)
    routes = (Route(("s0", "s1", "s2"), 480), Route(("s3", "s4"), 480))
    times = worst_scenario(problem, routes)
    best = min(
        total_cost_on(problem, [Route(order[:cut], 480), Route(order[cut:], 480)], times).total
        for order in permutations(problem.stops.ids[1:])
        for cut in range(3)
    )
    regret = measure_regret(problem, routes, effort())
    assert regret.minutes == pytest.approx(total_cost_on(problem, routes, times).total - best)
    assert total_cost_on(problem, regret.rival, times).total == pytest.approx(best)


def test_hmu_marks_its_regret_as_an_estimate():
    plan = solve(windowed_day(10, 3), "hmu", effort())
    assert plan.regret.minutes > 0
    assert not plan.regret.proven and not plan.proven
    assert "estimate" in plan.notes[0]


def test_certain_times_leave_no_regret():
    problem = open_day(7, 1)
    mean = problem.intervals.mean
    certain = replace(problem, intervals=Intervals.given(problem.stops.ids, mean, mean))
    assert solve(certain, "hmu", effort()).regret.minutes == pytest.approx(0, abs=1e-6)


def test_the_rival_serves_the_same_stops_even_if_the_plan_has_too_many_vans():
    routes = [Route((stop,), 480) for stop in ("s1", "s3", "s4")]
    regret = measure_regret(windowed_day(6, 1), routes, effort())
    assert sorted(stop for route in regret.rival for stop in route.stops) == ["s1", "s3", "s4"]
    assert regret.minutes > 0


@pytest.mark.parametrize(
    ("stops", "fault"),
    [(("s0", "s0"), "s0 is on the routes 2 times"), (("depot",), "is the depot")],
)
def test_routes_that_are_no_plan_are_refused(stops, fault):
    with pytest.raises(InputError, match=fault):
        measure_regret(windowed_day(3, 1), [Route(stops, 480)], effort())
