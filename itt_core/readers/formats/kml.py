"""KML: a `Track` gives pings, and a placemark with a point or an address gives a place."""

import re
from collections.abc import Iterator
from itertools import count
from xml.etree.ElementTree import Element

from itt_core.readers.formats.maps import Fix, MapContent, Record

_DETAILS = {
    "name": "name",
    "address": "address",
    "description": "description",
    "timestamp/when": "time",
    "timespan/begin": "start time",
    "timespan/end": "end time",
}


def gather_kml(elements: Iterator[tuple[Element, Element]], content: MapContent) -> None:
    """Add the file's tracks and places to `content`."""
    numbers = count(1)
    for element, parent in elements:
        if element.tag != "placemark":
            continue
        details = _details(element)
        if tracks := element.findall(".//track"):
            name = details["name"] or f"track {next(numbers)}"
            for track in tracks:
                _add_track(track, name, content)
        elif (point := element.findtext(".//point/coordinates")) is not None:
            content.add_place(*_position(point), details)
        elif element.find(".//coordinates") is not None:
            content.shapes += 1
        elif any(details.values()):
            content.add_place("", "", details)
        parent.remove(element)


def _add_track(track: Element, name: str, content: MapContent) -> None:
    times, positions = ([each.text or "" for each in track.iter(tag)] for tag in ("when", "coord"))
    if not times:
        content.shapes += 1
    elif len(times) != len(positions):
        raise content.unpaired(name, len(times), len(positions))
    for time, position in zip(times, positions, strict=False):
        content.fixes.append(Fix(*_position(position), time.strip(), name))


def _details(placemark: Element) -> Record:
    details = {header: placemark.findtext(path, "") for path, header in _DETAILS.items()}
    for data in placemark.iterfind("extendeddata/data"):
        details[data.get("name", "")] = data.findtext("value", "")
    for data in placemark.iterfind("extendeddata/schemadata/simpledata"):
        details[data.get("name", "")] = data.text or ""
    return {header: cell.strip() for header, cell in details.items()}


def _position(coordinates: str) -> tuple[str, str]:
    """Return the latitude and longitude of KML's `longitude,latitude,height`."""
    lon, lat, *_ = (*re.split(r"[\s,]+", coordinates.strip()), "")
    return lat, lon
