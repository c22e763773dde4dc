from dataclasses import replace
from itertools import combinations, permutations

import numpy as np
import pytest

from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.options import SolveOptions
from itt_core.model.plan import Route
from itt_core.model.scenarios import FixedTimes
from itt_core.model.stops import Stop
from itt_core.schedule.evaluate import drive, on_mean_times
from itt_core.solvers import run, solve
from itt_core.solvers.limit import CUT_SHORT
from itt_core.solvers.solving import solve_from
from tests.solvers.fleet.cases import (
    audit,
    awkward_day,
    city,
    effort,
    problem_of,
    rich_day,
    served,
    ten_minutes_apart,
    windowed_day,
)

# The times on which each strategy must keep the hard rules, at the default options.
PLANNING_TIMES = {
    "mean": lambda legs: legs.mean,
    "worst-case": lambda legs: legs.upper,
    "pessimism": lambda legs: 0.3 * legs.lower + 0.7 * legs.upper,
    "hmu": lambda legs: legs.midpoint,
    "buffer": lambda legs: 1.2 * legs.mean,
    "service-level": lambda legs: legs.mean,
}
each_strategy = pytest.mark.parametrize("strategy", PLANNING_TIMES)


@each_strategy
@pytest.mark.parametrize("make_day", [awkward_day, rich_day])
@pytest.mark.parametrize("seed", range(6))
def test_every_stop_is_served_once_or_listed_and_hard_rules_hold(strategy, make_day, seed):
    problem = make_day(1 + 6 * seed, seed)
    plan = solve(problem, strategy, effort())
    audit(problem, plan, PLANNING_TIMES[strategy](problem.intervals))


@each_strategy
def test_with_no_time_at_all_the_plan_is_lawful_and_says_so(strategy):
    problem = awkward_day(18, 8)
    plan = solve(problem, strategy, SolveOptions(seconds=1e-6))
    audit(problem, plan, PLANNING_TIMES[strategy](problem.intervals))
    assert plan.routes
    assert CUT_SHORT in plan.notes


@each_strategy
def test_every_plan_offered_on_the_way_is_fit_to_keep(strategy, monkeypatch):
    monkeypatch.setattr(run, "REPORT_EVERY_S", 0)
    problem, reports = awkward_day(12, 9), []
    plan = solve(problem, strategy, effort(), reports.append)
    offered = {report.best for report in reports} - {None}
    assert offered
    for each in offered:
        audit(problem, each, PLANNING_TIMES[strategy](problem.intervals))
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions) and fractions[0] >= 0 and fractions[-1] <= 1
    assert plan == solve(problem, strategy, effort())


@pytest.mark.parametrize("strategy", ["buffer", "service-level"])
def test_the_seed_and_the_work_decide_the_plan(strategy):
    problem = windowed_day(50, 6)
    first, again, other = (solve(problem, strategy, effort(seed=seed)) for seed in (1, 1, 2))
    assert first == again
    assert first.routes != other.routes


def cheapest_punctual_route(problem, vehicle, stops):
    """Over every order and every whole minute of departure."""
    if sum(problem.stops[stop].demand for stop in stops) > vehicle.capacity:
        return np.inf
    least, times = np.inf if stops else 0.0, FixedTimes(problem.intervals.mean)
    for order in permutations(stops) if stops else ():
        for departure in range(480, 600):
            schedule = drive(problem, Route(order, departure, vehicle.name), times)
            if schedule.lateness.any():
                break
            least = min(least, schedule.money[0])
            if not schedule.waiting.any():
                break
    return least


@pytest.mark.parametrize("seed", [2, 3])
def test_a_small_plan_is_as_cheap_as_brute_force_finds(seed):
    small = VehicleType(name="Small", capacity=3, cost_per_vehicle=5, cost_per_km=0.1)
    large = VehicleType(name="Large", capacity=4, cost_per_hour=45)
    problem = replace(windowed_day(6, 2, seed, hours=2), fleet=Fleet((small, large)))
    stops = problem.stops.ids[1:]
    least = min(
        cheapest_punctual_route(problem, small, some)
        + cheapest_punctual_route(problem, large, set(stops) - set(some))
        for size in (2, 3)
        for some in combinations(stops, size)
    )
    times = FixedTimes(problem.intervals.mean)
    routes = solve(problem, "mean", effort()).routes
    # A departure is a whole minute, which may leave each van waiting for less than a minute.
    assert (
        least - 1e-6 <= sum(drive(problem, each, times).money[0] for each in routes) < least + 1.25
    )


def test_vans_are_packed_to_the_brim_where_that_serves_every_order():
    rng, vans = np.random.default_rng(0), 50
    cuts = (sorted(rng.choice(np.arange(1, 100), 3, replace=False)) for _ in range(vans))
    loads = [load for each in cuts for load in np.diff([0, *each, 100]).tolist()]
    stops = [Stop(id="depot"), *(Stop(id=f"s{at}", demand=kg) for at, kg in enumerate(loads))]
    km, mean = city(rng, len(stops))
    problem = problem_of(stops, mean, Fleet((VehicleType(count=vans, capacity=101),)), km=km)
    plan = solve(problem, "mean", effort(0.6))
    assert (plan.unserved, plan.violations) == ((), ())


def test_a_van_leaves_late_where_that_saves_waiting():
    problem = ten_minutes_apart(Stop(id="a", window_start=600, window_end=660))
    assert solve(problem, "mean").routes == (Route(("a",), 590, "Van"),)
    assert solve(problem, "buffer", SolveOptions(buffer=1.5)).routes[0].departure == 585


def test_a_second_van_goes_out_only_to_keep_a_window():
    stops = [Stop(id=name, window_end=502) for name in "ab"]
    problem = ten_minutes_apart(*stops, count=3)
    assert len(solve(problem, "mean").routes) == 1
    assert len(solve(problem, "buffer").routes) == 2


def test_a_soft_window_out_of_reach_is_served_late():
    plan = solve(ten_minutes_apart(Stop(id="a", window_end=485)), "mean")
    assert served(plan) == {"a"}


def test_the_break_counts_against_the_shift():
    stops = [Stop(id=name) for name in "abc"]
    assert len(served(solve(ten_minutes_apart(*stops, shift_end=520), "mean"))) == 3
    rested = ten_minutes_apart(*stops, shift_end=520, break_min=10, break_from=485)
    assert len(served(solve(rested, "mean"))) == 2


def test_one_stop_of_high_priority_outweighs_several_of_low():
    stops = [Stop(id=name, demand=1) for name in "abc"]
    problem = ten_minutes_apart(*stops, Stop(id="urgent", demand=3, priority=2), capacity=3)
    assert served(solve(problem, "mean", effort())) == {"urgent"}


@each_strategy
def test_a_day_without_customers_has_an_empty_plan(strategy):
    plan = solve(ten_minutes_apart(), strategy)
    assert (plan.routes, plan.unserved) == ((), ())


def test_a_budget_of_legs_is_refused_for_a_fleet():
    with pytest.raises(InputError, match="single tour"):
        solve(windowed_day(4, 2), "pessimism", SolveOptions(budget=2))


def test_a_plan_that_breaks_a_rule_on_mean_times_says_so():
    problem = ten_minutes_apart(Stop(id="a"), shift_end=495)
    plan = solve(problem, "pessimism", effort(pessimism=0))
    assert [(each.rule, each.route, each.amount) for each in plan.violations] == [
        ("shift_end", 0, 5)
    ]


def test_a_second_trip_is_made_where_it_is_cheaper_than_a_second_van():
    stops = [Stop(id=name, demand=3) for name in "ab"]
    (route,) = solve(ten_minutes_apart(*stops, count=2, capacity=4, reload=True), "mean").routes
    assert route.stops[1] == "depot"


def test_a_full_vehicle_unloads_before_its_first_pickup():
    problem = ten_minutes_apart(Stop(id="a", pickup=3), capacity=4, carrying={"": 2}, reload=True)
    assert solve(problem, "mean").routes[0].stops == ("depot", "a")


def test_balance_shares_the_work_among_all_vehicles():
    problem = ten_minutes_apart(*(Stop(id=name, service_min=20) for name in "abcdef"), count=3)
    assert len(solve(problem, "mean", effort()).routes) == 1
    even = replace(problem, fleet=replace(problem.fleet, balance=True))
    assert [len(route.stops) for route in solve(even, "mean", effort()).routes] == [2, 2, 2]


def test_the_search_goes_on_from_a_given_plan():
    problem = windowed_day(60, 8)
    good = solve(problem, "mean", effort(0.1))
    afresh, again = (solve_from(each, problem, "mean", effort(1e-4)) for each in ((), good.routes))
    before, cold, warm = (
        sum(on_mean_times(problem, route).money[0] for route in plan.routes)
        for plan in (good, afresh, again)
    )
    assert warm <= before + 1e-6 < cold


def test_a_large_day_is_shared_between_the_cores_and_still_lawful_and_repeatable():
    problem = rich_day(200, 3)
    plan = solve(problem, "mean", effort())
    audit(problem, plan, problem.intervals.mean)
    assert plan == solve(problem, "mean", effort())
