"""Settling the price of lateness at which a plan just meets its target."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from itt_core.solvers.fleet.chain import Chain, Found, rounds
from itt_core.solvers.fleet.day import Day, Trip, typical_leg_cost
from itt_core.solvers.fleet.kernels.state import Pricing
from itt_core.solvers.fleet.table import Table
from itt_core.solvers.fleet.trial import Trial, Tried
from itt_core.solvers.limit import Limit

# Prices of one late stop, in typical leg costs. It costs LOWEST even within the target, since a
# plan that uses up its allowance is often far less punctual for next to no saving.
LOWEST, FIRST, HIGHEST = 1.0, 10.0, 3_000.0
# After each round the price is scaled by (late stops / those allowed) to this power.
GAIN = 0.3
# The going price moves this part of the way to each new price.
SMOOTHING = 0.2
# Places are screened on times this much longer, with so many minutes late as one late stop.
STRETCH, SCREEN_MIN = 1.1, 20.0
# The least that the screen charges for a minute late, in typical leg costs.
LEAST_SCREEN = 0.5
# A minute by which an expected arrival misses its window costs a van and this many typical legs,
# on top of a late stop. Else the search would write off a stop to spend what the target allows.
OVERDUE = 5.0
# How far the search has cooled when its table is compared with the evaluator. From MEET on, both
# chains then go on from the most promising plan.
CHECKS, MEET = (0.15, 0.4, 0.6, 0.8), 0.5
# Plans timed to the target at the end; of those, the fewest and the most that are checked.
FINALISTS, FEWEST_CHECKED, MOST_CHECKED = 8, 2, 5
# Keeps ratios of late stops finite where there are none.
TRACE = 0.01
# One chain refines the best start, at no more than this temperature in typical leg costs.
REFINING = 0.4


class Seeker:
    """Searches on the table, steering each chain's price by how late its plan is.

    The table is a small, simplified sample. So `check`, the evaluator on other days, says from
    time to time how many late stops on the table amount to the target, and has the last word.
    """

    def __init__(self, day: Day, table: Table, target: float, check: Trial) -> None:
        self.day, self.table, self.target, self.check = day, table, target, check
        self._leg_cost = typical_leg_cost(day)
        self._overdue = OVERDUE * self._leg_cost + float(day.vans["fixed"].max())
        # Late stops on the table per late stop that counts against the target.
        self._exchange = 1.0
        # The going price of a late stop, by which all plans met are compared.
        self._price = FIRST * self._leg_cost
        self._seen: list[Found] = []
        self._tried: list[tuple[Tried, Found]] = []

    def seek(
        self,
        starts: Sequence[Sequence[Trip]],
        limit: Limit,
        seed: int,
        show: Callable[[Found], None],
    ) -> None:
        """Anneal from the best of `starts`. After each round, `show` gets the best plan so far."""
        first = self._pricing(self._price)
        self._seen += [Chain(self.day, self.table, first, each, 0).current() for each in starts]
        checks, best = list(CHECKS), min(self._seen, key=self._standing)
        chains = [Chain(self.day, self.table, first, best.trips, seed + at) for at in (0, 1)]
        if len(starts) > 1:
            chains[0].warmest = REFINING * self._leg_cost
        for cooled, found in rounds(chains, limit):
            self._seen += found
            self._steer(chains, found)
            if checks and cooled >= checks[0] and self._can_check(limit):
                leader = min(self._seen, key=self._promise)
                self._try(leader)
                if checks.pop(0) > MEET:
                    for chain in chains:
                        chain.restart(leader.trips)
                        chain.pricing = self._pricing(self._price)
            best = min(best, *found, key=self._standing)
            show(best)

    def finish(self, in_time: Callable[[], bool]) -> Tried:
        """Time the finalists' departures to the target; the cheapest that meets it when checked."""
        first, *others = self._finalists()
        settled = [self._settle(first), *(self._settle(each) for each in others if in_time())]
        met = False
        for place, found in enumerate(sorted(settled, key=self._standing)[:MOST_CHECKED], 1):
            met |= self._close_in(found, in_time)
            if met and place >= FEWEST_CHECKED:
                break
        return min(self._tried, key=lambda pair: self._verdict(*pair))[0]

    def _steer(self, chains: Sequence[Chain], found: Sequence[Found]) -> None:
        for chain, each in zip(chains, found, strict=True):
            excess = np.clip(math.log(self._excess(each)), -1, 1)
            chain.pricing = self._pricing(chain.pricing.price * math.exp(GAIN * excess))
            self._price *= (chain.pricing.price / self._price) ** SMOOTHING

    def _can_check(self, limit: Limit) -> bool:
        """Whether the clock leaves time for a check, and for some search to profit by it."""
        if limit.seconds_left < 3 * self.check.work:
            limit.mark_cut_short()
            return False
        return True

    def _finalists(self) -> list[Found]:
        """The most promising distinct routes, and in case those fall short, two safer plans."""
        distinct: dict[frozenset[tuple[int, ...]], Found] = {}
        for each in sorted(self._seen, key=self._promise):
            distinct.setdefault(frozenset(trip.rows for trip in each.trips), each)
        safest = min(self._seen, key=lambda each: (each.missing, each.late))
        return [*list(distinct.values())[:FINALISTS], min(self._seen, key=self._standing), safest]

    def _close_in(self, found: Found, in_time: Callable[[], bool]) -> bool:
        """Check and time the routes in turn, ever more warily; whether they meet the target."""
        for attempt in range(4):
            if self._tried and not in_time():
                break
            if not self._try(found).shortfall(self.target) and attempt:
                return True
            self._exchange *= 1 - 0.01 * attempt
            found = self._settle(found)
        return False

    def _settle(self, found: Found) -> Found:
        """The same routes, leaving as cheaply as the target allows on the table."""
        low, high = LOWEST * self._leg_cost, HIGHEST * self._leg_cost
        chain = Chain(self.day, self.table, self._pricing(high), found.trips, 0)
        best = min(found, chain.current(), key=self._standing)
        for _ in range(10):
            price = math.sqrt(low * high)
            chain.pricing = self._pricing(price)
            timed = chain.current()
            low, high = (price, high) if self._excess(timed) > 1 else (low, price)
            best = min(best, timed, key=self._standing)
        return best

    def _try(self, found: Found) -> Tried:
        tried = self.check(self.day, found.trips)
        self._tried.append((tried, found))
        self._exchange = (found.late + TRACE) / (tried.late_at_most + TRACE)
        return tried

    def _excess(self, found: Found) -> float:
        """The plan's late stops as a multiple of those allowed."""
        allowed = (1 - self.target) * found.held * self._exchange
        return (found.late + TRACE) / (allowed + TRACE)

    def _verdict(self, tried: Tried, found: Found) -> tuple[tuple[int, ...], float, float]:
        checked = replace(found, money=tried.money, late=tried.late)
        return tried.missing, tried.shortfall(self.target), self._outlay(checked)

    def _outlay(self, found: Found) -> float:
        """Money, and what lateness costs whatever the target."""
        return found.money + LOWEST * self._leg_cost * found.late + self._overdue * found.overdue

    def _standing(self, found: Found) -> tuple[tuple[int, ...], float, float]:
        return found.missing, max(self._excess(found), 1), self._outlay(found)

    def _promise(self, found: Found) -> tuple[tuple[int, ...], float]:
        """What the plan would cost at the target, if lateness falls as its price rises."""
        price = self._price - LOWEST * self._leg_cost
        to_target = price * (found.late + TRACE) * (self._excess(found) - 1)
        return found.missing, self._outlay(found) + to_target

    def _pricing(self, price: float) -> Pricing:
        price = float(np.clip(price, LOWEST * self._leg_cost, HIGHEST * self._leg_cost))
        screen_price = max(price / SCREEN_MIN, LEAST_SCREEN * self._leg_cost)
        return Pricing(price, screen_price, STRETCH, self._overdue + price)
