"""A planner's edits to a plan, as changes to the project.

The first edit of a plan makes a copy, such as “Target 98%, edited”, and later edits change that
copy. The plan as it was solved stays, to compare with.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from itt_core.evaluation.editing.moves import Place, move_stop
from itt_core.evaluation.editing.pinned import PinnedRequest, remainder
from itt_core.evaluation.editing.places import Offer, best_places
from itt_core.evaluation.given_plans import GIVEN
from itt_core.model.pins import Pins
from itt_core.model.plan import Plan
from itt_core.project.derived import problem_of
from itt_core.project.scores import outcome_of
from itt_core.project.state import Project, Purpose, Result
from itt_core.project.tasks import Task


def working_copy(project: Project, result: Result) -> Result:
    """The result that edits of `result` go to: itself if it is such a copy already."""
    if result.edited_from is not None:
        return result
    taken = {each.name for each in project.results}
    names = (f"{result.name}, edited" + f" {n}" * (n > 1) for n in count(1))
    name = next(name for name in names if name not in taken)
    return replace(result, name=name, purpose=Purpose.PLANS, edited_from=result.name)


def with_edit(project: Project, result: Result) -> Project:
    """The project with an edited plan, which is handed over if its original was chosen to be."""
    kept = project.keep(replace(result, pins=result.pins.within(result.plan)))
    chosen = project.settings.hand_over == result.edited_from
    return kept.set(hand_over=result.name) if chosen else kept


def moved(project: Project, result: Result, stop: str, place: Place | None) -> Result:
    """The working copy with one stop moved. A pin on the stop goes with it."""
    problem = problem_of(project)
    plan = move_stop(problem, result.plan, stop, place, partial(outcome_of, project, problem))
    # A pinned route stays pinned with the stops that it has now.
    others = Pins(routes=tuple(each for each in result.pins.routes if each != stop))
    held = (s for route in plan.routes if others.holds(route) for s in route.stops)
    pins = Pins(result.pins.stops, tuple(sorted(problem.stops.customers_among(held))))
    return replace(working_copy(project, result), plan=plan, pins=pins.within(plan))


def offers_for(
    project: Project, plan: Plan, pins: Pins, stop: str, route: int | None = None
) -> list[Offer]:
    """The best few places for a stop, best first; with `route`, only those in that route."""
    problem, target = problem_of(project), project.settings.options.target
    simulate = partial(outcome_of, project, problem)
    return best_places(problem, plan, stop, simulate, target, route=route, pins=pins)


def with_pin(project: Project, result: Result, stop: str) -> Project:
    """The project with a stop of a plan pinned to its vehicle, or unpinned if it was."""
    pins = result.pins.toggled(stops=(stop,)).within(result.plan)
    return project.adopt(replace(result, pins=pins))


def with_route_pin(project: Project, result: Result, route: int) -> Project:
    """The project with a whole route of a plan pinned, or unpinned if it was."""
    stops = project.days_stops.customers_among(result.plan.routes[route].stops)
    return project.adopt(replace(result, pins=result.pins.toggled(routes=stops)))


@dataclass(frozen=True, kw_only=True)
class SolveAroundPins(Task):
    """Its one plan goes to `copy`, which keeps its pins."""

    copy: Result

    def apply(self, project: Project, plans: Mapping[int, Plan]) -> Project:
        if not plans:
            return project
        return with_edit(project, replace(self.copy, plan=plans[0], inputs=self.inputs))


def solving_the_rest(project: Project, result: Result) -> SolveAroundPins:
    """Everything that is not pinned solved again, by the strategy that first made the plan."""
    copy = working_copy(project, result)
    origin = next((r for r in project.results if r.name == copy.edited_from), result)
    strategy, options = origin.plan.strategy, origin.options
    if strategy == GIVEN:
        strategy, options = (project.settings.strategies or ("mean",))[-1], project.settings.options
    options = replace(options, seconds=project.settings.options.seconds)
    rest = remainder(problem_of(project), result.plan, result.pins)
    request = PinnedRequest(copy.name, rest.whole, strategy, options, rest=rest)
    return SolveAroundPins(Purpose.PLANS, (request,), project.inputs, copy=copy)
