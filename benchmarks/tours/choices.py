"""Where two algorithms do one job: each on the other's ground, by processor time."""

import time
from collections.abc import Callable
from functools import partial
from unittest.mock import patch

import numpy as np

from benchmarks.harness import print_table
from benchmarks.tour_instances import as_problem, read_regret, read_tsplib, run_on
from benchmarks.tours.scale import generated
from itt_core.model.arrays import Floats
from itt_core.model.problem import Problem
from itt_core.solvers.tour.cheapest import cheapest_tour, first_tour
from itt_core.solvers.tour.proof import held_karp
from itt_core.solvers.tour.proof.branching import branch_and_cut
from itt_core.solvers.tour.proof.cp_sat import solve_with_cp_sat
from itt_core.solvers.tour.proof.relaxation import Objective, relax
from itt_core.solvers.tour.regret import least_regret
from itt_core.solvers.tour.regret.pool_search import search_least_regret
from itt_core.solvers.tour.search.local_search import search_tour
from itt_core.solvers.tour.tour_run import Solution

# Counted work ends every run here. The clock is only a backstop.
SECONDS, PROOF_WORK = 600, 5
Solver = Callable[[Problem], float]


def compare() -> None:
    few, fewer = ([generated(size, False, seed) for seed in range(10)] for size in (12, 8))
    symmetric = [_fixed(read_tsplib("tsp/kroA100.tsp"))] + [
        _plane(80, seed, 0) for seed in range(4)
    ]
    directed = [_plane(80, seed, spread) for seed in range(4) for spread in (0.1, 1)]
    large = [_plane(300, 0, spread) for spread in (0, 1)]
    regret = [read_regret("plane-100")]
    held, proof, search, pool, least = _small, _proof, _search, _pool_search, _least_regret
    rows = [
        ("Tours of 12 stops proven", few, "Held and Karp", "3-opt and GLOP", held),
        ("Symmetric tours of 80 to 100 proven", symmetric, "branch and cut", "CP-SAT", proof),
        ("Directed tours of 80 proven", directed, "branch and cut", "CP-SAT", proof),
        ("Cost of tours of 300 stops", large, "3-opt", "annealing", search),
        ("Regret on plane-100", regret, "changed legs only", "whole rivals", pool),
        ("Least regrets of 8 stops proven", fewer, "enumeration", "branch and cut", least),
    ]
    print_table(
        "Two algorithms for one job, without windows. A cell has the result and the processor "
        "seconds. Annealing, whole rivals and enumeration are the only ones that take windows.",
        ("Result", "Cases", "First", "Second"),
        (
            (
                job,
                len(cases),
                *(f"{name}: {_run(partial(solver, at), cases)}" for at, name in enumerate(names)),
            )
            for job, cases, *names, solver in rows
        ),
    )


def _run(solver: Solver, cases: list[Problem]) -> str:
    began = time.process_time()
    total = sum(map(solver, cases))
    return f"{total:,.0f} in {time.process_time() - began:.2f} s"


def _fixed(times: Floats) -> Problem:
    return as_problem(times, times)


def _plane(size: int, seed: int, spread: float) -> Problem:
    """Distances in a plane, each direction slowed by its own share of up to `spread`."""
    times = generated(size, False, seed).intervals.lower
    return _fixed(times * np.random.default_rng(seed).uniform(1, 1 + spread, times.shape))


def _small(second: int, problem: Problem) -> float:
    run = run_on(problem, SECONDS)
    with patch.object(held_karp, "MOST_STOPS", 0 if second else held_karp.MOST_STOPS):
        return cheapest_tour(run, problem.intervals.upper, run.limit).proven


def _proof(second: int, problem: Problem) -> float:
    run, times = run_on(problem, SECONDS, PROOF_WORK), problem.intervals.upper
    start = Solution(first_tour(run, times), np.inf)
    objective = Objective(run, times, search_tour(run, times, start, run.limit, run.size / 2, bool))
    root, best = relax(objective, run.limit), objective.best
    if second and not best.proven:
        return solve_with_cp_sat(run, times, best, root.usable_under(best.cost), run.limit).proven
    branch_and_cut(objective, root, run.limit)
    return objective.best.proven


def _search(second: int, problem: Problem) -> float:
    run, times = run_on(problem, SECONDS, 0.5), problem.intervals.upper
    run.windows = run.timing if second else None
    start = Solution(first_tour(run, times), np.inf)
    return search_tour(run, times, start, run.limit, np.inf, bool).cost


def _pool_search(second: int, problem: Problem) -> float:
    run = run_on(problem, SECONDS, 6)
    incumbent, _ = least_regret.hmu(run, run.limit.share(0.5))
    run.windows = run.timing if second else None
    search_least_regret(incumbent, run.limit, np.inf)
    return incumbent.best.regret


def _least_regret(second: int, problem: Problem) -> float:
    with patch.object(least_regret, "ALWAYS_FITS", 0 if second else least_regret.ALWAYS_FITS):
        run = run_on(problem, SECONDS, PROOF_WORK)
        return least_regret.least_regret(run, least_regret.MOSTLY_PROOF).plan().proven
