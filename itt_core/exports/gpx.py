"""A plan as GPX routes, for navigation devices."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from itt_core.advice import cautions
from itt_core.evaluation.timetable import itineraries
from itt_core.model.clock import format_clock
from itt_core.project.geometry import route_line
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def routes_gpx(project: Project, plan: ScoredPlan) -> bytes:
    """A route of stops per vehicle, and a track of its way where roads or recorded drives show it.

    Those of a plan that is not fit to drive say so in their names.
    """
    gpx = Element(
        "gpx", version="1.1", creator="ITT Planner", xmlns="http://www.topografix.com/GPX/1/1"
    )
    depots = {stop.id for stop in plan.outcome.problem.stops.depots}
    days = itineraries(plan.outcome, project.settings.promise_style)
    for number, day in enumerate(days):
        route = SubElement(gpx, "rte")
        _add_text(route, "name", cautions.labelled(day.name, plan))
        _add_text(route, "desc", " ".join(cautions.faults(plan, number)))
        promises = {
            call.stop.id: f"Promised {format_clock(told.start)}-{format_clock(told.end)}"
            for call in day.calls
            if (told := call.promise)
        }
        for stop in day.path:
            point = SubElement(route, "rtept", lat=f"{stop.lat:.6f}", lon=f"{stop.lon:.6f}")
            _add_text(point, "name", stop.label)
            place = "Depot" if stop.id in depots else "Start or end"
            _add_text(point, "desc", promises.get(stop.id, place))
    # GPX wants all tracks after all routes.
    for day in days:
        if len(line := route_line(project, day.path, day.route.vehicle)) > len(day.path):
            track = SubElement(gpx, "trk")
            _add_text(track, "name", cautions.labelled(day.name, plan))
            segment = SubElement(track, "trkseg")
            for lat, lon in line:
                SubElement(segment, "trkpt", lat=f"{lat:.6f}", lon=f"{lon:.6f}")
    indent(gpx)
    return tostring(gpx, encoding="utf-8", xml_declaration=True)


def _add_text(parent: Element, tag: str, text: str) -> None:
    if text:
        SubElement(parent, tag).text = _NOT_IN_XML.sub("", text)
