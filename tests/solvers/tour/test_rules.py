"""The single tour under every rule of a stop list, with the schedule's evaluator as the truth."""

from dataclasses import replace
from functools import cache
from itertools import permutations

import numpy as np
import pytest
from pytest import approx

from itt_core.model.options import SolveOptions
from itt_core.model.plan import Route
from itt_core.model.stops import Stop
from itt_core.schedule.evaluate import cost_on
from itt_core.schedule.violations import violations
from itt_core.solvers import measure_regret, solve, worst_scenario
from itt_core.solvers.limit import Limit
from itt_core.solvers.scenario import planning_times
from itt_core.solvers.tour import TOUR_STRATEGIES
from itt_core.solvers.tour.planning import ORDER_CHANGED, STOPS_LEFT_OUT
from itt_core.solvers.tour.proof import held_karp
from itt_core.solvers.tour.proof.labelling import Labelling
from itt_core.solvers.tour.search.local_search import search_tour
from itt_core.solvers.tour.tour_run import Solution, TourRun
from tests.solvers.brute import every_order, problem_of

OPTIONS = SolveOptions(seconds=100, work=2)
every_strategy = pytest.mark.parametrize("strategy", TOUR_STRATEGIES)


@cache
def awkward_problem(size, seed, hard=False):
    """Second windows, parking, orders that share a place, and a depot that opens and loads."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 20, (size, 2))[rng.integers(size, size=size)]
    lower = np.linalg.norm(places[:, None] - places, axis=2)
    stops = [Stop(id="0", window_start=5, window_end=28 * size if hard else None, service_min=3)]
    for row in range(1, size):
        times = np.cumsum(rng.uniform(0, 6 * size, 4))[: rng.choice([0, 2, 4, 4])]
        names = ("window_start", "window_end", "window_start_2", "window_end_2")
        stop = Stop(id=str(row), service_min=rng.uniform(0, 4), parking_min=rng.uniform(0, 9))
        waiting_factor = rng.choice([1, 4]) if seed % 2 else 1
        stop = replace(stop, waiting_factor=waiting_factor, lateness_factor=rng.choice([1, 3]))
        stops.append(replace(stop, hard_window=hard, **dict(zip(names, times, strict=False))))
    return problem_of(stops, lower, lower * rng.uniform(1, 2.5, lower.shape))


def run_on(problem):
    return TourRun(problem, "", OPTIONS, Limit.of(OPTIONS), ids=problem.stops.ids, departure=8.0)


def least_cost(run, times):
    return min(run.cost(tour, times) for tour in every_order(run.size))


@pytest.mark.usefixtures("tour_kernels")
@pytest.mark.parametrize("seed", range(12))
def test_the_solvers_cost_a_tour_like_the_evaluator(seed):
    run = run_on(problem := awkward_problem(12, seed, hard=True))
    times, rng = problem.intervals.upper, np.random.default_rng(seed)
    for _ in range(5):
        tour = np.pad(rng.permutation(11) + 1, 1)
        assert run.cost(tour, times) == approx(cost_on(problem, run.route(tour), times).total)
    found = search_tour(run, times, Solution(tour, np.inf), run.limit, 1, lambda best: None)
    assert found.cost == approx(cost_on(problem, run.route(found.tour), times).total)


@pytest.mark.parametrize("table_of_ways", [True, False])
def test_labels_prove_the_true_optimum(table_of_ways, monkeypatch):
    monkeypatch.setattr(held_karp, "MOST_STOPS", 15 * table_of_ways)
    for seed in range(40):
        run = run_on(problem := awkward_problem(6, seed, hard=True))
        times, tour = problem.intervals.upper, every_order(6)[0]
        best = Labelling(times, run.timing).improve(
            Solution(tour, run.cost(tour, times)), run.limit
        )
        assert best.proven and best.cost == approx(least_cost(run, times))


@pytest.mark.parametrize("seed", range(10))
def test_exact_proves_the_true_least_regret(seed):
    run = run_on(problem := awkward_problem(5, seed))
    scenarios = ((tour, worst_scenario(problem, [run.route(tour)])) for tour in every_order(5))
    least = min(run.cost(tour, times) - least_cost(run, times) for tour, times in scenarios)
    plan = solve(problem, "exact", OPTIONS)
    assert plan.proven and plan.regret.minutes == approx(least, abs=1e-3)
    assert plan.routes[0].departure == 8


@every_strategy
@pytest.mark.parametrize("seed", range(4))
def test_hard_rules_hold_and_regret_is_against_the_same_stops(strategy, seed):
    problem, offered = awkward_problem(6, seed, hard=True), []
    plan = solve(problem, strategy, OPTIONS, offered.append)
    (route,), left_out = plan.routes, [each.stop for each in plan.unserved]
    assert not violations(problem, [route], planning_times(problem.intervals, strategy, OPTIONS))
    assert sorted([*route.stops, *left_out]) == list("12345")
    assert {each.best.strategy for each in offered if each.best} <= {strategy}

    times = worst_scenario(problem, [route])
    rivals = (replace(route, stops=order) for order in permutations(route.stops))
    least = min(cost_on(problem, rival, times).total for rival in rivals)
    assert plan.regret.minutes == approx(cost_on(problem, route, times).total - least, abs=1e-3)
    assert measure_regret(problem, [route]).minutes == approx(plan.regret.minutes, abs=1e-3)


def on_a_line(*stops):
    """The depot and the stops lie ten minutes apart, in their order."""
    places = 10.0 * np.arange(len(stops))
    times = np.abs(places[:, None] - places)
    return problem_of(stops, times, times)


@every_strategy
def test_a_stop_that_cannot_be_reached_in_time_is_left_out_with_its_reason(strategy):
    far = Stop(id="far", window_end=15, hard_window=True)
    plan = solve(on_a_line(Stop(id="depot"), Stop(id="near"), far), strategy, OPTIONS)
    assert plan.routes == (Route(("near",), 0),) and STOPS_LEFT_OUT in plan.notes
    assert [each.stop for each in plan.unserved] == ["far"] and "closes" in plan.unserved[0].reason
    assert not plan.proven and plan.regret.proven


@every_strategy
def test_the_depots_hours_hold(strategy):
    depot = Stop(id="depot", window_start=570, window_end=650, service_min=5)
    stops = Stop(id="a", service_min=40), Stop(id="b", service_min=40)
    plan = solve(on_a_line(depot, *stops), strategy, OPTIONS)
    assert plan.routes == (Route(("a",), 575),) and len(plan.unserved) == 1


@every_strategy
def test_a_dearer_order_is_taken_where_the_cheapest_misses_a_hard_window(strategy):
    near = Stop(id="near", service_min=5, window_end=10, lateness_factor=9)
    far = Stop(id="far", window_end=24.5, hard_window=True)
    plan = solve(on_a_line(Stop(id="depot"), near, far), strategy, OPTIONS)
    assert plan.routes[0].stops == ("far", "near") and not plan.unserved
    assert ORDER_CHANGED in plan.notes and not plan.proven
    assert plan.regret.minutes == approx(9 * 20 - 0.5)


def test_with_no_stop_in_reach_there_is_no_route():
    depot = Stop(id="depot", window_start=600)
    plan = solve(on_a_line(depot, Stop(id="a", window_end=540, hard_window=True)), "mean")
    assert not plan.routes and not plan.proven and len(plan.unserved) == 1


def test_the_tour_waits_for_its_goods_and_skips_other_depots():
    stops = Stop(id="depot", service_min=5), Stop(id="other", depot=True), Stop(id="a", ready=30)
    assert solve(on_a_line(*stops), "mean").routes == (Route(("a",), 35),)
