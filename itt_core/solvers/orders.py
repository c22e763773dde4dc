"""Several solves as one piece of work."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from itt_core.model.options import OnProgress, Progress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan
from itt_core.model.problem import Problem
from itt_core.solvers import measure_regret, solve


@dataclass(frozen=True)
class Order:
    """One solve, under the name a planner knows it by. With `given`, only regret is solved for."""

    name: str
    problem: Problem
    strategy: str
    options: SolveOptions
    given: Plan | None = None

    def fill(self, on_progress: OnProgress = ignore_progress) -> Plan:
        if self.given is None:
            return solve(self.problem, self.strategy, self.options, on_progress)
        regret = measure_regret(self.problem, self.given.routes, self.options)
        return replace(self.given, regret=regret)


def fill_orders(
    orders: Sequence[Order], on_progress: Callable[[int, Progress], None] = lambda at, _: None
) -> list[Plan]:
    """Solve in turn. The listener hears each order's place and the progress of the whole."""
    seconds = [order.options.seconds for order in orders]

    def report(at: int, step: Progress) -> None:
        fraction = (sum(seconds[:at]) + min(step.fraction, 1) * seconds[at]) / sum(seconds)
        on_progress(at, Progress(fraction, f"{orders[at].name}: {step.message}", step.best))

    plans = []
    for at, order in enumerate(orders):
        report(at, Progress(0, "starting"))
        plans.append(order.fill(partial(report, at)))
        report(at, Progress(1, "done", plans[-1]))
    return plans
