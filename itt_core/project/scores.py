"""A project's plans, simulated on the same days and scored on today's inputs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from weakref import WeakValueDictionary

from itt_core.evaluation.estimates import quantile_of
from itt_core.evaluation.simulation import Outcome
from itt_core.evaluation.what_if import Change
from itt_core.model.plan import Plan, Route
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios
from itt_core.project.derived import problem_of
from itt_core.project.memory import remembered
from itt_core.project.state import Project, Purpose, Result
from itt_core.schedule.evaluate import Schedule, drive
from itt_core.schedule.objective import BAD_DAY, Score, judge

# The routes of the outcomes still in use, so that an edited plan drives only its changed routes.
_schedules: WeakValueDictionary[tuple[Problem, Route, int], Schedule] = WeakValueDictionary()


@dataclass(frozen=True)
class ScoredPlan:
    """A saved plan with its simulation on today's inputs, and the on-time `target` it is held to.

    `changed` names the inputs that differ from when it was made, which puts it out of date.
    So does a replan that was accepted on the road, at the time `replanned_at`.
    """

    result: Result
    outcome: Outcome
    changed: tuple[str, ...] = ()
    target: float = 0.95
    replanned_at: float | None = None

    @property
    def name(self) -> str:
        return self.result.name

    @property
    def plan(self) -> Plan:
        return self.result.plan

    @property
    def score(self) -> Score:
        """What the judge makes of it. Lower is better."""
        return _judge(self.outcome, self.target)

    @property
    def price(self) -> float:
        """What it costs on an average day: money for a fleet, and minutes for one tour."""
        return float(self.outcome.daily_price.mean())

    @property
    def bad_day_price(self) -> float:
        """The same on the worst day in ten."""
        return quantile_of(self.outcome.daily_price, BAD_DAY).value

    def does_as_much_as(self, other: "ScoredPlan") -> bool:
        """Whether the two are level on rules and stops served, so that their figures compare."""
        ours, theirs = self.score, other.score
        return (ours.violations, ours.unserved) == (theirs.violations, theirs.unserved)


def scored_plans(project: Project, purpose: Purpose = Purpose.PLANS) -> list[ScoredPlan]:
    """The plans made for `purpose` that still fit the day's stops and fleet."""
    results = project.results_for(purpose) if project.stops else ()
    problem_under = cache(partial(problem_of, project))
    problems = [problem_under(result.change, result.split) for result in results]
    target = project.settings.options.target
    return [
        ScoredPlan(
            each,
            outcome_of(project, problem, each.plan),
            project.changed_since(each),
            target,
            _replanned_at(project, each.plan),
        )
        for each, problem in zip(results, problems, strict=True)
        if _fits(problem, each.plan)
    ]


def all_plans(project: Project) -> list[ScoredPlan]:
    """The day's plans, and then those of the trade-off curve, each under a name of its own.

    A curve that is out of date is left out once any of the day's plans is up to date again.
    """
    plans = scored_plans(project)
    routes = {each.name: each.plan.routes for each in plans}
    solved_again = any(not each.changed for each in plans)
    current = (each for each in project.results if not project.changed_since(each))
    source = replace(project, results=tuple(current)) if solved_again else project
    for each in scored_plans(source, Purpose.CURVE):
        if each.name not in routes:
            plans.append(each)
        elif each.plan.routes != routes[each.name]:
            plans.append(replace(each, result=replace(each.result, name=f"{each.name} (curve)")))
    return plans


def best_plan(plans: Sequence[ScoredPlan], target: float | None = None) -> ScoredPlan:
    """The plan that the judge scores best, on the plans' own target or on another.

    A tie goes to a plan that is up to date, and then to the one made on mean times.
    """

    def rank(each: ScoredPlan) -> tuple[Score, bool, bool]:
        score = each.score if target is None else _judge(each.outcome, target)
        return score, bool(each.changed), each.plan.strategy != "mean"

    return min(plans, key=rank)


def outcome_of(project: Project, problem: Problem, plan: Plan) -> Outcome:
    """The plan simulated on the days that the project's seed gives."""
    return _simulate(problem, plan, project.settings.options.seed)


def same_routes_under(project: Project, base: ScoredPlan, change: Change | None) -> Outcome | None:
    """The base plan's routes simulated under a change; None if it alters the fleet or the start."""
    if change is None or change.extra_vehicles or change.start is not None:
        return None
    return outcome_of(project, problem_of(project, change), base.plan)


def baseline(plans: Iterable[ScoredPlan]) -> ScoredPlan | None:
    """The plan made on mean times, if there is one."""
    return next((each for each in plans if each.plan.strategy == "mean"), None)


def distinct(plans: Iterable[ScoredPlan]) -> list[list[ScoredPlan]]:
    """Plans grouped by their routes, so that equal ones are shown once."""
    groups: dict[frozenset[object], list[ScoredPlan]] = {}
    for each in plans:
        groups.setdefault(frozenset(each.plan.routes), []).append(each)
    return list(groups.values())


def joint_name(group: Sequence[ScoredPlan]) -> str:
    """One name for plans with the same routes, such as `Mean times = Worst case`."""
    return " = ".join(dict.fromkeys(each.name for each in group))


@remembered(96)
def _simulate(problem: Problem, plan: Plan, seed: int) -> Outcome:
    days, schedules = _days(problem, seed), []
    for route in plan.routes:
        schedules.append(_schedules.get((problem, route, seed)) or drive(problem, route, days))
        _schedules[problem, route, seed] = schedules[-1]
    return Outcome(problem, plan, tuple(schedules), days.count)


@remembered(4)
def _days(problem: Problem, seed: int) -> Scenarios:
    # A long stop list averages out more within each day, and each day takes more memory.
    return problem.traffic.draw(2000 if len(problem.stops) <= 250 else 500, seed)


@remembered(96)
def _judge(outcome: Outcome, target: float) -> Score:
    return judge(outcome.problem, outcome.schedules, target)


def _replanned_at(project: Project, plan: Plan) -> float | None:
    """When the drivers were last given other routes in place of these, while the day goes on."""
    handed, tracking = project.handed_over, project.tracking
    is_driven = handed is not None and handed.plan.routes == plan.routes and not tracking.closed
    return tracking.replans[-1].at if is_driven and tracking.replans else None


def _fits(problem: Problem, plan: Plan) -> bool:
    """Whether the plan is about exactly the problem's orders, and uses vehicle types it has."""
    stops = problem.stops
    named = {stop for route in plan.routes for stop in route.stops}
    named |= {left.stop for left in plan.unserved}
    kinds = {kind.name for kind in problem.fleet.types} if problem.fleet else {None}
    same_orders = {stop.id for stop in stops.customers} <= named <= set(stops.ids)
    return same_orders and all(route.vehicle in kinds for route in plan.routes)
