"""A project's days. Each has a list of orders and its plans; one of them is open."""

from collections.abc import Callable
from dataclasses import fields, replace

from itt_core.model.errors import InputError
from itt_core.model.tracking import Promise
from itt_core.project.settings import Settings
from itt_core.project.state import Day, Project, Result
from itt_core.project.words import day_text

_SETTINGS = {each.name for each in fields(Settings)}


def all_days(project: Project) -> tuple[Day, ...]:
    """The open day and the others, in the order in which they were added."""
    days = (*project.other_days, _open_day(project))
    return tuple(sorted(days, key=lambda day: day.day_number))


def day_label(day: Day | Project) -> str:
    return day.day_name or f"Day {day.day_number}"


def title_of(project: Project, name: str | None = None) -> str:
    """The project's name, or else `name`, with the open day's date or its own name."""
    day = day_text(project.settings.day) if project.settings.day else project.day_name
    return ", ".join(filter(None, [name or project.name, day]))


def switch_day(project: Project, number: int) -> Project:
    """The project with that day open."""
    if number == project.day_number:
        return project
    days = all_days(project)
    wanted = next((day for day in days if day.day_number == number), None)
    if wanted is None:
        raise InputError("That day is no longer in the project. Undo or redo to bring it back.")
    return _opened(project, wanted, tuple(day for day in days if day is not wanted))


def in_day(project: Project, number: int, change: Callable[[Project], Project]) -> Project:
    """The project with a change made to one day, whether that is the open one or not."""
    return switch_day(change(switch_day(project, number)), project.day_number)


def handed_over(
    project: Project, number: int, result: Result, promises: tuple[Promise, ...] = ()
) -> Project:
    """The project with the plan that the drivers of that day got. Planning again leaves it."""

    def hand_over(day: Project) -> Project:
        is_same = day.handed_over is not None and day.handed_over.plan.routes == result.plan.routes
        # Promises stand once they are made: on the road, and after the day is over.
        if day.tracking.closed or (is_same and day.promises and day.tracking.day):
            return day
        tracking = replace(day.tracking, replans=())
        return replace(day, handed_over=result, promises=promises, tracking=tracking)

    return in_day(project, number, hand_over)


def add_day(project: Project) -> Project:
    """The project with an empty day open. An open day that has no stops yet is that day."""
    if project.stops is None:
        return project
    days = all_days(project)
    return _opened(project, Day(day_number=days[-1].day_number + 1), days)


def rename_day(project: Project, name: str) -> Project:
    """The open day under this name, with a number added if another day has the name."""
    taken = {day_label(day) for day in project.other_days}
    return replace(project, day_name=unique_name(name.strip(), taken))


def delete_day(project: Project) -> Project:
    """The project without the open day, whose customers stay known. The latest day opens."""
    *others, latest = project.other_days or (Day(day_number=project.day_number + 1),)
    customers = (*project.customers, *(project.stops.customers if project.stops else ()))
    known = replace(project, customers=tuple(dict.fromkeys(customers)))
    return _opened(known, latest, tuple(others))


def unique_name(name: str, taken: set[str]) -> str:
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 3))
    return next(each for each in (name, *numbered) if each not in taken)


def _open_day(project: Project) -> Day:
    names = (each.name for each in fields(Day))
    return Day(**{n: getattr(project.settings if n in _SETTINGS else project, n) for n in names})


def _opened(project: Project, day: Day, others: tuple[Day, ...]) -> Project:
    values = {each.name: getattr(day, each.name) for each in fields(Day)}
    settings = {name: values.pop(name) for name in _SETTINGS & set(values)}
    return replace(project.set(**settings), other_days=others, **values)
