"""Each customer's promise as a row of a table, for a mail or SMS tool."""

from datetime import date, timedelta

import pandas as pd

from itt_core.advice import cautions
from itt_core.evaluation.customer_windows import CustomerWindow
from itt_core.evaluation.timetable import itineraries
from itt_core.exports.tables import csv_bytes
from itt_core.model.clock import DAY, format_clock
from itt_core.model.stops import Stop
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project
from itt_core.project.words import day_text

_COLUMNS = ["stop", "name", "address", "vehicle", "date", "from", "to", "chance", "message"]


def messages_csv(project: Project, plan: ScoredPlan) -> bytes:
    """A row per served order. A plan that is not fit to drive gets a warning and no messages."""
    settings = project.settings
    rows = [
        _row(call.stop, day.name, call.promise, settings.day)
        for day in itineraries(plan.outcome, settings.promise_style)
        for call in day.calls
        if call.promise
    ]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    if faults := cautions.faults(plan):
        # A tool that sends the messages would not read a warning in another column.
        table = table.assign(message="", warning=" ".join(faults))
    return csv_bytes(table)


def _row(stop: Stop, vehicle: str, promise: CustomerWindow, day: date | None) -> tuple[object, ...]:
    """The row, with times after midnight as a customer's clock and calendar show them."""
    day = day and day + timedelta(days=promise.start // DAY)
    start, end = format_clock(promise.start % DAY), format_clock(promise.end % DAY)
    what = (
        "collection"
        if any(stop.collected.values()) and not any(stop.delivered.values())
        else "delivery"
    )
    when = f" on {day_text(day)}" if day else ""
    message = f"Your {what} is due{when} between {start} and {end}."
    dated = day.isoformat() if day else ""
    return (
        stop.id,
        stop.label,
        stop.address,
        vehicle,
        dated,
        start,
        end,
        round(promise.chance, 3),
        message,
    )
