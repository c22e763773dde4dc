"""The driver sheets: an Excel workbook with a summary, and a sheet to print for each vehicle."""

import math
from collections.abc import Sequence

from itt_core.advice import cautions, facts
from itt_core.advice.recommendation import Recommendation
from itt_core.evaluation.timetable import Itinerary, itineraries
from itt_core.exports.spreadsheet import Column, Spreadsheet
from itt_core.figures.route_tables import km_heading, sheet_rows, unserved_table
from itt_core.model.clock import DAY, format_clock
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop
from itt_core.project.state import Project
from itt_core.project.words import counted, day_text, load_text

_NAVIGATE = "https://www.google.com/maps/dir/?api=1&destination={:.6f},{:.6f}"


def workbook_bytes(project: Project, found: Recommendation) -> bytes:
    """The picked plan's sheets. If it is not fit to drive, each of them says so at the top."""
    plan, settings = found.pick, project.settings
    outcome, days = plan.outcome, itineraries(plan.outcome, settings.promise_style)
    book, dated = Spreadsheet(), f", {day_text(settings.day)}" if settings.day else ""

    notes = [found.headline, found.reason, *found.details, *cautions.warnings(plan)]
    notes += [facts.describe_simulation(outcome), *cautions.notes(project, plan)]
    notes += ["The log behind this plan is generated."] * project.dataset.origin.generated
    notes += [
        f"Not served: {name}, {why}".rstrip(".") + "."
        for name, why in unserved_table(outcome).to_numpy()
    ]
    title = cautions.labelled(project.name + dated, plan)
    columns = _summary_columns(outcome.problem, days, settings.currency)
    book.add_sheet("Summary", title, cautions.faults(plan), notes, columns)

    for number, day in enumerate(days):
        title, alerts = cautions.labelled(day.name + dated, plan), cautions.faults(plan, number)
        notes = _driver_notes(outcome.problem, day)
        book.add_sheet(day.name, title, alerts, notes, _driver_columns(day))
    return book.close()


def _summary_columns(problem: Problem, days: Sequence[Itinerary], currency: str) -> list[Column]:
    return [
        Column("Vehicle", 22, "text", [day.name for day in days]),
        Column("Stops", 8, "whole", [len(day.orders) for day in days]),
        Column("Leaves", 9, "clock", [day.route.departure / DAY for day in days]),
        Column("Back", 9, "clock", [day.back / DAY for day in days]),
        Column("Reloads", 9, "whole", [len(day.calls) - len(day.orders) or None for day in days]),
        Column("Delivers", 20, "text", [load_text(day.delivered) for day in days]),
        Column("Collects", 16, "text", [load_text(day.collected) for day in days]),
        Column(km_heading(problem), 15, "whole", [day.km or None for day in days]),
        Column(f"Cost ({currency})", 12, "whole", [day.cost or None for day in days]),
    ]


def _driver_notes(problem: Problem, day: Itinerary) -> list[str]:
    """What to load, when to leave and when to be back, and the vehicle's limits."""
    start, back = day.start.label, format_clock(day.back)
    loading = f" from {format_clock(day.began)}" * (day.began < day.route.departure)
    load = f"Load {load_text(day.first_load)}{loading}. " * bool(day.first_load)
    end = "done" if day.end is None else "back" if day.end == day.start else f"at {day.end.label}"
    notes = [
        f"{load}Leave {start} at {format_clock(day.route.departure)}; "
        f"{counted(len(day.orders), 'stop')}; {end} at about {back}."
    ]
    if problem.fleet:
        kind = problem.fleet[day.route.vehicle]
        notes.append(", ".join([f"Vehicle type: {kind.name}", *facts.vehicle_limits(kind)]) + ".")
    return [*notes, "“Holds” and “On time” are shares of simulated days."]


def _driver_columns(day: Itinerary) -> list[Column]:
    rows = list(sheet_rows(day))
    addresses = [f"\n{row.stop.address}" if row.stop and row.stop.address else "" for row in rows]
    return [
        Column("No.", 5, "whole", [row.position for row in rows]),
        Column("Stop", 28, "text", [r.what + a for r, a in zip(rows, addresses, strict=True)]),
        Column("Id", 9, "text", [row.stop and row.stop.id for row in rows]),
        Column("Window", 13, "text", [row.windows for row in rows]),
        Column("Arrival", 8, "clock", [round(row.time) / DAY for row in rows]),
        Column("Promised", 13, "text", [row.promise for row in rows]),
        Column("Holds", 7, "share", [_whole_percent(row.promise_holds) for row in rows]),
        Column("On time", 8, "share", [_whole_percent(row.on_time) for row in rows]),
        Column("Unload", 14, "text", [row.off for row in rows]),
        Column("Load", 14, "text", [row.on for row in rows]),
        Column("Map", 9, "link", [_link(row.stop) for row in rows]),
    ]


def _whole_percent(share: float) -> float:
    """Rounded down as on screen, so that a stop shown at 100% has really reached it."""
    return share if math.isnan(share) else math.floor(100 * share + 1e-9) / 100


def _link(stop: Stop | None) -> str | None:
    has_position = stop is not None and stop.lat is not None and stop.lon is not None
    return _NAVIGATE.format(stop.lat, stop.lon) if stop and has_position else None
