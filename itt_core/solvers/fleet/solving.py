"""The ways in. Each starts the clock before it imports the solvers, since that takes time too."""

from collections.abc import Sequence

from itt_core.model.options import OnProgress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan, Regret, Route
from itt_core.model.problem import Problem
from itt_core.solvers.compiling import compile_now
from itt_core.solvers.limit import Limit


def solve_fleet(
    problem: Problem,
    strategy: str,
    options: SolveOptions,
    on_progress: OnProgress = ignore_progress,
) -> Plan:
    """Serve as many stops as possible, by priority, at the least cost the strategy allows."""
    limit = Limit.of(options)
    from itt_core.solvers.fleet.run import Run
    from itt_core.solvers.fleet.strategies import plan_fleet

    return plan_fleet(Run(problem, strategy, options, limit, on_progress))


def fleet_regret(problem: Problem, routes: Sequence[Route], options: SolveOptions) -> Regret:
    """How many more minutes the routes cost in their worst scenario than the best plan found."""
    limit = Limit.of(options)
    from itt_core.solvers.fleet.regret import estimate_regret
    from itt_core.solvers.fleet.run import Run

    return estimate_regret(Run(problem, "", options, limit), routes, limit)


def warm_up() -> None:
    """Compile the search, or load it from the cache."""
    from itt_core.solvers.fleet.chain import load_kernels

    compile_now(load_kernels)
