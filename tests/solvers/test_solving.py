"""What `solve` and `measure_regret` promise whatever the strategy."""

import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from itt_core.model.errors import InputError
from itt_core.model.options import SolveOptions
from itt_core.model.plan import Route
from itt_core.model.stops import Stop
from itt_core.solvers import measure_regret, solve
from itt_core.solvers.limit import CUT_SHORT
from itt_core.solvers.tour import TOUR_STRATEGIES
from tests.solvers.brute import order_of, problem_of, random_problem

pytestmark = pytest.mark.usefixtures("tour_kernels")
every_strategy = pytest.mark.parametrize("strategy", TOUR_STRATEGIES)


def serves_all(plan, size):
    return sorted(order_of(plan.routes[0])) == list(range(1, size))


@every_strategy
@pytest.mark.parametrize("size", [1, 2, 3])
@pytest.mark.parametrize("windows", [False, True])
def test_the_smallest_lists_give_the_obvious_plan(strategy, size, windows):
    plan = solve(random_problem(size, (True, True, windows)), strategy)
    assert plan.proven and serves_all(plan, size)


@every_strategy
@pytest.mark.parametrize("upper", [0.0, 5.0])
def test_stops_that_are_all_alike_are_planned(strategy, upper):
    stops = (Stop(id=str(row)) for row in range(17))
    problem = problem_of(stops, np.zeros((17, 17)), upper * (1 - np.eye(17)))
    plan = solve(problem, strategy, SolveOptions(seconds=100, work=0.3))
    assert serves_all(plan, 17) and plan.regret.minutes == 17 * upper


@pytest.mark.parametrize("strategy", ["hmu", "regret", "exact"])
@pytest.mark.parametrize("mode", [(True, True, False), (False, False, True)])
def test_the_same_seed_and_work_give_the_same_plan(strategy, mode):
    problem = random_problem(40, mode)
    first, second = (solve(problem, strategy, SolveOptions(seconds=s, work=0.3)) for s in (60, 99))
    assert first == second


@every_strategy
@pytest.mark.parametrize("windows", [False, True])
def test_with_no_time_there_is_still_a_plan_and_it_says_so(strategy, windows):
    problem = random_problem(80, (True, True, windows))
    plan = solve(problem, strategy, SolveOptions(seconds=1e-6, work=1e6))
    assert serves_all(plan, 80)
    assert not plan.proven and not plan.regret.proven and CUT_SHORT in plan.notes


def test_progress_offers_whole_plans_whose_regret_only_falls(monkeypatch):
    monkeypatch.setattr("itt_core.solvers.run.REPORT_EVERY_S", 1e-3)
    seen = []
    plan = solve(
        random_problem(30, seed=1), "regret", SolveOptions(seconds=100, work=0.6), seen.append
    )
    assert all(serves_all(each.best, 30) and 0 <= each.fraction <= 1 for each in seen)
    regrets = [each.best.regret.minutes for each in seen if each.best.regret]
    assert regrets == sorted(regrets, reverse=True)
    assert regrets[0] > regrets[-1] >= plan.regret.minutes


def test_a_listener_can_cancel_and_keep_the_best_plan():
    seen = []

    def cancel_once_regret_is_known(progress):
        seen.append(progress.best)
        if progress.best.regret:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(random_problem(40), "exact", SolveOptions(seconds=100), cancel_once_regret_is_known)
    assert serves_all(seen[-1], 40)


def test_small_tours_import_no_solver_or_compiler(pytestconfig):
    code = """
import sys
from itt_core.solvers import solve
from tests.solvers.brute import random_problem
for windows in (False, True):
    assert solve(random_problem(15, (True, True, windows)), "hmu").proven
    assert solve(random_problem(8, (True, True, windows)), "exact").proven
assert not {"numba", "ortools", "pyvrp"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], cwd=pytestconfig.rootpath, check=True)


def test_waiting_for_the_compiler_changes_neither_the_plan_nor_the_time_allowed(monkeypatch):
    problem, options, clock = random_problem(30), SolveOptions(seconds=50, work=0.2), [0.0]
    warm = solve(problem, "regret", options)

    def slow_compiler(loader, on_progress):
        clock[0] += 60
        return 60

    monkeypatch.setattr("itt_core.solvers.limit.time", SimpleNamespace(monotonic=lambda: clock[0]))
    monkeypatch.setattr("itt_core.solvers.run.ensure_compiled", slow_compiler)
    assert solve(problem, "regret", options) == warm and clock == [60]


@every_strategy
@pytest.mark.parametrize("work", [1e-4, 0.05])
@pytest.mark.parametrize("windows", [False, True])
def test_results_hold_plain_python_values_proven_or_not(strategy, work, windows):
    options = SolveOptions(seconds=100, work=work, budget=2)
    plan = solve(random_problem(17, (True, True, windows)), strategy, options)
    assert type(plan.proven) is type(plan.regret.proven) is bool
    assert type(plan.regret.minutes) is type(plan.routes[0].departure) is float
    assert type(plan.regret.lower_bound) in (float, type(None))


def test_an_unknown_strategy_is_refused_with_the_choices():
    with pytest.raises(InputError, match=r"fastest is unknown\. Choose one of: mean, "):
        solve(random_problem(4), "fastest")


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        (["12"], "Stop 3 is not on the route"),
        (["1223"], "Stop 2 is on the route 2 times"),
        (["0123"], "lists the depot"),
        (["1239"], "Stop 9 is not on the stop list"),
        (["12", "3"], "2 routes and no fleet"),
    ],
)
def test_a_faulty_route_is_refused_with_its_fault(routes, message):
    with pytest.raises(InputError, match=message):
        measure_regret(random_problem(4), [Route(tuple(stops), 0) for stops in routes])
