"""The compiled search and its shortcuts, held equal to the evaluator and the judge."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.scenarios import Scenarios
from itt_core.schedule.evaluate import drive, on_mean_times
from itt_core.schedule.objective import Score
from itt_core.schedule.retiming import retimed
from itt_core.schedule.violations import violations
from itt_core.solvers.fleet.chain import Chain, read_candidate
from itt_core.solvers.fleet.instance import (
    Itinerary,
    as_routes,
    make_instance,
    orders_of,
    unserved_rows,
)
from itt_core.solvers.fleet.kernels.anneal import beats
from itt_core.solvers.fleet.kernels.scenarios import FADE_MIN
from itt_core.solvers.fleet.kernels.state import BROKEN, Prices
from itt_core.solvers.fleet.scenario_table import NO_SCENARIOS, ScenarioTable
from tests.solvers.fleet.cases import awkward_day, breaks_a_rule, rich_day, windowed_day

PRICES = Prices(2.0, 2.0)
NONE = np.zeros(0, int)
each_day = pytest.mark.parametrize(
    "problem",
    [*(awkward_day(24, seed) for seed in range(4)), *(rich_day(24, s) for s in range(12))],
)


@dataclass(frozen=True, eq=False)
class Listed(Scenarios):
    """Scenarios written out, as factors on the mean times of each leg and each stay."""

    mean: np.ndarray
    drives: np.ndarray
    stays: np.ndarray
    count: int

    def minutes(self, origin, destination, departure):
        return self.mean[origin, destination] * self.drives[origin, destination]

    def stay_factor(self, row, start):
        return self.stays[row]

    def table(self):
        size = len(self.mean)
        legs = np.pad(np.arange(size**2, dtype=np.int32).reshape(size, size), (0, 1))
        drives = self.drives.reshape(size**2, -1).astype(np.float32)
        return ScenarioTable(legs, drives, np.ones_like(drives), self.stays.astype(np.float32), 0.0)


def random_itineraries(instance, rng):
    """Up to four orders a vehicle, at times with a reload, and with no regard for any rule."""
    orders, found = rng.permutation(orders_of(instance)).tolist(), []
    for vehicle, record in enumerate(instance.records.vehicles[instance.kinds]):
        rows = orders[4 * vehicle :][: rng.integers(1, 5)]
        if len(rows) > 1 and record["reload"] and rng.random() < 0.5:
            rows.insert(1, 0)
        found.append(Itinerary(vehicle, tuple(rows), record["earliest"], record["break_put_off"]))
    return [each for each in found if each.rows]


def random_and_searched_plans(instance, table):
    """Priced random plans, and plans whose costs were kept up to date through many moves."""
    rng, chain = np.random.default_rng(0), Chain(instance, table, PRICES, 0)
    for _ in range(4):
        yield (found := chain.complete(random_itineraries(instance, rng)))
    for _ in range(3):
        chain.begin(found.itineraries, unserved_rows(instance, found.itineraries))
        assert chain.advance(5.0, 100_000, may_overload=False)
        yield (found := read_candidate(instance, [chain.best]))


@each_day
def test_on_fixed_times_the_compiled_cost_equals_the_evaluators(problem):
    instance = make_instance(problem, problem.intervals.mean)
    factors = problem.stops.column("lateness_factor")
    for found in random_and_searched_plans(instance, NO_SCENARIOS):
        routes = as_routes(problem, instance, found.itineraries)
        driven = [on_mean_times(problem, route) for route in routes]
        lateness = sum(factors[each.rows] @ each.lateness[:, 0] for each in driven)
        assert found.money == pytest.approx(sum(each.money[0] for each in driven))
        assert found.overdue == pytest.approx(lateness, abs=1e-5)
        assert not violations(problem, routes)
    assert len(routes) > 1


@each_day
def test_over_scenarios_the_compiled_cost_equals_the_evaluators(problem):
    mean, rng = problem.intervals.mean, np.random.default_rng(0)
    instance, closes = make_instance(problem, mean), problem.stops.column("closes")
    stays = rng.lognormal(0, 0.5, (len(mean) + 1, 37))
    stays[instance.records.stops["is_order"] == 0] = 1
    scenarios = Listed(mean, rng.lognormal(0, 0.5, (*mean.shape, 37)), stays, 37)
    for found in random_and_searched_plans(instance, scenarios.table()):
        routes = as_routes(problem, instance, found.itineraries)
        driven = [drive(problem, route, scenarios) for route in routes]
        over = np.vstack([(d.service_start - closes[d.rows, None])[d.serves] for d in driven])
        assert found.money == pytest.approx(sum(each.money.mean() for each in driven), rel=1e-5)
        late = np.clip(over / FADE_MIN + 0.5, 0, 1).mean(axis=1).sum()
        assert found.late == pytest.approx(late, abs=1e-3)
        assert not violations(problem, routes)
    assert found.late > 0


@each_day
def test_the_search_the_evaluator_and_a_plain_audit_refuse_the_same_routes(problem):
    mean, rng = problem.intervals.mean, np.random.default_rng(1)
    instance, verdicts = make_instance(problem, mean), []
    chain = Chain(instance, NO_SCENARIOS, Prices(1e5, 1e5), 0)
    for itinerary in (each for _ in range(12) for each in random_itineraries(instance, rng)):
        route = retimed(problem, *as_routes(problem, instance, [itinerary]))
        chain.begin([itinerary], NONE, usable=False)
        chain.advance(0.0, 0, may_overload=False)
        kept = [each.rows for each in chain.best.itineraries()] == [itinerary.rows]
        verdicts.append(bool(violations(problem, [route])))
        assert verdicts[-1] == breaks_a_rule(problem, route, mean)
        # The search mends some faults, so it may keep other routes, but never an unlawful one.
        assert not (kept and verdicts[-1])
        assert verdicts[-1] or kept or 0 in itinerary.rows
    assert 0 < np.mean(verdicts) < 1


def test_the_search_ranks_plans_as_the_judge_does():
    rng = np.random.default_rng(0)

    def both():
        missing, cost = rng.integers(3, size=3), float(rng.integers(3))
        priorities = tuple(np.repeat([9, 5, 1], missing).tolist())
        return (missing, cost), Score(0, priorities, 0.0, cost)

    for (one, score), (other, other_score) in ((both(), both()) for _ in range(300)):
        assert beats.py_func(*one, *other) == (score < other_score)
        assert not beats.py_func(one[0], BROKEN, *other)


def test_a_search_that_passes_through_overloads_reports_none():
    full = Fleet((VehicleType(count=4, capacity=5, cost_per_vehicle=200),))
    problem = replace(windowed_day(16, 4, hours=6), fleet=full)
    instance = make_instance(problem, problem.intervals.mean)
    chain, reported = Chain(instance, NO_SCENARIOS, PRICES, 0), []
    chain.complete(())
    # Overloading one van by a stop would save the fourth van, which is dear.
    for _ in range(20):
        if chain.advance(5.0, 50_000, may_overload=True):
            reported.append(read_candidate(instance, [chain.best]))
    assert {each.unserved for each in reported} == {()}
    assert max(len(route.rows) for each in reported for route in each.itineraries) <= 5
