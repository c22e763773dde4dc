"""The tour with least regret: searched for, or proven. Both start from HMU and are never worse."""

import math
from dataclasses import dataclass

from itt_core.model.plan import Plan
from itt_core.solvers.minmax.listing import ALWAYS_FITS, MAY_FIT, prove_by_listing
from itt_core.solvers.minmax.standing import Standing
from itt_core.solvers.strategies.hmu import solve_hmu
from itt_core.solvers.task import Task

_PAST_THE_LIMIT = (
    f"With time windows, the least regret can always be proven for up to {ALWAYS_FITS} stops, "
    f"counting the depot, and up to {MAY_FIT} if the windows leave few tours to choose from. "
    "This is the best tour that the search found."
)


@dataclass(frozen=True)
class _Balance:
    """How work is split between searching and proving.

    The search ends early on a small case: `stops_per_work` stops get one unit of it. A proof is
    tried on up to `most_to_prove` stops, for at most `proving_work`.
    """

    stops_per_work: float
    most_to_prove: int
    proving_work: float


_REGRET = _Balance(stops_per_work=25, most_to_prove=20, proving_work=0.5)
_EXACT = _Balance(stops_per_work=36, most_to_prove=100, proving_work=math.inf)


def plan_regret(task: Task) -> Plan:
    return _least_regret(task, _REGRET).plan()


def plan_exact(task: Task) -> Plan:
    standing = _least_regret(task, _EXACT)
    too_large = task.windows and task.size > ALWAYS_FITS and not standing.settled
    return standing.plan((_PAST_THE_LIMIT,) if too_large else ())


def _least_regret(task: Task, balance: _Balance) -> Standing:
    standing, _ = solve_hmu(task, task.limit.share(0.35))
    if standing.settled:
        return standing
    if task.size <= ALWAYS_FITS:
        prove_by_listing(standing, task.limit)
    elif task.has_kernels(patient=True):
        (_solve_with_windows if task.windows else _solve_without_windows)(standing, balance)
    return standing


def _solve_with_windows(standing: Standing, balance: _Balance) -> None:
    proving = standing.task.size <= min(balance.most_to_prove, MAY_FIT)
    _search(standing, balance, proving)
    if proving and not standing.settled:
        prove_by_listing(standing, standing.task.limit.at_most(balance.proving_work))


def _solve_without_windows(standing: Standing, balance: _Balance) -> None:
    """The bound comes first, so that a slow machine still gives one."""
    from itt_core.solvers.minmax.bound import LeastRegret, bound_regret
    from itt_core.solvers.tours.branching import branch_and_cut

    limit, proving = standing.task.limit, standing.task.size <= balance.most_to_prove
    goal = LeastRegret(standing)
    relaxed = bound_regret(goal, limit.share(0.4 if proving else 0.2))
    _search(standing, balance, proving)
    if proving and relaxed:
        branch_and_cut(goal, relaxed, limit.at_most(balance.proving_work))


def _search(standing: Standing, balance: _Balance, proving: bool) -> None:
    from itt_core.solvers.minmax.search import search_regret

    task = standing.task
    # A move costs more with windows, since every rival has to be driven afresh.
    enough = (0.05 + (task.size / balance.stops_per_work) ** 4) * (4 if task.windows else 1)
    search_regret(standing, task.limit.share(0.5 if proving else 1), enough)
