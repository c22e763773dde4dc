"""A day on the road on the map: the vehicles, and the ways that they still have to drive."""

from dataclasses import replace
from itertools import pairwise

import folium

from itt_core.evaluation.today.forecast import Forecast, StopStatus
from itt_core.figures.base_map import Backdrop, Line, Pin, draw_map, position, terminal_pins
from itt_core.figures.route_maps import lines_of
from itt_core.figures.style import MUTED, RISK, route_colour
from itt_core.figures.today_tables import whereabouts
from itt_core.project.words import RISKY, chance_text, clock_text, window_text
from itt_core.schedule.evaluate import path_of


def today_map(day: Forecast, backdrop: Backdrop) -> folium.Map:
    problem, level = day.problem, backdrop.project.settings.confidence
    lines, vehicles, pins = [], [], terminal_pins(problem.stops)
    for number, each in enumerate(day.routes):
        colour = route_colour(number)
        ahead = day.schedules[number].route.stops if number in day.schedules else ()
        path = path_of(problem, replace(each.route, stops=ahead)).tolist()[each.has_left :]
        legs = [leg for leg in pairwise(path) if leg[0] != leg[1]]
        drawn = lines_of(problem, legs, backdrop, each.route.vehicle)
        lines += [replace(line, colour=colour, group=number) for line in drawn]
        if seen := each.sighting:
            here = (seen.lat, seen.lon)
            tip = [each.name, whereabouts(day, each), f"Last ping at {clock_text(seen.last)}"]
            vehicles.append(Pin(here, colour, tip, "▶", each.name, "depot", number))
            if ahead and each.has_left:
                onward = [here, position(problem.stops[ahead[0]])]
                lines.append(Line(onward, colour, dashed=True, group=number))
        own = (stop for stop in day.stops if stop.route == number)
        pins += [_pin(day, stop, level) for stop in own]

    names = [(route_colour(number), each.name) for number, each in enumerate(day.routes)]
    remarks = ("▶ Vehicle", "Grey: served", "× Skipped", f"Red ring: under {RISKY:.0%} on time")
    legend = [*names * (len(names) <= 12), *((None, remark) for remark in remarks)]
    return draw_map(lines, [*pins, *vehicles], legend, backdrop)


def _pin(day: Forecast, status: StopStatus, level: float) -> Pin:
    stop, group = day.problem.stops[status.stop], status.route
    if status.status == "served":
        tip = [stop.label, f"Reached at {clock_text(status.arrival)}"]
        return Pin(position(stop), MUTED, tip, kind="small", group=group)
    if status.status == "skipped":
        return Pin(position(stop), RISK, [stop.label, "Skipped"], "×", stop.label, group=group)
    earliest, _, latest = status.window(level)
    tip = [stop.label, window_text(earliest, latest), f"On time: {chance_text(status.on_time)}"]
    kind, place = "risky" * (status.on_time < RISKY), str(day.numbers[stop.id])
    return Pin(position(stop), route_colour(group), tip, place, stop.label, kind, group)
