"""The driver sheets after a replan: what each vehicle still has to drive."""

import math
from collections.abc import Iterator
from dataclasses import replace

from itt_core.advice import today as advice
from itt_core.evaluation.customer_windows import CustomerWindow
from itt_core.evaluation.given_plans import GIVEN
from itt_core.evaluation.simulation import Outcome
from itt_core.evaluation.timetable import Call, Itinerary, itineraries
from itt_core.exports.spreadsheet import Column, Spreadsheet
from itt_core.exports.workbook import driver_columns, explain_chances
from itt_core.figures.today_tables import whereabouts
from itt_core.model.plan import Plan
from itt_core.project.days import title_of
from itt_core.project.state import Project
from itt_core.project.today import Today, rerouted_at
from itt_core.project.words import clock_text, counted, listed, load_text
from itt_core.schedule.evaluate import on_mean_times
from itt_core.schedule.violations import broken_rules


def replan_sheets(project: Project, today: Today) -> bytes:
    """A summary, and a sheet for each vehicle that has stops ahead or a new route."""
    day, book = today.forecast, Spreadsheet()
    ahead, changes = _itineraries(today), rerouted_at(project, day.now)
    names, since = [each.name for each in day.routes], f"from {clock_text(day.now)}"
    states = ["As before" if at is None else f"New at {clock_text(at)}" for at in changes]
    left = [ahead.get(number) for number in range(len(names))]
    columns = [
        Column("Vehicle", 22, "text", names),
        Column("Route", 14, "text", states),
        Column("Where", 44, "text", [whereabouts(day, each) for each in day.routes]),
        Column("Stops left", 10, "whole", [len(each.orders) if each else 0 for each in left]),
        Column("Done at", 9, "text", [clock_text(each.back if each else None) for each in left]),
    ]
    notes = [advice.headline(today), advice.describe_plan(project, day.now)]
    notes += ["This day is generated."] * project.dataset.origin.generated
    title, below = f"{title_of(project)}, {since}", list(advice.notes(project, today))
    book.add_sheet("Summary", title, list(advice.warnings(today)), notes, columns, below)

    for number, (name, rest, at) in enumerate(zip(names, left, changes, strict=True)):
        title = f"{title_of(project, name)}, {since}"
        new = f"New route since {clock_text(at)}: it replaces the earlier sheet."
        notes = ["The route is as before." if at is None else new, *_notes(today, number, rest)]
        if rest:
            notes.append(explain_chances(project, day.problem))
            book.add_sheet(name, title, _broken(today, rest), notes, driver_columns(rest))
        elif at is not None:
            empty = [Column("No.", 5, "whole", []), Column("Stop", 36, "text", [])]
            book.add_sheet(name, title, [], notes, empty)
    return book.close()


def _itineraries(today: Today) -> dict[int, Itinerary]:
    """By the route's place in the plan. Customers keep the promises that they were given."""
    day = today.forecast
    if day.rest is None or day.days is None:
        return {}
    schedules, statuses = tuple(day.schedules.values()), {each.stop: each for each in day.stops}
    plan = Plan(strategy=GIVEN, routes=tuple(each.route for each in schedules))

    def as_tracked(call: Call) -> Call:
        if call.is_reload:
            return call
        status, told = statuses[call.stop.id], today.promises.get(call.stop.id)
        window = (told.start, told.end) if told else None
        return replace(
            call,
            number=day.numbers[status.stop],
            promise=CustomerWindow(*window, status.chance_within(*window)) if window else None,
            on_time=status.on_time if math.isfinite(status.due) else math.nan,
        )

    found = itineraries(Outcome(day.rest.problem, plan, schedules, day.days.count))
    return {
        number: replace(each, calls=tuple(map(as_tracked, each.calls)))
        for number, each in zip(day.schedules, found, strict=True)
    }


def _notes(today: Today, number: int, rest: Itinerary | None) -> Iterator[str]:
    day, progress = today.forecast, today.forecast.routes[number]
    if rest is None:
        yield "No stop is left."
    else:
        if not progress.has_left:
            yield (
                f"Load {load_text(rest.first_load)}. " * bool(rest.first_load)
                + f"Leave at {clock_text(rest.route.departure)}."
            )
        yield f"{counted(len(rest.orders), 'stop')} left; done at about {clock_text(rest.back)}."
    if skipped := [each.stop for each in day.having("skipped") if each.route == number]:
        names = listed([day.problem.stops.caption(stop) for stop in skipped])
        yield f"Skipped, and not on this sheet: {names}."


def _broken(today: Today, rest: Itinerary) -> list[str]:
    assert today.forecast.rest
    problem = today.forecast.rest.problem
    rules = broken_rules(problem, on_mean_times(problem, rest.route))
    return [f"This route {what}." for *_, what in rules]
