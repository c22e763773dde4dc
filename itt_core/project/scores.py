"""A project's plans, each driven through the same simulated days."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from itt_core.evaluation.given_plans import violations
from itt_core.evaluation.simulation import Outcome, simulate
from itt_core.evaluation.what_if import Change
from itt_core.model.plan import Plan
from itt_core.model.problem import Problem
from itt_core.project.derived import problem_of
from itt_core.project.memory import remembered
from itt_core.project.state import Project, Purpose, Result


@dataclass(frozen=True)
class ScoredPlan:
    """`changed` lists the inputs that differ from when the plan was made."""

    result: Result
    outcome: Outcome
    changed: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.result.name

    @property
    def plan(self) -> Plan:
        return self.result.plan

    @cached_property
    def broken_rules(self) -> list[str]:
        return violations(self.outcome.problem, self.plan)

    @property
    def price(self) -> float:
        """What a plan costs a day: money for a fleet, minutes for one tour."""
        outcome = self.outcome
        return outcome.cost.value if outcome.problem.fleet else outcome.tour_time.value


def scored_plans(project: Project, purpose: Purpose = Purpose.PLANS) -> list[ScoredPlan]:
    """The plans for `purpose` that still fit the day's stops and fleet, on today's settings."""
    results = project.results_for(purpose) if project.stops else ()
    problems = [problem_of(project, result.change, result.split) for result in results]
    return [
        ScoredPlan(result, outcome_of(project, problem, result.plan), project.changed_since(result))
        for result, problem in zip(results, problems, strict=True)
        if _fits(problem, result.plan)
    ]


def curve_plans(project: Project) -> list[ScoredPlan]:
    """The day's plans, and those of the curve that are up to date and go by another name."""
    plans = scored_plans(project)
    names = {each.name for each in plans}
    others = scored_plans(project, Purpose.CURVE)
    return plans + [each for each in others if not each.changed and each.name not in names]


def outcome_of(project: Project, problem: Problem, plan: Plan) -> Outcome:
    return _simulate(problem, plan, project.settings.options.seed)


def same_routes_under(project: Project, base: ScoredPlan, change: Change | None) -> Outcome | None:
    """The base plan kept as it is under a change; None where the change leaves it no sense."""
    if change is None or change.extra_vehicles or change.start is not None:
        return None
    return outcome_of(project, problem_of(project, change), base.plan)


def baseline(plans: Iterable[ScoredPlan]) -> ScoredPlan | None:
    return next((each for each in plans if each.plan.strategy == "mean"), None)


def distinct(plans: Iterable[ScoredPlan]) -> list[list[ScoredPlan]]:
    """Plans grouped by their routes, so that equal ones are shown once."""
    groups: dict[frozenset[object], list[ScoredPlan]] = {}
    for each in plans:
        groups.setdefault(frozenset(each.plan.routes), []).append(each)
    return list(groups.values())


def joint_name(group: Sequence[ScoredPlan]) -> str:
    return " = ".join(dict.fromkeys(each.name for each in group))


@remembered(96)
def _simulate(problem: Problem, plan: Plan, seed: int) -> Outcome:
    # A long stop list averages out more within each day, and each day takes more memory.
    return simulate(problem, plan, days=2000 if len(problem.stops) <= 250 else 500, seed=seed)


def _fits(problem: Problem, plan: Plan) -> bool:
    listed = {stop for route in plan.routes for stop in route.stops}
    listed |= {left.stop for left in plan.unserved}
    kinds = {kind.name for kind in problem.fleet.types} if problem.fleet else {None}
    same_stops = listed == set(problem.stops.ids[1:])
    return same_stops and all(route.vehicle in kinds for route in plan.routes)
