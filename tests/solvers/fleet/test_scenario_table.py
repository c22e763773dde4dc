from dataclasses import replace

import numpy as np
import pytest

from itt_core.schedule.evaluate import drive
from itt_core.schedule.punctuality import on_time
from itt_core.solvers import solve
from itt_core.solvers.fleet.chain import Chain
from itt_core.solvers.fleet.instance import as_itineraries, as_routes, make_instance
from itt_core.solvers.fleet.kernels.state import Prices
from itt_core.solvers.fleet.scenario_table import tabulate
from tests.solvers.fleet.cases import effort, windowed_day


@pytest.mark.parametrize(("rush", "stay_spread"), [(0.0, 0.0), (0.6, 0.0), (0.0, 0.8)])
def test_a_plan_fares_on_the_table_as_it_does_in_traffic(rush, stay_spread):
    problem = windowed_day(30, 4, rush=rush)
    problem = replace(problem, traffic=replace(problem.traffic, stay_spread=stay_spread))
    instance = make_instance(problem, problem.intervals.mean)
    table = tabulate(problem, 720, 1e6, seed=0, tick=lambda: None)
    given = as_itineraries(problem, instance, solve(problem, "mean", effort()).routes)
    found = Chain(instance, table, Prices(10.0, 1.0), 0).complete(given)
    days = problem.traffic.draw(5_000, seed=1)
    driven = [drive(problem, r, days) for r in as_routes(problem, instance, found.itineraries)]
    late = sum((1 - on_time(problem, each)).mean(axis=1).sum() for each in driven)
    assert found.money == pytest.approx(sum(each.money.mean() for each in driven), rel=0.01)
    assert found.late == pytest.approx(late, rel=0.25)


def test_legs_beyond_the_budget_borrow_a_row_and_keep_their_own_mean():
    problem = windowed_day(40, 4)
    table, mean = tabulate(problem, 720, 2e4, seed=0, tick=lambda: None), problem.intervals.mean
    assert len(table.drives) < mean.size / 5
    ratio = table.drives.mean(axis=1)[table.legs[:-1, :-1]][mean > 0]
    assert np.abs(ratio - 1).max() < 0.2
    assert ratio.mean() == pytest.approx(1, abs=0.03)
