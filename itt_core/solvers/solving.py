"""The table of strategies, and the calls that stand in front of every solver."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan, Regret, Route
from itt_core.model.problem import Problem
from itt_core.solvers.compiling import compile_now
from itt_core.solvers.limit import Limit
from itt_core.solvers.loaders import load_plain, load_timed
from itt_core.solvers.minmax.measure import as_regret, measure
from itt_core.solvers.strategies.fixed_times import plan_buffer, plan_mean, plan_worst_case
from itt_core.solvers.strategies.hmu import plan_hmu
from itt_core.solvers.strategies.pessimism import plan_pessimism
from itt_core.solvers.strategies.regret import plan_exact, plan_regret
from itt_core.solvers.task import Task
from itt_core.solvers.tours.best import get_ready


@dataclass(frozen=True)
class Strategy:
    """`plan_tour` plans the paper's single tour; `fleets` says that the fleet solver knows it."""

    summary: str
    plan_tour: Callable[[Task], Plan] | None
    fleets: bool


STRATEGIES = {
    "mean": Strategy("Shortest on average travel times.", plan_mean, True),
    "worst-case": Strategy("Shortest when every leg is slow.", plan_worst_case, True),
    "hmu": Strategy("The midpoint or the worst-case plan, by least regret.", plan_hmu, True),
    "regret": Strategy("Searches for the tour with least regret.", plan_regret, False),
    "exact": Strategy("Proves which tour has least regret.", plan_exact, False),
    "pessimism": Strategy("Shortest between the best and worst case.", plan_pessimism, True),
    "buffer": Strategy("Shortest on average times plus a flat share.", plan_buffer, True),
    "service-level": Strategy("Cheapest that is on time as often as asked.", None, True),
}

_DEFAULTS = SolveOptions()


def solve(
    problem: Problem,
    strategy: str,
    options: SolveOptions = _DEFAULTS,
    on_progress: OnProgress = ignore_progress,
) -> Plan:
    """Plan the day by the named strategy, within the limits in `options`."""
    fitting = [name for name, each in STRATEGIES.items() if each.fleets or not problem.fleet]
    if strategy not in fitting:
        cause = "plans a single tour, not a fleet" if strategy in STRATEGIES else "is unknown"
        raise InputError(f"Strategy {strategy} {cause}. Choose one of: {', '.join(fitting)}.")
    plan_tour = STRATEGIES[strategy].plan_tour
    if problem.fleet or plan_tour is None:
        from itt_core.solvers.fleet import solve_fleet

        return solve_fleet(problem, strategy, options, on_progress)
    task = Task(problem, strategy, options, Limit.of(options), on_progress)
    get_ready(task)
    plan = plan_tour(task)
    beyond_doubt = plan.proven and plan.regret is not None and plan.regret.proven
    return plan if beyond_doubt else replace(plan, notes=plan.notes + task.notes)


def measure_regret(
    problem: Problem, routes: Sequence[Route], options: SolveOptions = _DEFAULTS
) -> Regret:
    """The regret of any given routes, with their rival."""
    if problem.fleet:
        from itt_core.solvers.fleet import fleet_regret

        return fleet_regret(problem, routes, options)
    if len(routes) != 1:
        raise InputError(
            f"There are {len(routes)} routes and no fleet. Give one route, or set the vehicles."
        )
    (route,) = routes
    _check_serves_all(problem, route)
    problem = replace(problem, start=route.departure)
    task = Task(problem, "", options, Limit.of(options))
    tour = np.array([0, *map(problem.stops.index, route.stops), 0])
    get_ready(task)
    return as_regret(task, measure(task, tour, task.limit))


def warm_up() -> None:
    """Compile and cache every kernel, so that no later solve has to."""
    from itt_core.solvers.fleet import warm_up as load_fleet

    for load in (load_fleet, load_plain, load_timed):
        compile_now(load)


def _check_serves_all(problem: Problem, route: Route) -> None:
    visits = Counter(map(problem.stops.index, route.stops))
    if visits[0]:
        depot = problem.stops.depot.id
        raise InputError(f"The route lists the depot, {depot}. List only the stops between.")
    for row, stop in enumerate(problem.stops.customers, start=1):
        if visits[row] != 1:
            fault = f"is on the route {visits[row]} times" if visits[row] else "is not on the route"
            raise InputError(f"Stop {stop.id} {fault}. List every stop exactly once.")
