"""Each tour solver against one that shares no code with it."""

import numpy as np
import pytest
from pytest import approx

from itt_core.model.options import SolveOptions
from itt_core.schedule.evaluate import cost_on
from itt_core.solvers.limit import Limit
from itt_core.solvers.task import Solved, Task
from itt_core.solvers.tours import subsets
from itt_core.solvers.tours.best import best_tour
from itt_core.solvers.tours.branching import branch_and_cut
from itt_core.solvers.tours.circuit import prove_tour
from itt_core.solvers.tours.guided import guided_tour
from itt_core.solvers.tours.labels import Grower
from itt_core.solvers.tours.relaxation import Goal, relax
from itt_core.solvers.tours.search import search_tour
from tests.solvers import brute
from tests.solvers.brute import random_problem

pytestmark = [
    pytest.mark.usefixtures("tour_kernels"),
    pytest.mark.parametrize("symmetric", [True, False]),
]


def prepare(size, symmetric, windows=False, seed=0):
    """A task, its upper times, and the tour that takes the stops in list order."""
    problem = random_problem(size, (symmetric, symmetric, windows), seed)
    options = SolveOptions(seconds=100)
    task, times = Task(problem, "", options, Limit.of(options)), problem.intervals.upper
    tour = np.append(np.arange(size), 0)
    return task, times, Solved(tour, task.cost(tour, times))


def test_cp_sat_equals_the_recursion_over_sets(symmetric):
    for seed in range(3):
        task, times, start = prepare(13, symmetric, seed=seed)
        solved = prove_tour(task, times, start, np.ones(times.shape, bool), task.limit)
        assert solved.proven
        assert solved.cost == approx(task.cost(subsets.shortest_tour(times), times), abs=1e-3)


def test_search_and_relaxation_lose_nothing_against_cp_sat_on_all_legs(symmetric):
    for seed in range(3):
        task, times, start = prepare(25, symmetric, seed=seed)
        plain = prove_tour(task, times, start, np.ones(times.shape, bool), task.limit)
        solved = best_tour(task, times, task.limit)
        assert solved.proven and solved.cost == approx(plain.cost, abs=1e-3)


def test_the_relaxation_bounds_every_tour_that_drives_a_leg(symmetric):
    for seed in range(5):
        task, times, start = prepare(9, symmetric, seed=seed)
        relaxed, tours = relax(Goal(task, times, start), task.limit), brute.every_order(9)
        floors = relaxed.bound + relaxed.extra[tours[:, :-1], tours[:, 1:]].max(axis=1)
        costs = brute.costs(task.problem, times)
        assert (floors <= costs + 1e-6).all()
        assert 0.9 * costs.min() < relaxed.bound <= costs.min() + 1e-6


def test_branch_and_cut_finds_and_proves_the_optimum_from_a_poor_tour(symmetric):
    for seed in range(8):
        task, times, start = prepare(14, symmetric, seed=seed)
        goal = Goal(task, times, start)
        branch_and_cut(goal, relax(goal, task.limit), task.limit)
        assert goal.known.proven
        assert goal.known.cost == approx(task.cost(subsets.shortest_tour(times), times), abs=1e-3)


def test_labels_equal_brute_force_with_windows(symmetric):
    for seed in range(12):
        task, times, start = prepare(9, symmetric, True, seed)
        solved = Grower(times, task.windows).best(start, task.limit)
        assert solved.proven and solved.cost == approx(brute.costs(task.problem, times).min())


def test_labels_need_no_table_of_shortest_ways(symmetric, monkeypatch):
    monkeypatch.setattr(subsets, "MOST_STOPS", 0)
    test_labels_equal_brute_force_with_windows(symmetric)


@pytest.mark.parametrize("windows", [False, True])
def test_the_compiled_search_finds_the_optimum_and_costs_it_like_the_schedule(symmetric, windows):
    for seed in range(4):
        task, times, start = prepare(13, symmetric, windows, seed)
        found = search_tour(task, times, start, task.limit, 100, lambda tour, cost: None)
        assert sorted(found.tour[:-1]) == list(range(13))
        assert found.cost == approx(cost_on(task.problem, task.route(found.tour), times).total)
        assert found.cost == approx(best_tour(task, times, task.limit).cost)


@pytest.mark.parametrize("windows", [False, True])
def test_the_routing_solver_comes_close_without_compiled_code(symmetric, windows):
    task, times, start = prepare(12, symmetric, windows)
    found = task.cost(guided_tour(task, times, start.tour, task.limit), times)
    assert found <= 1.1 * best_tour(task, times, task.limit).cost < start.cost
