"""The tour with least regret: searched for, or proven. Both start from HMU and are never worse."""

import math

from itt_core.model.plan import Plan
from itt_core.routing.minmax.listing import ALWAYS_FITS, MAY_FIT, prove_by_listing
from itt_core.routing.minmax.standing import Standing
from itt_core.routing.strategies.hmu import solve_hmu
from itt_core.routing.task import Task

_PAST_THE_LIMIT = (
    f"With time windows, the least regret can always be proven for up to {ALWAYS_FITS} stops, "
    f"counting the depot, and up to {MAY_FIT} if the windows leave few tours to choose from. "
    "This is the best tour that the search found."
)
# Branching seldom gets far on more stops than this in the short time that `regret` gives it.
_MOST_TO_BRANCH_ON = 20


def plan_regret(task: Task) -> Plan:
    standing = _begin(task)
    if _needs_kernels(standing) and task.has_kernels(patient=True):
        branching = 0.5 if task.size <= _MOST_TO_BRANCH_ON else 0.0
        _search_and_branch(standing, 1.0, (task.size / 25) ** 4, branching)
    return standing.plan()


def plan_exact(task: Task) -> Plan:
    standing = _begin(task)
    listable = bool(task.windows) and ALWAYS_FITS < task.size <= MAY_FIT
    if _needs_kernels(standing) and task.has_kernels(patient=True):
        share = 1.0 if task.windows and not listable else 0.4
        _search_and_branch(standing, share, (task.size / 33) ** 4, math.inf)
    if listable and not standing.settled:
        prove_by_listing(standing, task.limit)
    too_large = task.windows and task.size > ALWAYS_FITS and not standing.settled
    return standing.plan((_PAST_THE_LIMIT,) if too_large else ())


def _begin(task: Task) -> Standing:
    """HMU, and for a small case all the rest."""
    standing, _ = solve_hmu(task, task.limit.share(0.35))
    if task.size <= ALWAYS_FITS and not standing.settled:
        prove_by_listing(standing, task.limit)
    return standing


def _needs_kernels(standing: Standing) -> bool:
    return standing.task.size > ALWAYS_FITS and not standing.settled


def _search_and_branch(
    standing: Standing, search_share: float, most_annealing: float, most_branching: float
) -> None:
    """The bound comes first, so that a slow machine still gives one."""
    from itt_core.routing.minmax.bound import LeastRegret, bound_regret
    from itt_core.routing.minmax.branching import branch_and_cut
    from itt_core.routing.minmax.search import search_regret

    limit = standing.task.limit
    if standing.task.windows:
        search_regret(standing, limit.share(search_share), most_annealing)
        return
    goal = LeastRegret(standing)
    relaxed = bound_regret(goal, limit.share(0.4 if most_branching else 0.2))
    search_regret(standing, limit.share(search_share), most_annealing)
    if relaxed:
        branch_and_cut(goal, relaxed, limit.at_most(most_branching))
