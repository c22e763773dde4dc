"""Tables of one plan's routes and stops, shared by the dashboard, the exports and the terminal."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

import pandas as pd

from itt_core.advice.facts import vehicle_limits
from itt_core.evaluation.customer_windows import PromiseStyle
from itt_core.evaluation.simulation import Outcome
from itt_core.evaluation.timetable import Break, Itinerary, itineraries
from itt_core.figures.tables import without_blanks
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop
from itt_core.project.words import (
    RISKY,
    chance_text,
    clock_text,
    listed,
    load_text,
    risk_text,
    window_text,
    windows_text,
)


@dataclass(frozen=True)
class SheetRow:
    """A line of a driver's timetable: an order, a reload, or a break, which has no `stop`."""

    what: str
    time: float
    number: int | None = None
    stop: Stop | None = None
    windows: str = ""
    promise: str = ""
    promise_holds: float = math.nan
    on_time: float = math.nan
    off: str = ""
    on: str = ""


def sheet_rows(day: Itinerary) -> Iterator[SheetRow]:
    """The vehicle's orders, reloads and breaks in the order in which they come."""
    for call in day.calls:
        stop, promise = call.stop, call.promise
        if call.break_before:
            yield _break_row(call.break_before, stop)
        yield SheetRow(
            what=f"Reload at {stop.label}" if call.is_reload else stop.label,
            time=call.arrival,
            number=call.number,
            stop=stop,
            windows=windows_text(stop),
            promise=window_text(promise.start, promise.end) if promise else "",
            promise_holds=promise.chance if promise else math.nan,
            on_time=call.on_time,
            off=load_text(call.off),
            on=load_text(call.on),
        )
    if day.last_break:
        yield _break_row(day.last_break, day.path[-1])


def timetable_table(outcome: Outcome, style: PromiseStyle) -> pd.DataFrame:
    """Every vehicle's timetable, one after another."""
    days = itineraries(outcome, style)
    return _timetable([(day, row) for day in days for row in sheet_rows(day)], outcome)


def risky_stops(outcome: Outcome, style: PromiseStyle) -> pd.DataFrame:
    """The timetable's rows for the stops that are often late, the riskiest first."""
    days = itineraries(outcome, style)
    risky = [(day, row) for day in days for row in sheet_rows(day) if row.on_time < RISKY]
    table = _timetable(sorted(risky, key=lambda pair: pair[1].on_time), outcome)
    return table.drop(columns=["Unload", "Load"], errors="ignore")


def routes_table(outcome: Outcome, currency: str) -> pd.DataFrame:
    """A row per vehicle. Columns that the day has no use for are left out."""
    problem, days = outcome.problem, itineraries(outcome)
    elsewhere = any(place != problem.stops.depot for day in days for place in (day.start, day.end))
    limited = outcome.overtime_chance is not None
    rows = (
        {
            "Vehicle": day.name,
            "From": day.start.label * elsewhere,
            "To": (day.end.label if day.end else "Its last stop") * elsewhere,
            "Stops": len(day.orders),
            "Leaves": clock_text(day.route.departure),
            "Done" if elsewhere else "Back": clock_text(day.back),
            "Reloads": ", ".join(clock_text(c.arrival) for c in day.calls if c.is_reload),
            "Break": ", ".join(clock_text(each.start) for each in day.breaks),
            "Delivers": load_text(day.delivered),
            "Collects": load_text(day.collected),
            "At its fullest": _fullest(problem, day),
            "Chance of overtime": risk_text(day.overtime) * limited,
            km_heading(problem): f"{day.km:,.0f}" * bool(day.km),
            f"Cost ({currency})": f"{day.cost:,.0f}" * bool(day.cost),
        }
        for day in days
    )
    return without_blanks(pd.DataFrame(rows))


def fleet_table(problem: Problem, currency: str) -> pd.DataFrame:
    """A row per vehicle type, with its limits and costs. It is empty for a single tour."""
    rows = (
        {
            "Type": kind.name,
            "Count": str(kind.count),
            "Limits": ", ".join(vehicle_limits(kind)),
            f"{currency} a day if used": f"{kind.cost_per_vehicle:g}",
            f"{currency} an hour": f"{kind.cost_per_hour:g}",
            f"{currency} a km": f"{kind.cost_per_km:g}",
        }
        for kind in (problem.fleet.types if problem.fleet else ())
    )
    return without_blanks(pd.DataFrame(rows))


def unserved_table(outcome: Outcome) -> pd.DataFrame:
    """A row for each reason why the plan leaves orders out, with those orders."""
    names = defaultdict(list)
    for left in outcome.plan.unserved:
        names[left.reason].append(outcome.problem.stops[left.stop].label)
    rows = [(listed(labels), reason) for reason, labels in names.items()]
    return pd.DataFrame(rows, columns=["Not served", "Why"])


def km_heading(problem: Problem) -> str:
    """The heading of a column of kilometres, which says so if they come from straight lines."""
    return "km (estimated)" if problem.intervals.km is None else "km"


def _fullest(problem: Problem, day: Itinerary) -> str:
    """The largest share of any capacity that the route uses, such as `96% by m3`."""
    if problem.fleet is None:
        return ""
    shares = {}
    for unit, limit in problem.fleet[day.route.vehicle].limits_for(problem.stops.units).items():
        changes = (call.on.get(unit, 0) - call.off.get(unit, 0) for call in day.calls)
        if limit and (most := max(accumulate(changes, initial=day.first_load.get(unit, 0)))):
            shares[unit] = most / limit
    if not shares:
        return ""
    unit = max(shares, key=shares.__getitem__)
    return f"{shares[unit]:.0%}" + f" by {unit or 'units'}" * (len(shares) > 1)


def _break_row(rest: Break, next_stop: Stop) -> SheetRow:
    where = f" at {next_stop.label}" * rest.on_arrival
    return SheetRow(f"Break of {rest.minutes:g} minutes{where}", rest.start)


def _timetable(rows: Sequence[tuple[Itinerary, SheetRow]], outcome: Outcome) -> pd.DataFrame:
    shown = (
        {
            "Vehicle": day.name * (len(outcome.plan.routes) > 1),
            "No.": str(row.number or ""),
            "Stop": row.what,
            "Window": row.windows,
            "Arrival": clock_text(row.time),
            "Promise": row.promise,
            "Promise holds": chance_text(row.promise_holds),
            "On time": chance_text(row.on_time),
            "Unload": row.off,
            "Load": row.on,
        }
        for day, row in rows
    )
    return without_blanks(pd.DataFrame(shown))
