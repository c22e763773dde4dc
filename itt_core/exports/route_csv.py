"""A plan as a CSV table, which other programs can read and which uploads again as a plan."""

import math
from collections.abc import Iterator

import pandas as pd

from itt_core.advice import cautions
from itt_core.evaluation.timetable import Call, Itinerary, itineraries
from itt_core.exports.tables import csv_bytes
from itt_core.model.clock import format_clock
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project

# Every file begins with these columns. Any other is there only if some row has a value in it.
_ALWAYS = [
    *("vehicle", "position", "stop", "name", "lat", "lon", "demand", "window_start", "window_end"),
    *("arrival", "promise_from", "promise_to", "on_time", "departure", "vehicle_type"),
]


def routes_csv(project: Project, plan: ScoredPlan) -> bytes:
    """A row per order and reload. Every row of a plan that is not fit to drive says so."""
    table = route_rows(project, plan)
    table["warning"] = " ".join(cautions.faults(plan))
    blank = (table.isna() | table.eq("")).all()
    unused = [name for name in table if blank[name] and name not in _ALWAYS]
    return csv_bytes(table.drop(columns=unused))


def route_rows(project: Project, plan: ScoredPlan) -> pd.DataFrame:
    """The plan's visits in driving order, with clock times as text."""
    units = plan.outcome.problem.stops.units
    days = itineraries(plan.outcome, project.settings.promise_style)
    rows = [_row(day, call) | dict(_loads(call, units)) for day in days for call in day.calls]
    return pd.DataFrame(rows, columns=list(dict.fromkeys([*_ALWAYS, *(rows[0] if rows else ())])))


def _row(day: Itinerary, call: Call) -> dict[str, object]:
    stop, promise = call.stop, call.promise
    return {
        "vehicle": day.name,
        "position": call.position,
        "stop": stop.id,
        "name": stop.label,
        "lat": stop.lat,
        "lon": stop.lon,
        "demand": 0.0 if call.is_reload else stop.demand,
        "window_start": format_clock(stop.window_start),
        "window_end": format_clock(stop.window_end),
        "arrival": format_clock(call.arrival),
        "promise_from": format_clock(promise.start if promise else None),
        "promise_to": format_clock(promise.end if promise else None),
        "on_time": round(call.on_time, 3),
        "departure": _to_the_second(day.route.departure),
        "vehicle_type": day.route.vehicle or "",
        "promise_holds": round(promise.chance, 3) if promise else None,
        "window_start_2": format_clock(stop.window_start_2),
        "window_end_2": format_clock(stop.window_end_2),
        "reload": "yes" * call.is_reload,
        "break_before": format_clock(call.break_before.start if call.break_before else None),
        "break_at": _to_the_second(day.route.break_at),
    }


def _loads(call: Call, units: tuple[str, ...]) -> Iterator[tuple[str, float | None]]:
    """An order's loads under the stop list's column names. A reload's row has none."""
    for unit in units:
        if unit:
            yield f"demand_{unit}", None if call.is_reload else call.off.get(unit)
        yield f"pickup_{unit}".rstrip("_"), None if call.is_reload else call.on.get(unit)


def _to_the_second(minutes: float | None) -> str:
    """A time that steers the plan. Rounded to the minute, it might come back breaking a rule."""
    if minutes is None:
        return ""
    whole, seconds = divmod(math.ceil(round(60 * minutes, 3)), 60)
    return format_clock(whole) + f":{seconds:02d}" * bool(seconds)
