"""A plan on the map."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import folium
import numpy as np

from itt_core.evaluation.simulation import Outcome
from itt_core.evaluation.timetable import Itinerary, itineraries
from itt_core.figures.base_map import Backdrop, Line, Pin, draw_map, position, terminal_pins
from itt_core.figures.style import MUTED, RISK, route_colour, strategy_colour
from itt_core.model.intervals import Basis
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.project.geometry import leg_lines
from itt_core.project.legs import Leg
from itt_core.project.words import RISKY, chance_text, clock_text, load_text, windows_text
from itt_core.schedule.evaluate import path_of


def plan_map(outcome: Outcome, backdrop: Backdrop) -> folium.Map:
    """Stops numbered in order, legs with arrows and as thick as their interval is wide."""
    problem, plan = outcome.problem, outcome.plan
    # Plans on mean times are grey in charts, which would be lost among a map's grey streets.
    # Red rings, which stops with a deadline may get, would be lost on an orange tour.
    by_route = problem.fleet or plan.strategy == "mean" or problem.stops.has_deadlines
    colours = [
        route_colour(number) if by_route else strategy_colour(plan.strategy)
        for number in range(len(plan.routes))
    ]
    width = problem.intervals.upper - problem.intervals.lower
    # Scaled by the problem, not the plan, so that maps of several plans compare.
    widest = max(float(np.quantile(width, 0.8)), 1e-9)
    lines = []
    for number, route in enumerate(plan.routes):
        legs = legs_of(problem, [route])
        for leg, line in zip(legs, lines_of(problem, legs, backdrop, route.vehicle), strict=True):
            weight = _weight(width[leg] / widest)
            lines.append(replace(line, colour=colours[number], weight=weight, group=number))
    days = itineraries(outcome)
    pins = terminal_pins(problem.stops)
    pins = [replace(pin, tip=[*pin.tip, *_reloads(days, pin)]) for pin in pins]
    for number, day in enumerate(days):
        for call in day.orders:
            stop, chance = call.stop, chance_text(call.on_time)
            tip = [
                stop.label,
                f"{day.name}, stop {call.number}, expected at {clock_text(call.arrival)}",
                windows_text(stop),
                (load := load_text(call.off)) and f"Delivers {load}",
                (load := load_text(call.on)) and f"Collects {load}",
                f"After a break at {clock_text(rest.start)}" if (rest := call.break_before) else "",
                chance and f"On time on {chance} of simulated days",
            ]
            kind = "risky" if problem.stops.has_deadlines and call.on_time < RISKY else ""
            mark = str(call.number)
            pins.append(Pin(position(stop), colours[number], tip, mark, stop.label, kind, number))
    for left in plan.unserved:
        stop = problem.stops[left.stop]
        tip = [stop.label, f"Not served: {left.reason}"]
        pins.append(Pin(position(stop), RISK, tip, "×", stop.label))

    names = zip(colours, (day.name for day in days), strict=True)
    legend: list[tuple[str | None, str]] = list(names) if 1 < len(colours) <= 12 else []
    legend.append((None, "Thicker line: less certain"))
    if any(pin.kind == "risky" for pin in pins):
        legend.append((None, f"Red ring: under {RISKY:.0%} on time"))
    legend += [(None, "× Not served")] * bool(plan.unserved)
    return draw_map(lines, pins, legend, backdrop)


def lines_of(
    problem: Problem, legs: Sequence[Leg], backdrop: Backdrop, vehicle: str | None = None
) -> list[Line]:
    """A plain line for each leg, along the roads or tracks, that tells its interval."""
    stops, intervals = problem.stops, problem.intervals
    km = problem.detours[vehicle].km if vehicle and vehicle in problem.detours else problem.km
    ids = [(stops.ids[origin], stops.ids[destination]) for origin, destination in legs]
    lines = []
    for leg, drawn in zip(legs, leg_lines(backdrop.project, ids, vehicle, stops), strict=True):
        tip = [
            " → ".join(stops.items[row].label for row in leg),
            f"{intervals.lower[leg]:.1f} to {intervals.upper[leg]:.1f} minutes, {km[leg]:.1f} km",
            Basis(intervals.basis[leg]).label.capitalize(),
            drawn.label,
        ]
        lines.append(Line(drawn.points, MUTED, tip, opacity=0.8))
    return lines


def legs_of(problem: Problem, routes: Sequence[Route]) -> list[Leg]:
    """The legs that the routes drive, from each vehicle's own start to its own end."""
    paths = (path_of(problem, route).tolist() for route in routes if route.stops)
    return [leg for path in paths for leg in pairwise(path) if leg[0] != leg[1]]


def _reloads(days: Sequence[Itinerary], depot: Pin) -> list[str]:
    return [
        f"{day.name} reloads at {clock_text(call.arrival)}"
        for day in days
        for call in day.calls
        if call.is_reload and position(call.stop) == depot.at
    ]


def _weight(relative_width: float) -> float:
    return round(1.6 + 3 * min(float(relative_width), 1.3) ** 1.5, 1)
