"""Maps of the data: the stops, their least reliable legs, and a vehicle's day."""

from collections.abc import Sequence
from dataclasses import replace

import folium
import pandas as pd

from itt_core.figures.base_map import Backdrop, Line, Pin, draw_map, position, terminal_pins
from itt_core.figures.route_maps import lines_of
from itt_core.figures.style import ACCENT, MUTED, RISK, route_colour
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop, Stops
from itt_core.project.legs import Leg
from itt_core.roads.lines import Position


def stops_map(stops: Stops, backdrop: Backdrop) -> folium.Map:
    return draw_map([], _stop_pins(stops, ACCENT), [], backdrop)


def legs_map(problem: Problem, legs: Sequence[Leg], backdrop: Backdrop) -> folium.Map:
    """`legs` in falling order of unreliability, the first drawn thickest."""
    lines = [
        replace(line, colour=RISK, weight=round(6 - 4 * at / len(legs), 1))
        for at, line in enumerate(lines_of(problem, legs, backdrop))
    ]
    legend = [(RISK, "Least reliable legs; thicker is worse")]
    return draw_map(lines, _stop_pins(problem.stops, MUTED), legend, backdrop)


def day_map(track: pd.DataFrame, visits: pd.DataFrame, backdrop: Backdrop) -> folium.Map:
    """One vehicle's pings with its visits numbered; `visits` has each matched stop's `name`."""
    path = track[["lat", "lon"]].round(5).values.tolist()
    pins = [
        Pin(
            (visit.lat, visit.lon),
            ACCENT if visit.name else MUTED,
            [
                visit.name or "Not a listed stop",
                f"{visit.arrival:%H:%M} to {visit.departure:%H:%M}",
            ],
            str(number),
            visit.name,
        )
        for number, visit in enumerate(visits.itertuples(), start=1)
        if pd.notna(visit.lat)  # a stop report may give only the place's name
    ]
    legend = [(ACCENT, "Visit to a stop"), (MUTED, "Visit elsewhere")]
    lines = [Line(path, ACCENT, weight=2, opacity=0.6, arrow=False)] if path else []
    return draw_map(lines, pins, legend, backdrop)


def pin_map(stops: Stops, stop: Stop, parking: Position | None, backdrop: Backdrop) -> folium.Map:
    """The stops that have a position, with a movable pin for one and where vehicles park for it."""
    at = None if stop.lat is None else position(stop)
    others = [pin for pin in _stop_pins(stops, MUTED) if pin.at != (stop.lat, stop.lon)]
    own = [Pin(at, RISK, [stop.label, "Drag to move"], "", stop.label, "movable")] if at else []
    if parking:
        own.append(Pin(parking, route_colour(0), ["Vehicles park here"], "P"))
    legend = [(None, "Drag the pin, or click the map" if at else "Click the map to place the pin")]
    return draw_map([], [*others, *own], legend, backdrop, [pin.at for pin in own])


def _stop_pins(stops: Stops, colour: str) -> list[Pin]:
    placed = (stop for stop in stops.customers if stop.lat is not None)
    pins = (Pin(position(stop), colour, [stop.label], "", stop.label, "small") for stop in placed)
    return [*terminal_pins(stops), *pins]
