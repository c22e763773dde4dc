"""Measuring a tour's regret, and keeping the tour with the least so far."""

from dataclasses import dataclass, field, replace

from itt_core.model.plan import Plan, Regret
from itt_core.solvers.limit import Limit
from itt_core.solvers.scenario import times_when_slow
from itt_core.solvers.tour.cheapest import cheapest_tour, one_direction
from itt_core.solvers.tour.tour_run import PROOF_TOLERANCE, Solution, Tour, TourRun


@dataclass(frozen=True, eq=False)
class MeasuredTour:
    """A tour, its cost in its worst scenario, and the best tour found in that scenario."""

    tour: Tour
    cost: float
    rival: Solution

    @property
    def regret(self) -> float:
        """Too low, if anything, unless the rival is proven."""
        return max(self.cost - self.rival.cost, 0.0)

    def as_regret(self, run: TourRun, bound: float | None = None) -> Regret:
        # A bound above an estimated regret shows that the estimate is too low. Cut, it stays valid.
        bound = None if bound is None else float(min(bound, self.regret))
        rival, proven = (run.route(self.rival.tour),), self.rival.proven
        return Regret(minutes=float(self.regret), rival=rival, proven=proven, lower_bound=bound)


def measure(run: TourRun, tour: Tour, limit: Limit, rival: Tour | None = None) -> MeasuredTour:
    """Find the tour's rival, starting from a likely one if any is given."""
    intervals = run.intervals
    times = times_when_slow(intervals.lower, intervals.upper, tour, run.problem.slow_both_ways)
    cost = run.cost(tour, times)
    start = rival if rival is not None and run.cost(rival, times) < cost else tour
    return MeasuredTour(tour, cost, cheapest_tour(run, times, limit, start))


@dataclass(eq=False)
class Incumbent:
    """The best tour so far, a lower bound on every tour's regret, and the rivals found so far."""

    run: TourRun
    best: MeasuredTour
    bound: float = 0.0
    rivals: list[Tour] = field(default_factory=list)

    @property
    def gap_closed(self) -> bool:
        """Whether no better tour is left to look for, though the rival may still lack its proof."""
        return bool(self.best.regret <= self.bound + PROOF_TOLERANCE)

    def consider(self, tour: Tour, limit: Limit, rival: Tour | None = None) -> MeasuredTour:
        """Measure a tour, and keep it if it is better. An estimate never displaces a proof."""
        new = measure(self.run, tour, limit, rival)
        self.rivals.append(new.rival.tour)
        at_most = new.cost - new.rival.bound
        regret = at_most if self.best.rival.proven and not new.rival.proven else new.regret
        if regret < self.best.regret - PROOF_TOLERANCE / 8:
            self.best = new
            reversible = self.run.intervals.symmetric and not self.run.windows
            if reversible and one_direction(tour) is not tour:
                backwards = replace(new.rival, tour=new.rival.tour[::-1].copy())
                self.best = MeasuredTour(one_direction(tour), new.cost, backwards)
            self.announce()
        return new

    def raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = bound
            self.announce()

    def announce(self) -> None:
        message = f"Least regret so far: {self.best.regret:,.1f} min"
        message += "" if self.best.rival.proven else " (estimated)"
        if self.bound:
            message += f"; no tour has under {min(self.bound, self.best.regret):,.1f} min"
        self.run.offer(lambda: replace(self.plan(), proven=False), message)

    def plan(self) -> Plan:
        bound = None if self.run.windows and not self.bound else self.bound
        regret = self.best.as_regret(self.run, self.best.regret if self.gap_closed else bound)
        proven = self.gap_closed and regret.proven
        return replace(self.run.plan(self.best.tour), regret=regret, proven=proven)
