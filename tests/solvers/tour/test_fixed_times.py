"""Strategies on one time per leg, HMU, and the regret of a given route, against brute force."""

import numpy as np
import pytest
from pytest import approx

from itt_core.model.options import SolveOptions
from itt_core.model.plan import Route
from itt_core.solvers import measure_regret, solve, worst_scenario
from tests.solvers import brute
from tests.solvers.brute import MODES, mode_name, order_of, random_problem

every_mode = pytest.mark.parametrize("mode", MODES, ids=mode_name)


@every_mode
@pytest.mark.parametrize("strategy", ["mean", "worst-case", "pessimism", "buffer"])
def test_tour_and_regret_equal_brute_force(mode, strategy):
    for size in range(2, 9):
        problem = random_problem(size, mode)
        lower, upper = problem.intervals.lower, problem.intervals.upper
        times = {
            "mean": (lower + upper) / 2,
            "worst-case": upper,
            "pessimism": lower + 0.3 * (upper - lower),
            "buffer": 1.5 * (lower + upper) / 2,
        }[strategy]
        plan = solve(problem, strategy, SolveOptions(pessimism=0.3, buffer=1.5))
        order = order_of(plan.routes[0])
        assert brute.cost(problem, times, order) == approx(brute.costs(problem, times).min())
        assert plan.regret.minutes == approx(brute.regret(problem, order), abs=1e-6)
        assert plan.proven and plan.regret.proven and not plan.notes


@every_mode
def test_hmu_keeps_the_tour_with_less_regret(mode):
    for seed in range(6):
        problem = random_problem(7, mode, seed)
        both = [solve(problem, name).regret.minutes for name in ("mean", "worst-case")]
        plan = solve(problem, "hmu")
        assert plan.proven
        assert plan.regret.minutes == approx(min(both), abs=1e-3)
        assert plan.regret.minutes == approx(brute.regret(problem, order_of(plan.routes[0])))
        if problem.stops.has_windows:
            assert not plan.regret.lower_bound
        else:
            assert plan.regret.lower_bound <= brute.least_regret(problem) + 1e-6


@every_mode
def test_any_route_gets_its_true_regret_and_rival(mode):
    problem, rng = random_problem(8, mode), np.random.default_rng(0)
    for _ in range(5):
        order = tuple(rng.permutation(7) + 1)
        route = Route(tuple(map(str, order)), problem.start)
        found, times = measure_regret(problem, [route]), brute.worst_times(problem, order)
        assert np.array_equal(worst_scenario(problem, [route]), times)
        assert found.proven and found.minutes == approx(brute.regret(problem, order))
        rival = brute.cost(problem, times, order_of(found.rival[0]))
        assert brute.cost(problem, times, order) - rival == approx(found.minutes)
