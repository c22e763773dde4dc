"""The compiled search's costs against the schedule evaluator's."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.scenarios import FixedTimes
from itt_core.schedule.evaluate import drive
from itt_core.solvers.fleet.chain import Chain
from itt_core.solvers.fleet.day import Trip, as_routes, make_day
from itt_core.solvers.fleet.kernels.cost import FADE_MIN
from itt_core.solvers.fleet.kernels.state import Pricing
from itt_core.solvers.fleet.table import NO_SCENARIOS, Table
from tests.solvers.fleet.cases import awkward_day, breaks_a_rule, windowed_day

PRICING = Pricing(2.0, 2.0)


@dataclass(frozen=True, eq=False)
class Listed:
    """Scenarios written out as origin x destination x day."""

    times: np.ndarray

    @property
    def count(self):
        return self.times.shape[2]

    def minutes(self, origin, destination, departure):
        return self.times[origin, destination]

    def table(self):
        size = len(self.times)
        legs = np.arange(size**2, dtype=np.int32).reshape(size, size)
        days = self.times.reshape(size**2, -1).astype(np.float32)
        return Table(legs, np.ones_like(legs, np.float32), days, np.ones_like(days), 0.0)


def random_trips(day, rng):
    """Up to five stops a van, with no regard for any rule."""
    rows = rng.permutation(np.arange(1, len(day.stops))).tolist()
    return [
        Trip(van, tuple(rows[5 * van :][: rng.integers(1, 6)]), start)
        for van, start in enumerate(day.vans["start"].tolist())
        if rows[5 * van :]
    ]


def random_and_searched_plans(day, table, seed):
    """Costed random plans, and plans whose costs were kept up to date through many moves."""
    rng = np.random.default_rng(seed)
    for _ in range(10):
        chain = Chain(day, table, PRICING, random_trips(day, rng), seed)
        yield chain.current()
    for _ in range(3):
        yield chain.advance(temperature=5.0, steps=100_000)


@pytest.mark.parametrize("seed", range(10))
def test_on_fixed_times_the_compiled_cost_equals_the_evaluators(seed):
    problem = awkward_day(24, seed)
    day, factors = (
        make_day(problem, problem.intervals.mean),
        problem.stops.column("lateness_factor"),
    )
    for found in random_and_searched_plans(day, NO_SCENARIOS, seed):
        routes = as_routes(problem, day, found.trips)
        driven = [drive(problem, route, FixedTimes(day.times)) for route in routes]
        lateness = sum(factors[each.rows] @ each.lateness[:, 0] for each in driven)
        assert found.money == pytest.approx(sum(each.money[0] for each in driven))
        assert found.overdue == pytest.approx(lateness, abs=1e-6)
        assert not any(breaks_a_rule(problem, route, day.times) for route in routes)
    assert len(routes) > 1


@pytest.mark.parametrize("seed", range(10))
def test_over_scenarios_the_compiled_cost_equals_the_evaluators(seed):
    problem = awkward_day(24, seed)
    day, closes = make_day(problem, problem.intervals.mean), problem.stops.column("closes")
    factors = problem.stops.column("lateness_factor")
    luck = np.random.default_rng(seed).lognormal(0, 0.5, (*day.times.shape, 37))
    scenarios = Listed(day.times[..., None] * luck)
    for found in random_and_searched_plans(day, scenarios.table(), seed):
        driven = [drive(problem, each, scenarios) for each in as_routes(problem, day, found.trips)]
        overruns = (each.arrival[:-1] - closes[each.rows[:-1], None] for each in driven)
        late = sum(np.clip(over / FADE_MIN + 0.5, 0, 1).mean(axis=1).sum() for over in overruns)
        overdue = sum(
            factors[each.rows[:-1]]
            @ np.maximum(each.arrival.mean(axis=1) - closes[each.rows], 0)[:-1]
            for each in driven
        )
        assert found.money == pytest.approx(sum(each.money.mean() for each in driven), rel=1e-5)
        assert found.late == pytest.approx(late, abs=1e-4)
        assert found.overdue == pytest.approx(overdue, abs=1e-2)
    assert found.late > 0


def test_a_random_route_is_refused_exactly_when_it_breaks_a_hard_rule():
    problem, rng = awkward_day(24, 0), np.random.default_rng(0)
    day, verdicts = make_day(problem, problem.intervals.mean), []
    for trip in (trip for _ in range(40) for trip in random_trips(day, rng)):
        refused = not Chain(day, NO_SCENARIOS, PRICING, [trip], 0).current().trips
        assert refused == breaks_a_rule(problem, *as_routes(problem, day, [trip]), day.times)
        verdicts.append(refused)
    assert 0.2 < np.mean(verdicts) < 0.8


def test_a_search_that_passes_through_overloads_reports_none():
    full = Fleet((VehicleType(count=4, capacity=5, cost_per_vehicle=200),))
    problem = replace(windowed_day(16, 4, hours=6), fleet=full)
    day = make_day(problem, problem.intervals.mean)
    chain = Chain(day, NO_SCENARIOS, PRICING, (), 0)
    # Overloading one van by a stop would save the fourth van, which is dear.
    for _ in range(20):
        found = chain.advance(temperature=5.0, steps=50_000)
        assert found.missing == (0,)
        assert max(len(trip.rows) for trip in found.trips) <= 5
