from dataclasses import replace
from itertools import pairwise, permutations

import pytest
from pytest import approx

from itt_core import Plan, Route, Stops, assume, fit, make_problem, simulate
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


def test_the_longest_stay_is_the_largest_source_of_spread():
    stops = Stops((STOPS.depot, *(replace(STOPS[f"s{n}"], service_min=10**n) for n in (1, 2))))
    problem = make_problem(stops, assume(25, 0.1), stay_spread=0.5)
    plan = Plan(strategy="given", routes=(Route(("s1", "s2"), 480),))
    sources = sources_of_spread(simulate(problem, plan))
    first = sources.iloc[0]
    assert (first["origin"], first["stop"]) == ("", "s2")
    assert (first["deviation"], first["share"]) == approx((50, 0.99), rel=0.06)
