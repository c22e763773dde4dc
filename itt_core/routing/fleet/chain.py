"""Running the compiled search: two annealing chains side by side, in rounds."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from itt_core.routing.fleet.day import NEVER, STOP, VAN, Day, Trip, count_missing, typical_leg_cost
from itt_core.routing.fleet.kernels.anneal import anneal
from itt_core.routing.fleet.kernels.state import Bench, Draft, Pricing
from itt_core.routing.fleet.table import NO_SCENARIOS, Table
from itt_core.routing.limit import Limit

STEPS_PER_WORK = 0.7e8
ROUND_WORK = 0.06
FEWEST_ROUNDS = 30
# Temperatures, in typical leg costs.
HOT, COLD = 4.0, 0.03
# A search that is behind when this share of its clock has gone cools by the clock.
HURRY_AFTER = 0.8


@dataclass(frozen=True)
class Found:
    """A costed plan. `missing` counts the stops it leaves out, highest priority first.

    `held` stops have a time to keep, and `late` of them are expected to miss it. `penalty` is the
    lateness that is priced.
    """

    trips: tuple[Trip, ...]
    missing: tuple[int, ...]
    money: float
    held: int
    late: float
    penalty: float


class Chain:
    """One annealing search, which keeps its plan and its random state from round to round."""

    def __init__(
        self, day: Day, table: Table, pricing: Pricing, trips: Sequence[Trip], seed: int
    ) -> None:
        self.day, self.table, self.pricing = day, table, pricing
        self._bench = Bench.of(day, table.days.shape[1], seed)
        self._spare, self._best = Draft.of(day), Draft.of(day)
        self.restart(trips)

    def restart(self, trips: Sequence[Trip]) -> None:
        self._draft = Draft.of(self.day, trips)

    def current(self) -> Found:
        """The present plan, at the departures that suit the present price."""
        return self.advance(0.0, 0)

    def advance(self, temperature: float, steps: int) -> Found:
        """The best plan met in so many more steps."""
        drafts = (self._draft, self._spare, self._best)
        anneal(self.day, self.table, self.pricing, drafts, self._bench, temperature, steps)
        return self._read(self._best)

    def _read(self, draft: Draft) -> Found:
        trips = draft.trips()
        due = self.day.stops["due"][[row for trip in trips for row in trip.rows]]
        held = int((np.minimum(due, self.day.margin) < NEVER).sum())
        cost, money, late = (float(draft.tours[each].sum()) for each in ("cost", "money", "late"))
        penalty = (cost - money) / self.pricing.price
        return Found(trips, count_missing(self.day, trips), money, held, late, penalty)


def rounds(chains: Sequence[Chain], limit: Limit) -> Iterator[tuple[float, list[Found]]]:
    """Cool the chains within the limit; after each round, how far they are and what they found."""
    count = max(round(limit.work_left / ROUND_WORK), FEWEST_ROUNDS)
    work, seconds = limit.work_left / count, limit.seconds_left
    leg_cost, steps = typical_leg_cost(chains[0].day), int(work * STEPS_PER_WORK) + 1
    with ThreadPoolExecutor(len(chains)) as threads:
        for done in range(1, count + 1):
            by_clock = 1 - limit.seconds_left / (seconds * (1 - HURRY_AFTER)) if seconds else 1
            if by_clock > done / count:
                limit.mark_cut_short()
            cooled = max(done / count, by_clock)
            temperature = leg_cost * HOT * (COLD / HOT) ** cooled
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
    Chain(day, NO_SCENARIOS, Pricing(1.0, 1.0), (), 0).current()
