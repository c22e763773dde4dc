from itertools import permutations

import numpy as np
import pytest
from pytest import approx

from itt_core.model.options import SolveOptions
from itt_core.solvers import solve
from tests.solvers import brute
from tests.solvers.brute import order_of, random_problem

either_way = pytest.mark.parametrize("symmetric", [True, False])


def pessimist(problem, **settings):
    return solve(problem, "pessimism", SolveOptions(**settings))


@either_way
def test_more_pessimism_trades_the_good_day_for_the_bad_one(symmetric):
    problem = random_problem(12, (symmetric, symmetric, False))
    orders = [order_of(pessimist(problem, pessimism=p).routes[0]) for p in np.linspace(0, 1, 11)]
    lower, upper = (
        np.array([brute.cost(problem, times, order) for order in orders])
        for times in (problem.intervals.lower, problem.intervals.upper)
    )
    assert len(set(orders)) > 1
    assert (np.diff(upper) <= 1e-9).all()
    assert (np.diff(upper - lower) <= 1e-9).all()
    assert (np.diff(lower) >= -1e-9).all()
    assert orders[5] == order_of(solve(problem, "mean").routes[0])
    assert orders[10] == order_of(solve(problem, "worst-case").routes[0])


@either_way
@pytest.mark.parametrize("budget", [0, 1, 2, 3, 6, 7, 50])
def test_the_budget_form_equals_brute_force(symmetric, budget):
    for seed in range(3):
        problem = random_problem(7, (symmetric, symmetric, False), seed, spread=4)
        least = min(brute.budget_cost(problem, each, budget) for each in permutations(range(1, 7)))
        plan = pessimist(problem, budget=budget)
        assert plan.proven
        assert brute.budget_cost(problem, order_of(plan.routes[0]), budget) == approx(least)


def test_the_budget_form_claims_no_proof_with_windows():
    plan = pessimist(random_problem(7, (True, True, True)), budget=2)
    assert not plan.proven and "Other legs going wrong" in plan.notes[0]
