"""A plan on the map."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import folium
import numpy as np

from itt_core.evaluation.simulation import Outcome
from itt_core.evaluation.timetable import timetable
from itt_core.figures.base_map import Backdrop, Line, Pin, depot_pin, draw_map, position
from itt_core.figures.style import RISK, route_colour, strategy_colour
from itt_core.model.clock import format_clock
from itt_core.model.intervals import Basis
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.project.legs import Leg
from itt_core.project.words import RISKY, chance_text, window_text
from itt_core.schedule.violations import route_names


def plan_map(outcome: Outcome, confidence: float, backdrop: Backdrop) -> folium.Map:
    """Stops numbered in order, legs with arrows and as thick as their interval is wide."""
    problem, plan = outcome.problem, outcome.plan
    colours = [
        route_colour(number) if problem.fleet else strategy_colour(plan.strategy)
        for number in range(len(plan.routes))
    ]
    width = problem.intervals.upper - problem.intervals.lower
    # Scaled by the problem, not the plan, so that maps of several plans compare.
    widest = max(float(np.quantile(width, 0.8)), 1e-9)
    lines = [
        replace(leg_line(problem, leg, colours[number], _weight(width[leg] / widest)), group=number)
        for number, route in enumerate(plan.routes)
        for leg in legs_of(problem, [route])
    ]
    pins = [depot_pin(problem.stops.depot)]
    for row in timetable(outcome, confidence).itertuples():
        chance = chance_text(row.on_time)
        tip = [
            row.name,
            f"{row.vehicle}, stop {row.position}, expected at {format_clock(row.arrival)}",
            window_text(row.window_start, row.window_end),
            chance and f"On time on {chance} of simulated days",
        ]
        kind = "risky" if problem.stops.has_deadlines and row.on_time < RISKY else ""
        at = (row.lat, row.lon)
        pins.append(Pin(at, colours[row.route], tip, str(row.position), row.name, kind, row.route))
    for left in plan.unserved:
        stop = problem.stops[left.stop]
        tip = [stop.label, f"Not served: {left.reason}"]
        pins.append(Pin(position(stop), RISK, tip, "×", stop.label))

    names = zip(colours, route_names(problem, plan.routes), strict=True)
    legend: list[tuple[str | None, str]] = list(names) if 1 < len(colours) <= 12 else []
    legend += [(None, "Click one to single it out")] if legend else []
    legend.append((None, "Thicker: less certain"))
    if any(pin.kind == "risky" for pin in pins):
        legend.append((None, f"Red ring: under {RISKY:.0%} on time"))
    return draw_map(lines, pins, legend, backdrop)


def _weight(relative_width: float) -> float:
    return 1.2 + 4 * min(relative_width, 1.3) ** 1.5


def leg_line(problem: Problem, leg: Leg, colour: str, weight: float, dashed: bool = False) -> Line:
    origin, destination = (problem.stops.items[row] for row in leg)
    intervals = problem.intervals
    tip = [
        f"{origin.label} → {destination.label}",
        f"{intervals.lower[leg]:.1f} to {intervals.upper[leg]:.1f} minutes",
        Basis(intervals.basis[leg]).label.capitalize(),
    ]
    path = [position(origin), position(destination)]
    return Line(path, colour, tip, weight=round(float(weight), 1), opacity=0.75, dashed=dashed)


def legs_of(problem: Problem, routes: Sequence[Route]) -> list[Leg]:
    paths = ([0, *map(problem.stops.index, route.stops), 0] for route in routes if route.stops)
    return [leg for path in paths for leg in pairwise(path)]
