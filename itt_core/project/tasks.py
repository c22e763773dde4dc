"""The solving that a project can ask for, and how the plans are stored in it afterwards."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from itt_core.evaluation.given_plans import GIVEN
from itt_core.evaluation.what_if import Change
from itt_core.model.errors import InputError
from itt_core.model.intervals import Quantiles
from itt_core.model.options import OnProgress, SolveOptions, ignore_progress
from itt_core.model.plan import Plan
from itt_core.project.derived import problem_of
from itt_core.project.scores import all_plans, best_plan
from itt_core.project.state import Project, Purpose, Result
from itt_core.project.words import STRATEGY_NAMES
from itt_core.solvers.batch import SolveRequest, solve_all

BUFFERS = (1.1, 1.2, 1.3, 1.4, 1.5, 1.75)
TARGETS = (0.9, 0.95, 0.98, 0.99)
PESSIMISMS = (0.0, 0.25, 0.5, 0.75)
NARROWER = (Quantiles(0.15, 0.85), Quantiles(0.25, 0.75), Quantiles(0.4, 0.6))
_STRATEGY_SETTINGS = ("buffer", "target", "pessimism", "budget")


@dataclass(frozen=True)
class Task:
    """A batch of solves for one purpose, such as the day's plans or the trade-off curve.

    Once all are done, their plans take the place of the results in `replaces`. `inputs` are the
    project's when the task was made, by which the plans later know that they are out of date.
    """

    purpose: Purpose
    requests: tuple[SolveRequest, ...]
    inputs: tuple[tuple[str, str], ...]
    replaces: tuple[Result, ...] = ()
    change: Change | None = None
    split: date | None = None

    def apply(self, project: Project, plans: Mapping[int, Plan]) -> Project:
        """Return `project` with the plans found so far, given by the index of their request."""
        results = [
            Result(
                name=self.requests[at].name,
                purpose=self.purpose,
                plan=plan,
                options=self.requests[at].options,
                inputs=self.inputs,
                change=self.change,
                split=self.split,
            )
            for at, plan in sorted(plans.items())
        ]
        finished = len(plans) == len(self.requests)
        return (project.discard(*self.replaces) if finished else project).keep(*results)

    def run(self, project: Project, on_progress: OnProgress = ignore_progress) -> Project:
        """Solve in this process, and return `project` with the new plans."""
        plans = solve_all(self.requests, lambda _, progress: on_progress(progress))
        return self.apply(project, dict(enumerate(plans)))


class _Planning(Task):
    """Once the day is planned afresh, no plan of it is left out of date."""

    def apply(self, project: Project, plans: Mapping[int, Plan]) -> Project:
        project = super().apply(project, plans)
        if len(plans) < len(self.requests):
            return project
        # Plans that people made now compete with the new ones, on the same inputs.
        for each in project.results_for(Purpose.PLANS):
            if each.inputs != self.inputs and project.changed_since(each):
                plan = replace(each.plan, regret=None)
                project = project.keep(replace(each, plan=plan, inputs=self.inputs))
                if project.settings.hand_over == each.name:
                    project = project.set(hand_over=None)
        return project


def plan_name(strategy: str, options: SolveOptions) -> str:
    """The name of a strategy's plan on screens, with its main setting: `Buffer ×1.2`."""
    pessimism = f"Pessimism {options.pessimism:.0%}"
    return {
        "pessimism": pessimism if options.budget is None else f"{options.budget} legs go wrong",
        "buffer": f"Buffer ×{options.buffer:g}",
        "service-level": f"Target {options.target * 100:g}%",
    }.get(strategy, STRATEGY_NAMES.get(strategy, strategy))


def planning(project: Project) -> Task:
    """The task of making a plan by each chosen strategy. Plans that people made are kept."""
    if not project.settings.strategies:
        raise InputError("No strategy is chosen. Pick at least one.")
    requests = tuple(_request(project, strategy) for strategy in project.settings.strategies)
    solved = tuple(
        each for each in project.results_for(Purpose.PLANS) if each.plan.strategy != GIVEN
    )
    return _Planning(Purpose.PLANS, requests, project.inputs, solved)


def measuring(project: Project, result: Result) -> Task:
    """The task of measuring the regret of a plan that came without one."""
    request = SolveRequest(result.name, problem_of(project), GIVEN, result.options, result.plan)
    return Task(Purpose.PLANS, (request,), project.inputs)


def baselines(project: Project) -> Task:
    """The task of making the two plans that a report compares with: mean times and a buffer."""
    return Task(
        Purpose.CURVE, (_request(project, "mean"), _request(project, "buffer")), project.inputs
    )


def curve(project: Project) -> Task:
    """The task of making plans from cheap to safe, for the trade-off curve.

    For a fleet they differ in buffer or target, and for one tour in pessimism or quantiles.
    """
    requests = [_request(project, "mean")]
    if project.settings.fleet:
        requests += [_request(project, "buffer", buffer=factor) for factor in BUFFERS]
        requests += [_request(project, "service-level", target=target) for target in TARGETS]
    else:
        requests += [_request(project, strategy) for strategy in ("worst-case", "hmu", "regret")]
        requests.append(_request(project, "buffer"))
        requests += [_request(project, "pessimism", pessimism=p, budget=None) for p in PESSIMISMS]
        for levels in NARROWER if project.dataset.table is None else ():
            request = _request(project.set(quantiles=levels), "hmu")
            requests.append(replace(request, name=f"HMU on {levels.lower:.0%}–{levels.upper:.0%}"))
    return Task(Purpose.CURVE, tuple(requests), project.inputs, project.results_for(Purpose.CURVE))


def has_curve(project: Project) -> bool:
    """Whether every plan of the curve is there and up to date."""
    results = project.results_for(Purpose.CURVE)
    made = {each.name for each in results if not project.changed_since(each)}
    return bool(made) and made >= {request.name for request in curve(project).requests}


def what_if(project: Project, base: Result, name: str, change: Change) -> Task:
    """The task of planning `base` again, by its own strategy, under changed conditions."""
    if base.plan.strategy == GIVEN:
        raise InputError("A plan made by hand cannot be planned again. Pick a solved plan.")
    request = SolveRequest(name, problem_of(project, change), base.plan.strategy, base.options)
    return Task(Purpose.WHAT_IFS, (request,), project.inputs, change=change)


def backtesting(project: Project, split: date) -> Task:
    """The task of planning from the days before `split` only, to replay on the later ones.

    It plans by each chosen strategy, and by that of the best plan so far.
    """
    wanted = {request.name: request for request in planning(project).requests}
    if made := all_plans(project):
        best = best_plan(made).result
        # Only a plan that its strategy and options describe in full can be made again.
        if best.plan.strategy != GIVEN and best.name == plan_name(best.plan.strategy, best.options):
            settings = {name: getattr(best.options, name) for name in _STRATEGY_SETTINGS}
            wanted.setdefault(best.name, _request(project, best.plan.strategy, **settings))
    problem = problem_of(project, split=split)
    requests = tuple(replace(request, problem=problem) for request in wanted.values())
    return Task(
        Purpose.BACKTEST,
        requests,
        project.inputs,
        project.results_for(Purpose.BACKTEST),
        split=split,
    )


def _request(project: Project, strategy: str, **changes: Any) -> SolveRequest:
    options = replace(project.settings.options, **changes)
    return SolveRequest(plan_name(strategy, options), problem_of(project), strategy, options)
