"""The tour with least regret: searched for, or proven."""

from itt_core.model.plan import Plan
from itt_core.routing.limit import Limit
from itt_core.routing.minmax.standing import Standing
from itt_core.routing.strategies.hmu import solve_hmu
from itt_core.routing.task import Task


def plan_regret(task: Task) -> Plan:
    from itt_core.routing.minmax.bound import bound_regret
    from itt_core.routing.minmax.search import search_regret

    standing = solve_hmu(task, task.limit.share(0.35))[0]
    task.has_kernels()
    search_regret(standing, task.limit.share(0.85), (task.size / 32) ** 4)
    if not task.windows and not standing.settled:
        bound_regret(standing, task.limit)
    return standing.plan()


def plan_exact(task: Task) -> Plan:
    from itt_core.routing.minmax.bound import prove_regret
    from itt_core.routing.minmax.search import search_regret

    standing = solve_hmu(task, task.limit.share(0.35))[0]
    task.has_kernels()
    search_regret(standing, task.limit.share(0.3), (task.size / 45) ** 4)
    prove_regret(standing, task.limit)
    return standing.plan()
