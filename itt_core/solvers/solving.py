"""The table of strategies, and the calls that stand in front of every solver."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from itt_core.compiling import ensure_compiled
from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan, Regret, Route
from itt_core.model.problem import Problem
from itt_core.schedule.violations import violations
from itt_core.solvers.limit import Limit
from itt_core.solvers.run import Run
from itt_core.solvers.tour import LOADERS, TOUR_STRATEGIES, solve_tour, tour_regret


@dataclass(frozen=True)
class Strategy:
    """What a strategy looks for, and whether the tour solvers and the fleet solver know it."""

    summary: str
    tours: bool
    fleets: bool


STRATEGIES = {
    "mean": Strategy("Shortest on average travel times.", True, True),
    "worst-case": Strategy("Shortest when every leg is slow.", True, True),
    "hmu": Strategy("The midpoint or the worst-case plan, by least regret.", True, True),
    "regret": Strategy("Searches for the tour with least regret.", True, False),
    "exact": Strategy("Proves which tour has least regret.", True, False),
    "pessimism": Strategy("Shortest between the best and worst case.", True, True),
    "buffer": Strategy("Shortest on average times plus a flat share.", True, True),
    "service-level": Strategy("Cheapest that is on time as often as asked.", False, True),
}

_DEFAULTS = SolveOptions()


def solve(
    problem: Problem,
    strategy: str,
    options: SolveOptions = _DEFAULTS,
    on_progress: OnProgress = ignore_progress,
) -> Plan:
    """Plan the day by the named strategy, within the limits in `options`."""
    return solve_from((), problem, strategy, options, on_progress)


def solve_from(
    start: Sequence[Route],
    problem: Problem,
    strategy: str,
    options: SolveOptions,
    on_progress: OnProgress = ignore_progress,
) -> Plan:
    """Like `solve`, but a fleet's search goes on from routes that need not be whole or lawful."""
    fitting = [name for name, each in STRATEGIES.items() if each.fleets or not problem.fleet]
    if strategy not in fitting:
        cause = "plans a single tour, not a fleet" if strategy in STRATEGIES else "is unknown"
        raise InputError(f"Strategy {strategy} {cause}. Choose one of: {', '.join(fitting)}.")
    # The clock starts before the search is imported, since that takes time too.
    run = Run(problem, strategy, options, Limit.of(options), on_progress)
    if problem.fleet or strategy not in TOUR_STRATEGIES:
        from itt_core.solvers.fleet import solve_fleet

        plan = solve_fleet(run, start)
    else:
        plan = solve_tour(run)
    return replace(plan, violations=violations(problem, plan.routes))


def measure_regret(
    problem: Problem, routes: Sequence[Route], options: SolveOptions = _DEFAULTS
) -> Regret:
    """The regret of any given routes, with their rival."""
    run = Run(problem, "", options, Limit.of(options))
    if problem.fleet:
        from itt_core.solvers.fleet import fleet_regret

        return fleet_regret(run, routes)
    if len(routes) != 1:
        raise InputError(
            f"There are {len(routes)} routes and no fleet. Give one route, or set the vehicles."
        )
    return tour_regret(run, routes[0])


def warm_up() -> None:
    """Compile and cache every kernel, so that no later solve has to."""
    from itt_core.solvers.fleet import load_search

    for loader in (load_search, *LOADERS):
        ensure_compiled(loader)
