from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
from pytest import approx

from itt_core import Plan, Route, Stops, assume, fit, make_problem, simulate
from itt_core.evaluation.progress import Seen, given_progress
from itt_core.evaluation.savings import compare_with_driven
from itt_core.evaluation.uncertainty import sources_of_spread
from tests.intervals.rounds import STOPS, Rounds
from tests.intervals.town import drives_of


@pytest.fixture(scope="module")
def times():
    return fit(Rounds(pace_spread=0.2).log())


def trip(*stop_ids):
    rows = ((*leg, f"2026-04-07 {8 + at:02d}:00", 50) for at, leg in enumerate(pairwise(stop_ids)))
    return drives_of(*rows, stops=STOPS)


def test_the_saving_is_that_of_the_best_order_between_the_trips_own_ends(times):
    stop_ids = ("s0", "s3", "s9", "s4", "s12", "s7", "s2")
    metres = STOPS.distances_m()

    def length(order):
        return sum(metres[STOPS.index(a), STOPS.index(b)] for a, b in pairwise(order))

    orders = [("s0", *middle, "s2") for middle in permutations(stop_ids[1:-1])]
    best, worst = min(orders, key=length), max(orders, key=length)
    (day,) = compare_with_driven(times, trip(*worst), STOPS).days.itertuples()
    assert day.stops == 5
    assert day.planned_km / day.driven_km == approx(length(best) / length(worst), rel=0.05)
    saved = 3 * (length(worst) - length(best)) / 1000
    assert day.driven_min - day.planned_min == approx(saved, rel=0.15)
    assert compare_with_driven(times, trip(*best), STOPS).share.value == approx(0, abs=0.01)


def slowness(problem, factor, count):
    """How much longer drives and stays are expected to take after `count` such visits."""
    seen, clock = [], 480.0
    for row in range(1, count + 1):
        clock += factor * problem.intervals.mean[row - 1, row]
        stay = factor * problem.stops.items[row].service_min
        seen.append(Seen(STOPS.ids[row], clock, clock + stay))
        clock += stay
    after, before = (
        each.draw(2000, 0) for each in (given_progress(problem, seen), problem.traffic)
    )
    noon = np.array([720.0])
    drives = after.minutes(15, 16, noon).mean() / before.minutes(15, 16, noon).mean()
    return drives, after.stay_factor(16, noon).mean() / before.stay_factor(16, noon).mean()


def test_a_route_that_has_run_slow_is_expected_to_stay_slow(times):
    problem = make_problem(STOPS, times)
    assert slowness(problem, 1.3, 0) == (1, 1)
    assert slowness(problem, 1.3, 12) == approx((1.3, 1.3), abs=0.1)
    assert 1 < slowness(problem, 1.3, 2)[0] < slowness(problem, 1.3, 12)[0]


def test_without_a_log_a_slow_start_still_counts():
    stops = Stops(tuple(replace(stop, service_min=5) for stop in STOPS))
    drives, stays = slowness(make_problem(stops, assume(20, 0.3)), 1.5, 10)
    assert 1.1 < drives < 1.5
    assert stays == 1


def test_the_longest_stay_is_the_largest_source_of_spread():
    stops = Stops((STOPS.depot, *(replace(STOPS[f"s{n}"], service_min=10**n) for n in (1, 2))))
    problem = make_problem(stops, assume(25, 0.1), stay_spread=0.5)
    plan = Plan(strategy="given", routes=(Route(("s1", "s2"), 480),))
    sources = sources_of_spread(simulate(problem, plan))
    first = sources.iloc[0]
    assert (first["origin"], first["stop"]) == ("", "s2")
    assert (first["deviation"], first["share"]) == approx((50, 0.99), rel=0.06)
