"""Running the compiled search: two annealing chains side by side, in rounds."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from itt_core.solvers.fleet.day import (
    NEVER,
    STOP,
    VAN,
    Day,
    Trip,
    count_missing,
    smallness,
    typical_leg_cost,
    unserved_rows,
)
from itt_core.solvers.fleet.kernels.anneal import anneal
from itt_core.solvers.fleet.kernels.state import Bench, Draft, Pricing
from itt_core.solvers.fleet.rules import servable
from itt_core.solvers.fleet.table import NO_SCENARIOS, Table
from itt_core.solvers.limit import Limit

# A unit of work takes about 0.75 s, which leaves the rest of a second for loading and for a slower
# machine.
STEPS_PER_WORK = 0.5e8
ROUND_WORK = 0.06
FEWEST_ROUNDS = 30
# Temperatures, in typical leg costs. A large day runs colder: it has fewer steps for each stop, and
# its routes are never all at their best at once.
HOT, COLD = 3.5, 0.1
# A search that is behind when this share of its clock has gone cools by the clock.
HURRY_AFTER = 0.8
# Prices of overloading a van by one stop's load, in typical leg costs. The price is steered so
# that the search spends FITTING_SHARE of its steps on plans without overload.
LEAST_OVERLOAD, FIRST_OVERLOAD, MOST_OVERLOAD = 0.1, 5.0, 1_000.0
FITTING_SHARE = 0.4


@dataclass(frozen=True)
class Found:
    """A costed plan. `missing` counts the stops it leaves out, highest priority first.

    `held` stops have a time to keep, and `late` of them are expected to miss it. `overdue` is the
    minutes by which expected arrivals miss their windows, weighted by the stops' lateness factors.
    """

    trips: tuple[Trip, ...]
    missing: tuple[int, ...]
    money: float
    held: int
    late: float
    overdue: float


class Chain:
    """One annealing search, which keeps its plan and its random state from round to round.

    Nearly full vans can hardly trade stops. So once a plan serves every stop that can be served,
    the search may pass through overloaded plans, at a price. It never reports one.
    `warmest` caps its temperature.
    """

    def __init__(
        self, day: Day, table: Table, pricing: Pricing, trips: Sequence[Trip], seed: int
    ) -> None:
        self.day, self.table, self.pricing = day, table, pricing
        self._bench = Bench.of(day, table.days.shape[1], seed)
        self._spare, self._best = Draft.of(day), Draft.of(day)
        self.warmest = math.inf
        self._overload = FIRST_OVERLOAD
        demand = day.stops["demand"]
        self._price_unit = typical_leg_cost(day) / (demand[1:].mean() or 1)
        self.restart(trips)

    def restart(self, trips: Sequence[Trip]) -> None:
        """Go on from these trips."""
        self._draft = Draft.of(self.day, trips)
        self._anneal(self.pricing, 0.0, 0)
        self._latest = self._read(self._best)

    def current(self) -> Found:
        """The plan last reported, at the departures that suit the present price."""
        self.restart(self._latest.trips)
        return self._latest

    def advance(self, temperature: float, steps: int) -> Found:
        """The best plan met in so many more steps; if all were overloaded, the one before."""
        pricing = self.pricing
        if not any(servable(self.day, row) for row in unserved_rows(self.day, self._latest.trips)):
            pricing = pricing._replace(overload=self._overload * self._price_unit)
        if self._anneal(pricing, min(temperature, self.warmest), steps):
            self._latest = self._read(self._best)
        if pricing is not self.pricing:
            _, done, fitting = self._bench.counters.tolist()
            steered = self._overload * math.exp(FITTING_SHARE - fitting / done)
            self._overload = min(max(steered, LEAST_OVERLOAD), MOST_OVERLOAD)
        return self._latest

    def _anneal(self, pricing: Pricing, temperature: float, steps: int) -> bool:
        drafts = (self._draft, self._spare, self._best)
        return anneal(self.day, self.table, pricing, drafts, self._bench, temperature, steps)

    def _read(self, draft: Draft) -> Found:
        trips = draft.trips()
        due = self.day.stops["due"][[row for trip in trips for row in trip.rows]]
        held = int((np.minimum(due, self.day.margin) < NEVER).sum())
        money, late, overdue = (float(draft.tours[f].sum()) for f in ("money", "late", "overdue"))
        return Found(trips, count_missing(self.day, trips), money, held, late, overdue)


def rounds(chains: Sequence[Chain], limit: Limit) -> Iterator[tuple[float, list[Found]]]:
    """Cool the chains within the limit; after each round, how far they are and what they found."""
    count = max(round(limit.work_left / ROUND_WORK), FEWEST_ROUNDS)
    work, seconds = limit.work_left / count, limit.seconds_left
    leg_cost, steps = typical_leg_cost(chains[0].day), int(work * STEPS_PER_WORK) + 1
    hot = HOT * math.sqrt(smallness(chains[0].day))
    with ThreadPoolExecutor(len(chains)) as threads:
        for done in range(1, count + 1):
            by_clock = 1 - limit.seconds_left / (seconds * (1 - HURRY_AFTER)) if seconds else 1
            if by_clock > done / count:
                limit.mark_cut_short()
            cooled = max(done / count, by_clock)
            temperature = leg_cost * hot * (COLD / HOT) ** cooled
            running = [threads.submit(chain.advance, temperature, steps) for chain in chains]
            found = [each.result() for each in running]
            limit.spend(work)
            yield cooled, found
            if cooled >= 1:
                return


def load_kernels() -> None:
    """Compile the kernels, or load them from the cache."""
    nowhere = np.zeros((2, 2))
    near = np.ones((2, 1), np.int32)
    day = Day(np.zeros(2, STOP), np.zeros(1, VAN), nowhere, nowhere, near, 0.0)
    Chain(day, NO_SCENARIOS, Pricing(1.0, 1.0), (), 0)
