"""A tour's regret, and the plan that reports it."""

from dataclasses import dataclass, replace

from itt_core.model.plan import Plan, Regret
from itt_core.solvers.limit import Limit
from itt_core.solvers.scenario import worst_scenario
from itt_core.solvers.task import Solved, Task, Tour
from itt_core.solvers.tours.best import best_tour


@dataclass(frozen=True, eq=False)
class Measured:
    """A tour, its cost in its worst scenario, and the best tour found there."""

    tour: Tour
    cost: float
    rival: Solved

    @property
    def regret(self) -> float:
        """Too low, if anything, unless the rival is proven."""
        return max(self.cost - self.rival.cost, 0.0)

    def reversed(self) -> "Measured":
        """Both tours driven backwards, where that changes no cost."""
        rival = replace(self.rival, tour=self.rival.tour[::-1].copy())
        return Measured(self.tour[::-1].copy(), self.cost, rival)


def measure(task: Task, tour: Tour, limit: Limit, rival: Tour | None = None) -> Measured:
    """Find the tour's rival, starting from a likely one if there is any."""
    times = worst_scenario(task.problem, [task.route(tour)])
    cost = task.cost(tour, times)
    start = rival if rival is not None and task.cost(rival, times) < cost else tour
    return Measured(tour, cost, best_tour(task, times, limit, start))


def as_regret(task: Task, measured: Measured, bound: float | None = None) -> Regret:
    # A bound above an estimated regret shows that the estimate is too low; it stays valid if cut.
    return Regret(
        minutes=measured.regret,
        rival=(task.route(measured.rival.tour),),
        proven=measured.rival.proven,
        lower_bound=None if bound is None else float(min(bound, measured.regret)),
    )


def offer(task: Task, measured: Measured, bound: float | None = None) -> None:
    """Report a tour as the one with least regret so far."""
    message = f"Least regret so far: {measured.regret:,.1f} min"
    message += "" if measured.rival.proven else " (estimated)"
    message += f"; no tour has under {min(bound, measured.regret):,.1f}" if bound else ""
    task.offer(task.plan(measured.tour, as_regret(task, measured, bound)), message)


def plan_with_regret(task: Task, tour: Tour, proven: bool, notes: tuple[str, ...] = ()) -> Plan:
    """Finish a strategy that does not aim at regret: spend what is left on measuring it."""
    return task.plan(tour, as_regret(task, measure(task, tour, task.limit)), proven, notes)
