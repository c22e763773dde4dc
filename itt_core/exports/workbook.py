"""The driver sheets: an Excel workbook with a summary, and a sheet to print for each vehicle."""

import math
from collections.abc import Sequence

from itt_core.advice import cautions, facts
from itt_core.advice.recommendation import Recommendation
from itt_core.evaluation.simulation import Outcome
from itt_core.evaluation.timetable import Itinerary, itineraries
from itt_core.exports.spreadsheet import Column, Link, Spreadsheet
from itt_core.figures.route_tables import km_heading, sheet_rows
from itt_core.model.clock import DAY
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop
from itt_core.project.days import title_of
from itt_core.project.state import Project
from itt_core.project.words import clock_text, counted, load_text, risk_text

_NAVIGATE = "https://www.google.com/maps/dir/?api=1&destination={:.6f},{:.6f}"


def workbook_bytes(project: Project, found: Recommendation) -> bytes:
    """The picked plan's sheets. If it is not fit to drive, each of them says so at the top."""
    plan, settings = found.pick, project.settings
    outcome, days = plan.outcome, itineraries(plan.outcome, settings.promise_style)
    book, title = Spreadsheet(), cautions.labelled(title_of(project), plan)

    notes = [found.headline, *cautions.warnings(plan), *cautions.doubts(project)]
    notes += ["The log behind this plan is generated."] * project.dataset.origin.generated
    below = [found.reason, *found.details, facts.describe_simulation(outcome)]
    below += cautions.small_print(project, plan)
    columns = _summary_columns(outcome.problem, days, settings.currency)
    book.add_sheet("Summary", title, cautions.faults(plan), notes, columns, below)
    if outcome.plan.unserved:
        title = cautions.labelled(title_of(project, "Not served"), plan)
        book.add_sheet("Not served", title, cautions.faults(plan), [], _unserved_columns(outcome))

    for number, day in enumerate(days):
        title = cautions.labelled(title_of(project, day.name), plan)
        alerts = cautions.faults(plan, number)
        notes = [*_driver_notes(outcome.problem, day), explain_chances(project, outcome.problem)]
        book.add_sheet(day.name, title, alerts, notes, driver_columns(day))
    return book.close()


def _summary_columns(problem: Problem, days: Sequence[Itinerary], currency: str) -> list[Column]:
    return [
        Column("Vehicle", 22, "text", [day.name for day in days]),
        Column("Stops", 8, "whole", [len(day.orders) for day in days]),
        Column("Leaves", 9, "clock", [round(day.route.departure) / DAY for day in days]),
        Column("Back", 9, "clock", [round(day.back) / DAY for day in days]),
        Column("Reloads", 9, "whole", [len(day.calls) - len(day.orders) or None for day in days]),
        Column("Delivers", 34, "text", [load_text(day.delivered) for day in days]),
        Column("Collects", 34, "text", [load_text(day.collected) for day in days]),
        Column("Overtime", 16, "text", [_overtime(day) for day in days]),
        Column(km_heading(problem), 15, "whole", [day.km or None for day in days]),
        Column(f"Cost ({currency})", 12, "whole", [day.cost or None for day in days]),
    ]


def _overtime(day: Itinerary) -> str:
    return f"{risk_text(day.overtime)} of days" if day.overtime else ""


def _unserved_columns(outcome: Outcome) -> list[Column]:
    left = outcome.plan.unserved
    return [
        Column("Stop", 36, "text", [outcome.problem.stops[each.stop].label for each in left]),
        Column("Id", 16, "text", [each.stop for each in left]),
        Column("Why, and what would help", 80, "text", [each.reason for each in left]),
    ]


def _driver_notes(problem: Problem, day: Itinerary) -> list[str]:
    """What to load, when to leave and when to be back, and the vehicle's limits."""
    start, back = day.start.label, clock_text(day.back)
    loading = f" from {clock_text(day.began)}" * (day.began < day.route.departure)
    load = f"Load {load_text(day.first_load)}{loading}. " * bool(day.first_load)
    end = "done" if day.end is None else "back" if day.end == day.start else f"at {day.end.label}"
    notes = [
        f"{load}Leave {start} at {clock_text(day.route.departure)}; "
        f"{counted(len(day.orders), 'stop')}; {end} at about {back}."
    ]
    if problem.fleet:
        kind = problem.fleet[day.route.vehicle]
        notes.append(", ".join([f"Vehicle type: {kind.name}", *facts.vehicle_limits(kind)]) + ".")
    return notes


def explain_chances(project: Project, problem: Problem) -> str:
    """What the two columns of chances on a driver's sheet mean."""
    late = f"you are at most {problem.margin:g} minutes late"
    due = "the window is met" if problem.stops.has_deadlines else late
    return (
        f"“Holds” is the chance that the promise is kept, and “On time” that {due}. Both are "
        f"simulated{', on assumed travel times' * project.dataset.is_empty}."
    )


def driver_columns(day: Itinerary) -> list[Column]:
    """The table on a driver's sheet."""
    rows = list(sheet_rows(day))
    links = [_link(row.stop) for row in rows]
    addresses = [f"\n{row.stop.address}" if row.stop and row.stop.address else "" for row in rows]
    return [
        Column("No.", 5, "whole", [row.number for row in rows]),
        Column("Stop", 36, "text", [r.what + a for r, a in zip(rows, addresses, strict=True)]),
        Column("Id", 16, "text", [_id_beside_name(row.stop) for row in rows]),
        Column("Window", 16, "text", [row.windows for row in rows]),
        Column("Arrival", 8, "clock", [round(row.time) / DAY for row in rows]),
        Column("Promised", 16, "text", [row.promise for row in rows]),
        Column("Holds", 7, "share", [_whole_percent(row.promise_holds) for row in rows]),
        Column("On time", 8, "share", [_whole_percent(row.on_time) for row in rows]),
        Column("Unload", 32, "text", [row.off for row in rows]),
        Column("Load", 32, "text", [row.on for row in rows]),
        Column("Map", max([9, *(len(each.text) + 1 for each in links if each)]), "link", links),
    ]


def _whole_percent(share: float) -> float:
    """Rounded down as on screen, so that a stop shown at 100% has really reached it."""
    return share if math.isnan(share) else math.floor(100 * share + 1e-9) / 100


def _id_beside_name(stop: Stop | None) -> str | None:
    return stop.id if stop and stop.id not in stop.label.split() else None


def _link(stop: Stop | None) -> Link | None:
    """On paper a link leads nowhere, so a stop without an address shows its position."""
    if stop is None or stop.lat is None or stop.lon is None:
        return None
    text = "Navigate" if stop.address else f"{stop.lat:.5f}, {stop.lon:.5f}"
    return Link(text, _NAVIGATE.format(stop.lat, stop.lon))
