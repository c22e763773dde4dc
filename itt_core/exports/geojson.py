"""A plan as GeoJSON, for mapping programs."""

import json
from typing import Any

from itt_core.advice import cautions
from itt_core.evaluation.timetable import itineraries
from itt_core.exports.route_csv import route_rows
from itt_core.project.geometry import route_line
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project


def routes_geojson(project: Project, plan: ScoredPlan) -> bytes:
    """A line per route, along the roads where they are known, and a point per stop.

    The lines of a plan that is not fit to drive have a `warning`.
    """
    stops, features = plan.outcome.problem.stops, []
    for number, day in enumerate(itineraries(plan.outcome)):
        properties = {"vehicle": day.name, "vehicle_type": day.route.vehicle}
        if faults := cautions.faults(plan, number):
            properties["warning"] = " ".join(faults)
        line = [[lon, lat] for lat, lon in route_line(project, day.path, day.route.vehicle)]
        features.append(_feature("LineString", line, properties))
    for point in _stop_properties(project, plan):
        stop = stops[point["stop"]]
        features.append(_feature("Point", [stop.lon, stop.lat], point))
    collection = {"type": "FeatureCollection", "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()


def _stop_properties(project: Project, plan: ScoredPlan) -> list[dict[str, Any]]:
    """The depots, the vehicles' own starts and ends, and then each order, served or not."""
    stops = plan.outcome.problem.stops
    rows = route_rows(project, plan).drop(columns=["lat", "lon", "reload"], errors="ignore")
    orders = rows[rows["stop"].isin([stop.id for stop in stops.customers])]
    return [
        *(
            {"stop": stop.id, "name": stop.label, "depot": stop in stops.depots}
            for stop, is_order in zip(stops, stops.is_customer, strict=True)
            if not is_order
        ),
        *json.loads(orders.to_json(orient="records")),
        *(
            {"stop": left.stop, "name": stops[left.stop].label, "unserved": left.reason}
            for left in plan.plan.unserved
        ),
    ]


def _feature(kind: str, coordinates: object, properties: object) -> dict[str, object]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
