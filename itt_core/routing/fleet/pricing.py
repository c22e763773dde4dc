"""Settling the price of lateness at which a plan just meets its target."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from itt_core.routing.fleet.chain import Chain, Found, rounds
from itt_core.routing.fleet.day import NEVER, Day, Trip, typical_leg_cost
from itt_core.routing.fleet.kernels.state import Pricing
from itt_core.routing.fleet.table import Table
from itt_core.routing.fleet.trial import Result
from itt_core.routing.limit import Limit

# Prices of one late stop, in typical leg costs.
LOWEST, FIRST, HIGHEST = 0.3, 10.0, 3_000.0
GAIN = 0.5
STRETCH = 1.1
SCREEN_MIN = 20.0
# The target must hold by this many standard errors, to hold on other days too.
GUARD = 2.5
# How far the search has cooled when its table is compared with the evaluator.
CHECKS = (0.15, 0.4, 0.6, 0.8)


@dataclass(frozen=True)
class Tried:
    found: Found
    result: Result
    shortfall: float

    @property
    def rank(self) -> tuple[tuple[int, ...], float, float]:
        return self.found.missing, self.shortfall, self.result.money


class Seeker:
    """Searches on the table, steering each chain's price by how late its plan is.

    The table is a small, simplified sample. So `check`, the evaluator on other days, says from
    time to time how many late stops on the table amount to the target, and has the last word.
    """

    def __init__(
        self, day: Day, table: Table, target: float, check: Callable[[Sequence[Trip]], Result]
    ) -> None:
        self.day, self.table, self.target, self.check = day, table, target, check
        self._leg_cost = typical_leg_cost(day)
        self._held = day.stops["due"] < NEVER
        # Late stops on the table per late stop that counts against the target.
        self._exchange = 1.0

    def seek(
        self,
        trips: Sequence[Trip],
        limit: Limit,
        seeds: Sequence[int],
        show: Callable[[Found], None],
    ) -> list[Found]:
        """The most promising plans of an annealing search, best first."""
        first = self._pricing(FIRST * self._leg_cost)
        chains = [Chain(self.day, self.table, first, trips, seed) for seed in seeds]
        seen: list[tuple[Found, float]] = []
        checks = list(CHECKS)
        for cooled, found in rounds(chains, limit):
            seen += [(each, chain.pricing.price) for each, chain in zip(found, chains, strict=True)]
            if checks and cooled >= checks[0] and not limit.cut_short:
                leader, price = min(seen, key=lambda pair: self._promise(*pair))
                self._try(leader)
                if checks.pop(0) > 0.5:
                    for chain in chains:
                        chain.restart(leader.trips)
                        chain.pricing = self._pricing(price)
                    continue
            for chain, each in zip(chains, found, strict=True):
                excess = math.log((each.late + 0.01) / (self._allowed(each) + 0.01))
                step = math.exp(GAIN * min(max(excess, -1), 1))
                chain.pricing = self._pricing(chain.pricing.price * step)
            show(min((each for each, _ in seen), key=self._standing))
        seen.sort(key=lambda pair: self._promise(*pair))
        orders = {tuple(sorted(trip.rows for trip in each.trips)): each for each, _ in seen[::-1]}
        promising = sorted(orders.values(), key=[each for each, _ in seen].index)[:8]
        safest = min((each for each, _ in seen), key=lambda each: (each.missing, each.late))
        return [*promising, min((each for each, _ in seen), key=self._standing), safest]

    def finish(self, plans: Sequence[Found], in_time: Callable[[], bool]) -> Tried:
        """Time the plans' departures to the target; the cheapest that meets it when checked."""
        settled = [self._settle(plans[0])]
        settled += [self._settle(each) for each in plans[1:] if in_time()]
        tried: list[Tried] = []
        for place, found in enumerate(sorted(settled, key=self._standing)):
            if place >= 2 and (place >= 5 or any(not each.shortfall for each in tried)):
                break
            for attempt in range(4):
                if tried and not in_time():
                    break
                tried.append(self._try(found))
                if attempt and not tried[-1].shortfall:
                    break
                self._exchange *= 1 - 0.01 * attempt
                found = self._settle(found)
        return min(tried, key=lambda each: each.rank)

    def level(self, found: Found) -> float:
        """The service level by the table."""
        return 1 - found.late / max(self._count_held(found), 1)

    def _count_held(self, found: Found) -> int:
        return int(self._held[[row for trip in found.trips for row in trip.rows]].sum())

    def _allowed(self, found: Found) -> float:
        return (1 - self.target) * self._count_held(found) * self._exchange

    def _standing(self, found: Found) -> tuple[tuple[int, ...], float, float]:
        return found.missing, max(found.late - self._allowed(found), 0), found.money

    def _promise(self, found: Found, price: float) -> tuple[tuple[int, ...], float]:
        """What the plan would cost at the target, if lateness falls as its price rises."""
        allowed = self._allowed(found) + 0.01
        late = found.late + 0.01
        return found.missing, found.money + price * late * (late / allowed - 1)

    def _pricing(self, price: float) -> Pricing:
        price = float(np.clip(price, LOWEST * self._leg_cost, HIGHEST * self._leg_cost))
        return Pricing(price, price / SCREEN_MIN, STRETCH)

    def _try(self, found: Found) -> Tried:
        result = self.check(found.trips)
        guarded = result.late + GUARD * result.late_error
        self._exchange = (found.late + 0.01) / (guarded + 0.01)
        return Tried(found, result, max(guarded - (1 - self.target) * result.held, 0))

    def _settle(self, found: Found) -> Found:
        """The same routes, leaving as cheaply as the target allows on the table."""
        low, high = LOWEST * self._leg_cost, HIGHEST * self._leg_cost
        chain = Chain(self.day, self.table, self._pricing(high), found.trips, 0)
        best = min(found, chain.current(), key=self._standing)
        for _ in range(10):
            chain.pricing = self._pricing(math.sqrt(low * high))
            timed = chain.current()
            if timed.late > self._allowed(timed):
                low = chain.pricing.price
            else:
                high = chain.pricing.price
            best = min(best, timed, key=self._standing)
        return best
