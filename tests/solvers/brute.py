"""Seeded small cases, and their true answers from trying every order with plain loops."""

import math
from functools import cache
from itertools import combinations, pairwise, permutations

import numpy as np

from itt_core.intervals import from_table, make_problem
from itt_core.model.intervals import Intervals
from itt_core.model.stops import Stop, Stops

# Symmetric intervals or not, a slow leg slow both ways or not, windows or not.
MODES = [(s, t, w) for s in (True, False) for t in (True, False) for w in (False, True)]


def mode_name(mode):
    symmetric, two_way, windows = mode
    words = ("symmetric" if symmetric else "directed", "two-way" if two_way else "one-way")
    return "-".join(words) + ("-windows" if windows else "")


@cache
def random_problem(size, mode=(True, True, False), seed=0, spread=1.5, depot_closes=False):
    """`size` counts the depot. Legs differ so much in width that strategies disagree."""
    symmetric, two_way, windows = mode
    rng = np.random.default_rng([size, seed, *mode])
    points = rng.uniform(0, 20, (size, 2))
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    lower = apart * rng.uniform(0.5, 1.2, apart.shape)
    upper = lower + apart * spread * rng.random(apart.shape) ** 2
    if symmetric:
        lower, upper = (np.triu(each) + np.triu(each).T for each in (lower, upper))
    day = 12 * size
    stops = [Stop(id="0", window_end=day if windows and depot_closes else None)]
    for row in range(1, size):
        stops.append(_stop_with_window(row, day, rng) if windows else Stop(id=str(row)))
    return problem_of(stops, lower, upper, two_way)


def problem_of(stops, lower, upper, two_way=None):
    stops = Stops(tuple(stops))
    intervals = Intervals.given(stops.ids, lower, upper)
    return make_problem(stops, from_table(intervals), start=0, two_way=two_way)


def _stop_with_window(row, day, rng):
    opens = rng.uniform(0, 0.7 * day)
    return Stop(
        id=str(row),
        window_start=opens if rng.random() < 0.7 else None,
        window_end=opens + rng.uniform(10, 0.6 * day) if rng.random() < 0.7 else None,
        service_min=rng.uniform(0, 4),
        waiting_factor=rng.choice([1, 1, 2.5]),
        lateness_factor=rng.choice([1, 3]),
    )


def order_of(route):
    return tuple(map(int, route.stops))


@cache
def every_order(size):
    return np.array([(0, *order, 0) for order in permutations(range(1, size))])


def costs(problem, times, tours=None):
    """Equations 1 to 3 of the paper, for each tour."""
    tours = every_order(len(times)) if tours is None else tours
    opens, closes, service, waiting, lateness = _columns(problem)
    clock, total = np.full(len(tours), float(problem.start)), np.zeros(len(tours))
    for here, there in pairwise(tours.T):
        arrival = clock + times[here, there]
        start = np.maximum(arrival, opens[there])
        total += times[here, there] + waiting[there] * (start - arrival)
        total += lateness[there] * np.maximum(arrival - closes[there], 0)
        clock = start + service[there]
    return total


@cache
def _columns(problem):
    names = ("opens", "closes", "service_min", "waiting_factor", "lateness_factor")
    return [problem.stops.column(name, 0) for name in names]


def cost(problem, times, order):
    return costs(problem, times, np.array([(0, *order, 0)]))[0]


def slowed(problem, legs, two_way):
    times = problem.intervals.lower.copy()
    for origin, to in legs:
        times[origin, to] = problem.intervals.upper[origin, to]
        if two_way:
            times[to, origin] = problem.intervals.upper[to, origin]
    return times


def worst_times(problem, order):
    return slowed(problem, pairwise((0, *order, 0)), problem.slow_both_ways)


def regret(problem, order):
    times = worst_times(problem, order)
    return cost(problem, times, order) - costs(problem, times).min()


@cache
def least_regret(problem):
    """Tries every tour, but skips the full look at one that a known rival already beats badly."""
    tours, least, rivals = every_order(len(problem.stops)), math.inf, [0]
    own = costs(problem, problem.intervals.upper)
    for at in own.argsort():
        times = worst_times(problem, tours[at, 1:-1])
        if own[at] - costs(problem, times, tours[rivals]).min() < least:
            there = costs(problem, times)
            least = min(least, own[at] - there.min())
            rivals.append(there.argmin())
    return least


def budget_cost(problem, order, budget):
    """The most a tour can cost when any `budget` of its legs take their upper times."""
    lower, upper = problem.intervals.lower, problem.intervals.upper
    legs = list(pairwise((0, *order, 0)))
    chosen = combinations(legs, min(budget, len(legs)))
    delay = max(sum(upper[leg] - lower[leg] for leg in slow) for slow in chosen)
    return sum(lower[leg] for leg in legs) + delay
