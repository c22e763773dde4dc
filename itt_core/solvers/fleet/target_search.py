"""Searching over scenarios, while settling the price of lateness that just meets the target."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from itt_core.schedule.objective import Score
from itt_core.solvers.fleet.annealing import Annealing
from itt_core.solvers.fleet.chain import Candidate, Chain
from itt_core.solvers.fleet.checking import Checked, Checker
from itt_core.solvers.fleet.instance import Instance, Itinerary, as_routes, typical_leg_cost
from itt_core.solvers.fleet.kernels.state import Prices
from itt_core.solvers.fleet.scenario_table import ScenarioTable
from itt_core.solvers.limit import Limit

# Prices of one late stop, in typical leg costs. It costs LOWEST even within the target, since a
# plan that uses up its allowance is often far less punctual for next to no saving.
LOWEST, FIRST, HIGHEST = 2.0, 10.0, 3_000.0
# After each round the price is scaled by (late stops / those allowed) to this power.
GAIN = 0.3
# The going price moves this part of the way to each new price.
SMOOTHING = 0.2
# Places are screened on times this much longer, with so many minutes late as one late stop.
STRETCH, SCREEN_MIN = 1.1, 20.0
# The least that the screen charges for a minute late, in typical leg costs.
LEAST_SCREEN = 0.5
# Moving the departures after a step saves at most about this many typical leg costs.
SETTLING = 3.0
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
# One chain only refines the best start, and so cools from this temperature.
REFINING = 1.0


class TargetSearch:
    """Anneals on the table, steering each chain's price by how late its plan is.

    The table is a small, simplified sample. So the `checker`, the evaluator on other days, says
    from time to time how many late stops on the table amount to the target, and has the last word.
    """

    def __init__(
        self, instance: Instance, table: ScenarioTable, target: float, checker: Checker
    ) -> None:
        self.instance, self.table, self.target, self.checker = instance, table, target, checker
        self._leg_cost = typical_leg_cost(instance)
        dearest_vehicle = float(instance.records.vehicles["cost_per_vehicle"].max())
        self._overdue = OVERDUE * self._leg_cost + dearest_vehicle
        # Late stops on the table per late stop that counts against the target.
        self._exchange = 1.0
        # The going price of a late stop, by which all plans met are compared.
        self._price = FIRST * self._leg_cost
        self._timer = Chain(instance, table, self._prices(self._price), 0)
        self._seen: list[Candidate] = []
        self._checked: list[tuple[Candidate, Checked]] = []

    def anneal(
        self,
        starts: Sequence[Sequence[Itinerary]],
        limit: Limit,
        seed: int,
        show: Callable[[Candidate], None],
    ) -> None:
        """Anneal from the best of `starts`. After each round, `show` gets the best plan so far."""
        self._seen += map(self._timer.complete, starts)
        checks, best = list(CHECKS), min(self._seen, key=self._score)
        annealing = Annealing(self.instance, self.table, self._timer.prices, best.itineraries, seed)
        chains = annealing.chains
        if annealing.split:
            annealing.warmest[0] = REFINING
        if annealing.split or len(starts) > 1:
            annealing.warmest[1] = REFINING
        for cooled, found in annealing.rounds(limit):
            self._seen += found[: 1 if annealing.split else 2]
            self._steer(chains, found)
            if checks and cooled >= checks[0] and self._can_check(limit):
                leader = min(self._seen, key=self._prospect)
                self._check(leader)
                if checks.pop(0) > MEET:
                    annealing.restart(leader.itineraries)
                    for chain in chains:
                        chain.prices = self._prices(self._price)
            best = min(best, *found, key=self._score)
            show(best)

    def finish(self, in_time: Callable[[], bool]) -> tuple[Candidate, Checked]:
        """Time the finalists' departures to the target, and return the best when checked."""
        first, *others = self._finalists()
        timed = [self._retime(first), *(self._retime(each) for each in others if in_time())]
        met = False
        for place, candidate in enumerate(sorted(timed, key=self._score)[:MOST_CHECKED], 1):
            met |= self._close_in(candidate, in_time)
            if met and place >= FEWEST_CHECKED:
                break
        return min(self._checked, key=lambda pair: self._checked_score(*pair))

    def _steer(self, chains: Sequence[Chain], found: Sequence[Candidate]) -> None:
        for chain, each in zip(chains, found, strict=True):
            excess = np.clip(math.log(self._excess(each)), -1, 1)
            chain.prices = self._prices(chain.prices.late * math.exp(GAIN * excess))
            self._price *= (chain.prices.late / self._price) ** SMOOTHING

    def _can_check(self, limit: Limit) -> bool:
        """Whether the clock leaves time for a check, and for some search to profit by it."""
        if limit.seconds_left < 3 * self.checker.work:
            limit.mark_cut_short()
            return False
        return True

    def _finalists(self) -> list[Candidate]:
        """The most promising distinct routes, and in case those fall short, two safer plans."""
        distinct: dict[frozenset[tuple[int, ...]], Candidate] = {}
        for each in sorted(self._seen, key=self._prospect):
            distinct.setdefault(frozenset(route.rows for route in each.itineraries), each)
        safest = min(self._seen, key=lambda each: each.score(each.late, 0.0))
        return [*list(distinct.values())[:FINALISTS], min(self._seen, key=self._score), safest]

    def _close_in(self, candidate: Candidate, in_time: Callable[[], bool]) -> bool:
        """Check and retime the routes in turn, ever more warily, until they meet the target."""
        for attempt in range(4):
            if self._checked and not in_time():
                break
            if not self._check(candidate).shortfall(self.target) and attempt:
                return True
            self._exchange *= 1 - 0.01 * attempt
            candidate = self._retime(candidate)
        return False

    def _retime(self, candidate: Candidate) -> Candidate:
        """The same routes, leaving as cheaply as the target allows on the table."""
        low, high = LOWEST * self._leg_cost, HIGHEST * self._leg_cost
        self._timer.prices = self._prices(high)
        timed = self._timer.complete(candidate.itineraries)
        best = min(candidate, timed, key=self._score)
        for _ in range(10):
            price = math.sqrt(low * high)
            self._timer.prices = self._prices(price)
            timed = self._timer.complete(timed.itineraries)
            low, high = (price, high) if self._excess(timed) > 1 else (low, price)
            best = min(best, timed, key=self._score)
        return best

    def _check(self, candidate: Candidate) -> Checked:
        routes = as_routes(self.checker.problem, self.instance, candidate.itineraries)
        checked = self.checker.check(routes)
        self._checked.append((candidate, checked))
        self._exchange = (candidate.late + TRACE) / (checked.late_at_most + TRACE)
        return checked

    def _excess(self, candidate: Candidate) -> float:
        """The plan's late stops as a multiple of those allowed."""
        allowed = (1 - self.target) * candidate.held * self._exchange
        return (candidate.late + TRACE) / (allowed + TRACE)

    def _outlay(self, candidate: Candidate) -> float:
        """Money, and what lateness costs whatever the target."""
        lateness = LOWEST * self._leg_cost * candidate.late + self._overdue * candidate.overdue
        return candidate.money + lateness

    def _score(self, candidate: Candidate) -> Score:
        return candidate.score(max(self._excess(candidate) - 1, 0), self._outlay(candidate))

    def _checked_score(self, candidate: Candidate, checked: Checked) -> Score:
        outlay = self._outlay(replace(candidate, money=checked.cost, late=checked.late))
        return candidate.score(checked.shortfall(self.target), outlay)

    def _prospect(self, candidate: Candidate) -> Score:
        """What the plan would cost at the target, if lateness falls as its price rises."""
        price = self._price - LOWEST * self._leg_cost
        to_target = price * (candidate.late + TRACE) * (self._excess(candidate) - 1)
        return candidate.score(0.0, self._outlay(candidate) + to_target)

    def _prices(self, price: float) -> Prices:
        price = float(np.clip(price, LOWEST * self._leg_cost, HIGHEST * self._leg_cost))
        screened = max(price / SCREEN_MIN, LEAST_SCREEN * self._leg_cost)
        return Prices(price, screened, STRETCH, self._overdue + price, SETTLING * self._leg_cost)
