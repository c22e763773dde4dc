"""A vehicle type's new name, carried into the plans and orders of every day."""

from collections.abc import Mapping
from dataclasses import replace

from itt_core.model.fleet import Fleet
from itt_core.model.plan import Route
from itt_core.model.stops import Stop
from itt_core.project.days import all_days, in_day
from itt_core.project.state import Project, Result


def new_names(before: Fleet, after: Fleet, by_hand: bool) -> dict[str, str]:
    """The new name of each type that was renamed.

    Such a type differs in nothing else, or was edited `by_hand` and has kept its row.
    """
    old, new = ({kind.name: kind for kind in fleet.types} for fleet in (before, after))
    fresh, names = [name for name in new if name not in old], {}
    in_row = dict(zip(old, new, strict=True)) if by_hand and len(old) == len(new) else {}
    for name in (name for name in old if name not in new):
        alike = [each for each in fresh if replace(old[name], name=each) == new[each]]
        if found := [each for each in fresh if each == in_row.get(name)] or alike:
            names[name] = found[0]
            fresh.remove(found[0])
    return names


def with_types_renamed(project: Project, names: Mapping[str, str]) -> Project:
    folded = {old.casefold(): new for old, new in names.items()}

    def types(listed: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(folded.get(name.casefold(), name) for name in listed)

    def stop(each: Stop) -> Stop:
        return replace(each, vehicles=types(each.vehicles), barred=types(each.barred))

    def routes(some: tuple[Route, ...]) -> tuple[Route, ...]:
        return tuple(replace(r, vehicle=names.get(r.vehicle or "", r.vehicle)) for r in some)

    def result(each: Result) -> Result:
        plan, regret = each.plan, each.plan.regret
        regret = regret and replace(regret, rival=routes(regret.rival))
        return replace(each, plan=replace(plan, routes=routes(plan.routes), regret=regret))

    def day(each: Project) -> Project:
        replans = tuple(replace(r, routes=routes(r.routes)) for r in each.tracking.replans)
        return replace(
            each,
            stops=each.stops and replace(each.stops, items=tuple(map(stop, each.stops))),
            results=tuple(map(result, each.results)),
            handed_over=each.handed_over and result(each.handed_over),
            tracking=replace(each.tracking, replans=replans),
        )

    for each in all_days(project) if names else ():
        project = in_day(project, each.day_number, day)
    return project
