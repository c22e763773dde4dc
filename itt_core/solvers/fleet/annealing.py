"""Running the compiled search on two cores, in rounds of counted work."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from itt_core.model.arrays import Bools, Ints
from itt_core.model.problem import Problem
from itt_core.solvers.fleet.chain import Candidate, Chain, read_candidate, servable_rows
from itt_core.solvers.fleet.instance import (
    Instance,
    Itinerary,
    orders_of,
    smallness,
    typical_leg_cost,
    unserved_rows,
)
from itt_core.solvers.fleet.kernels.state import Prices
from itt_core.solvers.fleet.scenario_table import ScenarioTable
from itt_core.solvers.limit import Limit

# A unit of work takes about 0.75 s, which leaves the rest of a second for loading and for a slower
# machine. On a day of CACHED_STOPS more stops, a step takes twice as long.
STEPS_PER_WORK, CACHED_STOPS = 4.6e7, 3_000
ROUND_WORK = 0.06
FEWEST_ROUNDS = 30
# Temperatures, in typical leg costs. A large day runs colder, as it has fewer steps for each stop.
HOT, COLD = 8.0, 0.06
# At these shares of the work, the temperature has fallen these shares of its way on a log scale.
# Most work goes to the range where routes take their shape: they churn above it and freeze below.
WORK_DONE, FALLEN = (0.0, 0.1, 0.85, 1.0), (0.0, 0.23, 0.61, 1.0)
# A second chain with a plan of its own starts cooler, and so ends in plans that the first misses.
MILD = 1.5
# A search that is behind when this share of its clock has gone cools by the clock.
HURRY_AFTER = 0.8
# From so many orders and routes on, the two cores share out one plan's routes between them.
SPLIT_ORDERS, SPLIT_ROUTES = 180, 8
# Where the loads should fit and yet orders are left out, the search spends this part of its cooling
# on serving them all in overloaded vehicles, and then on getting rid of the overloads.
SQUEEZING = (0.05, 0.5)


class Annealing:
    """Two chains. Each has a plan of its own, or on a large day half the routes of one plan.

    `warmest` holds the temperature from which each chain cools.
    """

    def __init__(
        self,
        instance: Instance,
        table: ScenarioTable,
        prices: Prices,
        start: Sequence[Itinerary],
        seed: int,
    ) -> None:
        self.instance, self._rng = instance, np.random.default_rng(seed)
        self.chains = [Chain(instance, table, prices, seed + at) for at in (0, 1)]
        self.first = self.chains[0].complete(start)
        self._servable = servable_rows(instance)
        large = len(orders_of(instance)) >= SPLIT_ORDERS
        self.split = large and len(self.first.itineraries) >= SPLIT_ROUTES
        self._latest = [self.first] * 2
        self.warmest = np.array([HOT, HOT if self.split else MILD])
        self._should_fit = _has_room(instance, self._servable)
        self.restart(self.first.itineraries)

    def restart(self, itineraries: Sequence[Itinerary]) -> None:
        """Let both chains go on from this plan."""
        self._plans = [tuple(itineraries)] * 2

    def rounds(self, limit: Limit) -> Iterator[tuple[float, list[Candidate]]]:
        """Cool within the limit. Each round yields how far it is, and each chain's best plan."""
        count = max(round(limit.work_left / ROUND_WORK), FEWEST_ROUNDS)
        work, seconds = limit.work_left / count, limit.seconds_left
        unit = math.sqrt(smallness(self.instance)) * typical_leg_cost(self.instance)
        steps = int(work * STEPS_PER_WORK / (1 + len(self.instance.fits) / CACHED_STOPS))
        with ThreadPoolExecutor(2) as threads:
            for done in range(1, count + 1):
                by_clock = 1 - limit.seconds_left / (seconds * (1 - HURRY_AFTER)) if seconds else 1
                if by_clock > done / count:
                    limit.mark_cut_short()
                cooled = max(done / count, by_clock)
                fallen = np.interp(cooled, WORK_DONE, FALLEN)
                temperatures = (unit * self.warmest * (COLD / self.warmest) ** fallen).tolist()
                tasks = zip(self.chains, temperatures, self._hand_out(cooled), strict=True)
                running = [
                    threads.submit(chain.advance, temperature, steps, may_overload)
                    for chain, temperature, may_overload in tasks
                ]
                self._take_back([each.result() for each in running])
                limit.spend(work)
                yield cooled, list(self._latest)
                if cooled >= 1:
                    return

    def _hand_out(self, cooled: float) -> list[bool]:
        """Give each chain its routes for a round, and say whether it may overload vehicles."""
        left_out = [
            np.intersect1d(unserved_rows(self.instance, plan), self._servable)
            for plan in self._plans
        ]
        if self.split:
            shares = _halves(self.instance, self._plans[0], left_out[0], self._rng)
        else:
            shares = [(plan, rows, True) for plan, rows in zip(self._plans, left_out, strict=True)]
        for chain, share in zip(self.chains, shares, strict=True):
            chain.begin(*share)
        unservable = len(orders_of(self.instance)) - len(self._servable)
        if any(len(each.unserved) == unservable for each in self._latest):
            return [self._should_fit or not len(rows) for rows in left_out]
        return [self._should_fit and SQUEEZING[0] < cooled < SQUEEZING[1]] * 2

    def _take_back(self, met: list[bool]) -> None:
        """Note where the chains stand, and their best plans unless all were overloaded."""
        self._plans = [chain.solution.itineraries() for chain in self.chains]
        bests = [chain.best for chain in self.chains]
        if self.split:
            self.restart(self._plans[0] + self._plans[1])
            if all(met):
                self._latest = [read_candidate(self.instance, bests)] * 2
            return
        for at in np.flatnonzero(met):
            self._latest[at] = read_candidate(self.instance, [bests[at]])


def _has_room(instance: Instance, rows: Ints) -> bool:
    """Whether all vehicles together could carry these orders' loads in one trip."""
    records = instance.records
    load = np.maximum(records.demand[rows].sum(axis=0), records.pickup[rows].sum(axis=0))
    return bool((load <= (records.capacity - records.carrying)[instance.kinds].sum(axis=0)).all())


def _halves(
    instance: Instance, plan: Sequence[Itinerary], left_out: Ints, rng: np.random.Generator
) -> list[tuple[Sequence[Itinerary], Ints, Bools | bool]]:
    """Cut a plan along a random line: by which of two stops each route is nearer to."""
    one, other = rng.choice(orders_of(instance), 2, replace=False)
    side = instance.times[0, one] - instance.times[0, other]
    ordered = sorted(plan, key=lambda each: side[list(each.rows)].mean())
    cut = len(ordered) // 2
    second = rng.random(len(instance.kinds)) < 0.5
    second[[each.vehicle for each in ordered]] = np.arange(len(ordered)) >= cut
    beyond = side[left_out] > np.median(side[orders_of(instance)])
    return [(ordered[:cut], left_out[~beyond], ~second), (ordered[cut:], left_out[beyond], second)]


def enough_work(problem: Problem) -> float:
    """More work than this finds nothing better on so few stops."""
    return 0.02 + (len(problem.stops) / 22) ** 3
