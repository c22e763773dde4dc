"""One compiled annealing search, and the plans that it reports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from itt_core.intervals import from_table, make_problem
from itt_core.model.arrays import Bools, Ints
from itt_core.model.intervals import Intervals
from itt_core.model.stops import Stop, Stops
from itt_core.schedule.arithmetic import NEVER
from itt_core.schedule.objective import Score
from itt_core.solvers.fleet.instance import (
    Instance,
    Itinerary,
    make_instance,
    orders_of,
    typical_leg_cost,
    unserved_rows,
)
from itt_core.solvers.fleet.kernels.anneal import anneal
from itt_core.solvers.fleet.kernels.obstacles import obstacles
from itt_core.solvers.fleet.kernels.quotes import Search
from itt_core.solvers.fleet.kernels.state import (
    FITTING_STEPS,
    LEFT_OUT,
    STEPS,
    Prices,
    Solution,
    Workspace,
)
from itt_core.solvers.fleet.scenario_table import NO_SCENARIOS, ScenarioTable

# Prices of overloading a vehicle by one order, in typical leg costs. The price is steered so that
# the search spends FITTING_SHARE of its steps on plans without overload.
LEAST_OVERLOAD, FIRST_OVERLOAD, MOST_OVERLOAD = 0.1, 5.0, 1_000.0
FITTING_SHARE = 0.5


@dataclass(frozen=True)
class Candidate:
    """A lawful plan as the search has priced it. `unserved` is as in `Score`.

    `held` stops have a time to keep, and `late` of them are expected to miss it. `overdue` is the
    minutes by which expected arrivals miss their windows, weighted by the stops' lateness factors.
    """

    itineraries: tuple[Itinerary, ...]
    unserved: tuple[int, ...]
    money: float
    held: int
    late: float
    overdue: float

    def score(self, shortfall: float, cost: float) -> Score:
        return Score(0, self.unserved, shortfall, cost)


class Chain:
    """One annealing search, which keeps its plan and its random state from round to round.

    Nearly full vehicles can hardly trade stops. So the search may be let through overloaded plans,
    at a price. It never reports one.
    """

    def __init__(self, instance: Instance, table: ScenarioTable, prices: Prices, seed: int) -> None:
        self.instance, self.table, self.prices = instance, table, prices
        self.solution, self._kept, self.best = (Solution.empty(instance) for _ in range(3))
        self._work = Workspace.of(instance, table.drives.shape[1], seed)
        self._leg_cost, self._overload = typical_leg_cost(instance), FIRST_OVERLOAD

    def begin(
        self, itineraries: Sequence[Itinerary], left_out: Ints, usable: Bools | bool = True
    ) -> None:
        """Go on from these itineraries, adding the orders `left_out` on the `usable` vehicles."""
        self.solution.fill(itineraries)
        self._work.left_out[: len(left_out)], self._work.counts[LEFT_OUT] = left_out, len(left_out)
        self._work.usable[:] = usable

    def complete(self, itineraries: Sequence[Itinerary]) -> Candidate:
        """The plan at the present prices, with every unserved order added that fits anywhere."""
        self.begin(itineraries, unserved_rows(self.instance, itineraries))
        self.advance(0.0, 0, may_overload=False)
        return read_candidate(self.instance, [self.best])

    def advance(self, temperature: float, steps: int, may_overload: bool) -> bool:
        """Anneal, and say whether a plan without overload was met. It is then in `best`."""
        prices = self.prices
        if may_overload:
            prices = prices._replace(overload=self._overload * self._leg_cost)
        met = anneal(self._search(prices), temperature, steps)
        if may_overload:
            fitting = self._work.counts[FITTING_STEPS] / self._work.counts[STEPS]
            steered = self._overload * math.exp(FITTING_SHARE - fitting)
            self._overload = min(max(steered, LEAST_OVERLOAD), MOST_OVERLOAD)
        return met

    def obstacles(self, row: int, vehicles: Ints) -> Ints:
        """The fewest rules that an order would break on each of these vehicles' routes, as bits."""
        found = np.zeros(len(vehicles), np.int64)
        obstacles(self._search(self.prices), row, vehicles, found)
        return found

    def _search(self, prices: Prices) -> Search:
        solutions = (self.solution, self._kept, self.best)
        return Search(self.instance, self.table, prices, *solutions, self._work)


def read_candidate(instance: Instance, parts: Sequence[Solution]) -> Candidate:
    """The plan that consists of the routes of these solutions."""
    itineraries = tuple(each for part in parts for each in part.itineraries())
    stops = instance.records.stops
    left_out = unserved_rows(instance, itineraries)
    served = np.setdiff1d(orders_of(instance), left_out, assume_unique=True)
    held = int((np.minimum(stops["due"][served], instance.margin) < NEVER).sum())
    money, late, overdue = (
        float(sum(part.routes[field].sum() for part in parts))
        for field in ("money", "late", "overdue")
    )
    unserved = tuple(sorted(stops["priority"][left_out].astype(int).tolist(), reverse=True))
    return Candidate(itineraries, unserved, money, held, late, overdue)


def servable_rows(instance: Instance) -> Ints:
    """The orders that some vehicle could serve if it had nothing else to do."""
    types, orders, idle = instance.types, orders_of(instance), fixed_times_chain(instance)
    one_of_each = types["first"][types["first"] < types["end"]]
    return orders[[not idle.obstacles(row, one_of_each).all() for row in orders]]


def fixed_times_chain(instance: Instance) -> Chain:
    """A chain for asking about a plan on planning times, not for searching."""
    return Chain(instance, NO_SCENARIOS, Prices(1.0, 1.0), 0)


def load_search() -> None:
    """Call each kernel once on a tiny day, which compiles it or loads it from the cache."""
    stops, legs = Stops((Stop(id="depot"), Stop(id="order"))), 1 - np.eye(2)
    problem = make_problem(stops, from_table(Intervals.given(stops.ids, legs, legs)))
    instance = make_instance(problem, legs)
    servable_rows(instance)
    fixed_times_chain(instance).complete(())
