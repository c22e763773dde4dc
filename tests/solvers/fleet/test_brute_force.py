"""Small random days with every rule, against trying every plan."""

from itertools import combinations, permutations, product

import pytest

from itt_core import Route, solve
from itt_core.schedule.evaluate import on_mean_times
from itt_core.schedule.objective import unserved_priorities
from itt_core.schedule.retiming import retimed
from itt_core.schedule.violations import violations
from tests.solvers.fleet.cases import audit, effort, rich_day, served


def lateness_and_money(problem, routes):
    driven = [on_mean_times(problem, route) for route in routes]
    return sum(each.lateness.sum() for each in driven), sum(each.money[0] for each in driven)


def best_route(problem, vehicle, orders):
    """Over every order of stops, with a reload at either depot or none between any two."""
    between = [(), ("depot",), ("yard",)] if vehicle.reload else [()]
    found = [] if orders else [(0.0, 0.0)]
    for order in permutations(orders) if orders else ():
        for reloads in product(between, repeat=len(order) - 1):
            stops = sum(((*r, stop) for r, stop in zip(((), *reloads), order, strict=True)), ())
            route = retimed(problem, Route(stops, 0, vehicle.name))
            if not violations(problem, [route]):
                found.append(lateness_and_money(problem, [route]))
    return min(found, default=None)


@pytest.mark.parametrize("seed", range(16))
def test_a_small_plan_is_as_good_as_the_best_of_all(seed):
    problem = rich_day(3 + (seed % 4 == 0), seed)
    ids = [stop.id for stop in problem.stops.customers]
    subsets = [some for size in range(len(ids) + 1) for some in combinations(ids, size)]
    van, truck = (
        {s: best_route(problem, kind, s) for s in subsets} for kind in problem.fleet.types
    )
    left_out, lateness, money = min(
        (unserved_priorities(problem, a + b), van[a][0] + truck[b][0], van[a][1] + truck[b][1])
        for a, b in product(subsets, repeat=2)
        if van[a] and truck[b] and not set(a) & set(b)
    )
    plan = solve(problem, "mean", effort())
    audit(problem, plan, problem.intervals.mean)
    assert unserved_priorities(problem, served(plan)) == left_out
    assert lateness_and_money(problem, plan.routes) == pytest.approx((lateness, money), abs=1e-3)


@pytest.mark.parametrize("strategy", ["mean", "service-level"])
@pytest.mark.parametrize("seed", range(8))
def test_no_vehicle_stands_idle_beside_a_stop_that_it_could_serve(strategy, seed):
    problem = rich_day(30, seed)
    plan = solve(problem, strategy, effort(0.002))
    for kind in problem.fleet.types:
        if sum(route.vehicle == kind.name for route in plan.routes) < kind.count:
            alone = (retimed(problem, Route((left.stop,), 0, kind.name)) for left in plan.unserved)
            assert all(violations(problem, [route]) for route in alone)
