"""Each tour solver against one that shares no code with it."""

import numpy as np
import pytest
from pytest import approx

from itt_core.model.options import SolveOptions
from itt_core.schedule.evaluate import cost_on
from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.cheapest import cheapest_tour
from itt_core.solvers.tour.proof import held_karp
from itt_core.solvers.tour.proof.branching import branch_and_cut
from itt_core.solvers.tour.proof.cp_sat import solve_with_cp_sat
from itt_core.solvers.tour.proof.labelling import Labelling
from itt_core.solvers.tour.proof.relaxation import Objective, relax
from itt_core.solvers.tour.search.local_search import search_tour
from itt_core.solvers.tour.tour_run import Solution, TourRun
from tests.solvers import brute
from tests.solvers.brute import random_problem

pytestmark = [
    pytest.mark.usefixtures("tour_kernels"),
    pytest.mark.parametrize("symmetric", [True, False]),
]


def prepare(size, symmetric, windows=False, seed=0):
    """A run, its upper times, and the tour that takes the stops in list order."""
    problem = random_problem(size, (symmetric, symmetric, windows), seed, depot_closes=True)
    options = SolveOptions(seconds=100)
    run = TourRun(problem, "", options, Limit.of(options), ids=problem.stops.ids, departure=0.0)
    times = problem.intervals.upper
    tour = np.append(np.arange(size), 0)
    return run, times, Solution(tour, run.cost(tour, times))


def test_cp_sat_equals_the_recursion_over_sets(symmetric):
    for seed in range(3):
        run, times, start = prepare(13, symmetric, seed=seed)
        solved = solve_with_cp_sat(run, times, start, np.ones(times.shape, bool), run.limit)
        assert solved.proven
        assert solved.cost == approx(run.cost(held_karp.shortest_tour(times), times), abs=1e-3)


def test_search_and_relaxation_lose_nothing_against_cp_sat_on_all_legs(symmetric):
    for seed in range(3):
        run, times, start = prepare(25, symmetric, seed=seed)
        plain = solve_with_cp_sat(run, times, start, np.ones(times.shape, bool), run.limit)
        solved = cheapest_tour(run, times, run.limit)
        assert solved.proven and solved.cost == approx(plain.cost, abs=1e-3)


def test_the_relaxation_bounds_every_tour_that_drives_a_leg(symmetric):
    for seed in range(5):
        run, times, start = prepare(9, symmetric, seed=seed)
        relaxed, tours = relax(Objective(run, times, start), run.limit), brute.every_order(9)
        floors = relaxed.bound + relaxed.reduced_costs[tours[:, :-1], tours[:, 1:]].max(axis=1)
        costs = brute.costs(run.problem, times)
        assert (floors <= costs + 1e-6).all()
        assert 0.9 * costs.min() < relaxed.bound <= costs.min() + 1e-6


def test_branch_and_cut_finds_and_proves_the_optimum_from_a_poor_tour(symmetric):
    for seed in range(8):
        run, times, start = prepare(14, symmetric, seed=seed)
        objective = Objective(run, times, start)
        branch_and_cut(objective, relax(objective, run.limit), run.limit)
        assert objective.best.proven
        assert objective.best.cost == approx(
            run.cost(held_karp.shortest_tour(times), times), abs=1e-3
        )


def test_labels_equal_brute_force_with_windows(symmetric):
    for seed in range(12):
        run, times, start = prepare(9, symmetric, True, seed)
        solved = Labelling(times, run.windows).improve(start, run.limit)
        assert solved.proven and solved.cost == approx(brute.costs(run.problem, times).min())


def test_labels_need_no_table_of_shortest_ways(symmetric, monkeypatch):
    monkeypatch.setattr(held_karp, "MOST_STOPS", 0)
    test_labels_equal_brute_force_with_windows(symmetric)


@pytest.mark.parametrize("windows", [False, True])
def test_the_compiled_search_finds_the_optimum_and_costs_it_like_the_schedule(symmetric, windows):
    for seed in range(4):
        run, times, start = prepare(13, symmetric, windows, seed)
        found = search_tour(run, times, start, run.limit, 100, lambda best: None)
        assert sorted(found.tour[:-1]) == list(range(13))
        assert found.cost == approx(cost_on(run.problem, run.route(found.tour), times).total)
        assert found.cost == approx(cheapest_tour(run, times, run.limit).cost)
