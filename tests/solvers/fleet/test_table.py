import numpy as np
import pytest

from itt_core.schedule.evaluate import drive
from itt_core.schedule.punctuality import on_time
from itt_core.solvers import solve
from itt_core.solvers.fleet.chain import Chain
from itt_core.solvers.fleet.day import Trip, as_routes, make_day
from itt_core.solvers.fleet.kernels.state import Pricing
from itt_core.solvers.fleet.table import tabulate
from tests.solvers.fleet.cases import effort, windowed_day


def table_of(problem, budget):
    day = make_day(problem, problem.intervals.mean)
    return day, tabulate(problem.traffic, day, 720, budget, seed=0, tick=lambda: None)


@pytest.mark.parametrize("rush", [0.0, 0.6])
def test_a_plan_fares_on_the_table_as_it_does_in_traffic(rush):
    problem = windowed_day(30, 4, rush=rush)
    day, table = table_of(problem, budget=1e6)
    trips = [
        Trip(van, tuple(map(problem.stops.index, route.stops)), route.departure)
        for van, route in enumerate(solve(problem, "mean", effort()).routes)
    ]
    found = Chain(day, table, Pricing(10.0, 1.0), trips, 0).current()
    days = problem.traffic.draw(5_000, seed=1)
    driven = [drive(problem, route, days) for route in as_routes(problem, day, found.trips)]
    late = sum((1 - on_time(problem, each)).mean(axis=1).sum() for each in driven)
    assert found.money == pytest.approx(sum(each.money.mean() for each in driven), rel=0.01)
    assert found.late == pytest.approx(late, rel=0.25)


def test_legs_beyond_the_budget_borrow_a_row_and_keep_their_own_mean():
    day, table = table_of(windowed_day(40, 4), budget=2e4)
    assert len(table.days) < day.times.size / 5
    ratio = (table.scale * table.days.mean(axis=1)[table.legs])[day.times > 0]
    ratio /= day.times[day.times > 0]
    assert np.abs(ratio - 1).max() < 0.2
    assert ratio.mean() == pytest.approx(1, abs=0.03)
