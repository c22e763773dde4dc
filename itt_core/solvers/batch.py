"""Several solves run one after another, with one report of progress."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from itt_core.model.options import OnProgress, Progress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan
from itt_core.model.problem import Problem
from itt_core.solvers import measure_regret, solve


@dataclass(frozen=True)
class SolveRequest:
    """A solve to be run, under the name that its plan will have.

    If a plan is `given`, only its regret is measured.
    """

    name: str
    problem: Problem
    strategy: str
    options: SolveOptions
    given: Plan | None = None

    def run(self, on_progress: OnProgress = ignore_progress) -> Plan:
        """Solve, and return the plan."""
        if self.given is None:
            return solve(self.problem, self.strategy, self.options, on_progress)
        regret = measure_regret(self.problem, self.given.routes, self.options)
        return replace(self.given, regret=regret)


def solve_all(
    requests: Sequence[SolveRequest],
    on_progress: Callable[[int, Progress], None] = lambda at, _: None,
) -> list[Plan]:
    """Run the requests in turn. The listener gets the current one's index and overall progress."""
    seconds = [request.options.seconds for request in requests]

    def report(at: int, step: Progress) -> None:
        fraction = (sum(seconds[:at]) + min(step.fraction, 1) * seconds[at]) / sum(seconds)
        on_progress(at, Progress(fraction, f"{requests[at].name}: {step.message}", step.best))

    plans = []
    for at, request in enumerate(requests):
        report(at, Progress(0, "starting"))
        plans.append(request.run(partial(report, at)))
        report(at, Progress(1, "done", plans[-1]))
    return plans
