"""A plan's routes for other programs: CSV, GPX and GeoJSON."""

import json
import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import pandas as pd

from itt_core.evaluation.simulation import Outcome
from itt_core.evaluation.timetable import route_names, timetable
from itt_core.exports.tables import csv_bytes
from itt_core.model.clock import format_clock
from itt_core.model.errors import InputError
from itt_core.model.stops import Stop

_CLOCK_COLUMNS = ("window_start", "window_end", "arrival", "promise_from", "promise_to")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def routes_csv(outcome: Outcome, confidence: float) -> bytes:
    """A row per served stop. The file can be uploaded again as a plan."""
    return csv_bytes(_rows(outcome, confidence))


def routes_gpx(outcome: Outcome, confidence: float) -> bytes:
    promises = {
        row.stop: f"Promised {row.promise_from}-{row.promise_to}"
        for row in _rows(outcome, confidence).itertuples()
    }
    gpx = Element(
        "gpx", version="1.1", creator="ITT Planner", xmlns="http://www.topografix.com/GPX/1/1"
    )
    for name, stops in _paths(outcome):
        route = SubElement(gpx, "rte")
        SubElement(route, "name").text = _NOT_IN_XML.sub("", name)
        for stop in stops:
            point = SubElement(route, "rtept", lat=f"{stop.lat:.6f}", lon=f"{stop.lon:.6f}")
            SubElement(point, "name").text = _NOT_IN_XML.sub("", stop.label)
            SubElement(point, "desc").text = promises.get(stop.id, "Depot")
    indent(gpx)
    return tostring(gpx, encoding="utf-8", xml_declaration=True)


def routes_geojson(outcome: Outcome, confidence: float) -> bytes:
    """A line per route, and a point for the depot and each stop, served or not."""
    stops = outcome.problem.stops
    lines = [
        _feature("LineString", [[stop.lon, stop.lat] for stop in path], {"vehicle": name})
        for name, path in _paths(outcome)
    ]
    rows = _rows(outcome, confidence).drop(columns=["lat", "lon"])
    described: list[dict[str, Any]] = [
        {"stop": stops.depot.id, "name": stops.depot.label, "depot": True},
        *json.loads(rows.to_json(orient="records")),
        *(
            {"stop": left.stop, "name": stops[left.stop].label, "unserved": left.reason}
            for left in outcome.plan.unserved
        ),
    ]
    points = [
        _feature("Point", [stops[each["stop"]].lon, stops[each["stop"]].lat], each)
        for each in described
    ]
    collection = {"type": "FeatureCollection", "features": lines + points}
    return json.dumps(collection, ensure_ascii=False).encode()


def _rows(outcome: Outcome, confidence: float) -> pd.DataFrame:
    table = timetable(outcome, confidence)
    routes = [outcome.plan.routes[number] for number in table["route"]]
    return table.drop(columns=["route", "rest"]).assign(
        **{column: table[column].map(format_clock) for column in _CLOCK_COLUMNS},
        on_time=table["on_time"].round(3),
        departure=[format_clock(route.departure) for route in routes],
        vehicle_type=[route.vehicle or "" for route in routes],
    )


def _paths(outcome: Outcome) -> list[tuple[str, list[Stop]]]:
    """Each route's name and its stops, from the depot and back."""
    stops, plan = outcome.problem.stops, outcome.plan
    if not stops.has_positions:
        raise InputError(
            "A map file needs the position of every stop. Add lat and lon to the stop list, "
            "or take the routes as CSV."
        )
    paths = ([stops.depot, *(stops[s] for s in route.stops), stops.depot] for route in plan.routes)
    return list(zip(route_names(outcome.problem, plan), paths, strict=True))


def _feature(kind: str, coordinates: object, properties: object) -> dict[str, object]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
