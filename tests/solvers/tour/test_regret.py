"""`regret` and `exact` against brute force, each other and published optima."""

import csv
from functools import cache

import numpy as np
import pytest
from pytest import approx

from itt_core.model.options import SolveOptions
from itt_core.model.stops import Stop
from itt_core.solvers import solve
from itt_core.solvers.tour import strategies
from itt_core.solvers.tour.regret import least_regret, pool_search
from tests.solvers import brute
from tests.solvers.brute import MODES, mode_name, order_of, random_problem

pytestmark = pytest.mark.usefixtures("tour_kernels")
every_mode = pytest.mark.parametrize("mode", MODES, ids=mode_name)
both = pytest.mark.parametrize("strategy", ["regret", "exact"])
PLAIN_MODES = [mode for mode in MODES if not mode[2]]


def with_work(work, seed=0):
    return SolveOptions(seconds=100, work=work, seed=seed)


@cache
def beyond_hmu(size, mode, count):
    """Cases in which HMU misses the least regret, so that only a real search passes."""
    cases = (random_problem(size, mode, seed) for seed in range(200))
    hard = (
        case
        for case in cases
        if solve(case, "hmu").regret.minutes > solve(case, "exact").regret.minutes + 0.01
    )
    return [next(hard) for _ in range(count)]


@every_mode
@both
def test_small_cases_equal_brute_force(mode, strategy):
    cases = [random_problem(size, mode) for size in range(2, 9)] + beyond_hmu(7, mode, 2)
    for problem in cases:
        plan, least = solve(problem, strategy), brute.least_regret(problem)
        assert plan.proven and not plan.notes
        assert brute.regret(problem, order_of(plan.routes[0])) == approx(least, abs=1e-3)
        assert plan.regret.minutes == approx(least, abs=1e-3)
        assert plan.regret.lower_bound == plan.regret.minutes


@every_mode
def test_the_compiled_search_equals_brute_force(mode, monkeypatch):
    cases = beyond_hmu(7, mode, 2)
    monkeypatch.setattr(least_regret, "ALWAYS_FITS", 0)
    monkeypatch.setattr(strategies, "MOSTLY_SEARCH", least_regret.WorkSplit(10, 0, 0))
    for problem in cases:
        found, least = solve(problem, "regret", with_work(1)).regret, brute.least_regret(problem)
        assert found.proven and found.minutes == approx(least, abs=1e-3)
        assert (found.lower_bound or 0) <= least + 1e-6


@pytest.mark.parametrize("mode", PLAIN_MODES, ids=mode_name)
def test_branch_and_cut_alone_equals_the_listing(mode, monkeypatch):
    cases = beyond_hmu(9, mode, 3)
    least = [solve(problem, "exact").regret.minutes for problem in cases]
    monkeypatch.setattr(least_regret, "ALWAYS_FITS", 0)
    monkeypatch.setattr(pool_search, "search_least_regret", lambda *_: None)
    plans = [solve(problem, "exact", with_work(20)) for problem in cases]
    assert all(plan.proven for plan in plans)
    assert [plan.regret.minutes for plan in plans] == approx(least, abs=1e-3)


@pytest.mark.parametrize("mode", PLAIN_MODES, ids=mode_name)
def test_bound_and_regret_enclose_the_optimum_however_little_work_is_allowed(mode):
    problem = random_problem(13, mode)
    optimum, hmu = solve(problem, "exact", with_work(50)), solve(problem, "hmu")
    assert optimum.proven
    for strategy, work in (("regret", 0.001), ("regret", 0.05), ("exact", 0.02), ("exact", 0.1)):
        found = solve(problem, strategy, with_work(work)).regret
        assert found.lower_bound <= optimum.regret.minutes + 1e-6
        assert optimum.regret.minutes - 1e-3 <= found.minutes <= hmu.regret.minutes
    assert found.lower_bound > optimum.regret.minutes / 2


@every_mode
@pytest.mark.parametrize("strategy", ["hmu", "regret", "exact"])
def test_zero_width_intervals_give_zero_regret(mode, strategy):
    for size in (6, 12) if mode[2] else (6, 18):
        plan = solve(random_problem(size, mode, spread=0), strategy, with_work(5))
        assert plan.proven and plan.regret.minutes == approx(0, abs=1e-6)


def test_exact_with_windows_proves_its_stated_size_and_names_it_beyond():
    mode = (True, True, True)
    assert solve(random_problem(10, mode), "exact", with_work(20)).proven
    plan = solve(random_problem(24, mode), "exact", with_work(0.3))
    assert not plan.proven and plan.regret.lower_bound is None
    assert "up to 10 stops" in plan.notes[0]


def test_a_rival_without_proof_makes_the_regret_an_estimate():
    plan = solve(random_problem(60, (False, False, True)), "regret", with_work(0.2))
    assert not plan.regret.proven and not plan.proven


@pytest.mark.parametrize("name", ["xiao-20-8", "xiao-20-19"])
def test_exact_proves_published_optima_that_hmu_misses(shared_data, name):
    with (shared_data / "regret" / "best_known.csv").open() as file:
        known = next(row for row in csv.DictReader(file) if row["name"] == name)
    lower, upper = np.zeros((2, 20, 20))
    with (shared_data / "regret" / f"{name}.csv").open() as file:
        for leg in csv.DictReader(file):
            pair = [int(leg["origin"]), int(leg["destination"])]
            lower[pair, pair[::-1]], upper[pair, pair[::-1]] = leg["lower"], leg["upper"]
    problem = brute.problem_of((Stop(id=str(row)) for row in range(20)), lower, upper)
    plan = solve(problem, "exact", with_work(20))
    assert plan.proven and plan.regret.minutes == float(known["best"]) < float(known["hmu"])
