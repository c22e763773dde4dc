"""Maps of the data: the stops, their least reliable legs, and a vehicle's day."""

from collections.abc import Sequence

import folium
import pandas as pd

from itt_core.figures.base_map import Backdrop, Line, Pin, depot_pin, draw_map, position
from itt_core.figures.route_maps import leg_line
from itt_core.figures.style import ACCENT, MUTED, RISK
from itt_core.model.problem import Problem
from itt_core.model.stops import Stops
from itt_core.project.legs import Leg


def stops_map(stops: Stops, backdrop: Backdrop) -> folium.Map:
    return draw_map([], _stop_pins(stops, ACCENT), [], backdrop)


def legs_map(problem: Problem, legs: Sequence[Leg], backdrop: Backdrop) -> folium.Map:
    """`legs` in falling order of unreliability, the first drawn thickest."""
    lines = [leg_line(problem, leg, RISK, 6 - 4 * at / len(legs)) for at, leg in enumerate(legs)]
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
    ]
    legend = [(ACCENT, "Visit to a stop"), (MUTED, "Visit elsewhere")]
    lines = [Line(path, ACCENT, weight=2, opacity=0.6, arrow=False)] if path else []
    return draw_map(lines, pins, legend, backdrop)


def _stop_pins(stops: Stops, colour: str) -> list[Pin]:
    pins = (Pin(position(s), colour, [s.label], "", s.label, "small") for s in stops.customers)
    return [depot_pin(stops.depot), *pins]
