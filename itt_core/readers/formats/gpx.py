"""GPX: track points are pings, and waypoints and route points are places."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from itt_core.readers.formats.maps import Fix, MapContent
from itt_core.readers.formats.sheet import NO_FIX, SIMULATED

_DETAILS = {"name": "name", "desc": "description", "cmt": "comment", "time": "time (UTC)"}
_FAULTS = {"none": NO_FIX, "invalid": NO_FIX, "simulated": SIMULATED, "simulation": SIMULATED}


def gather_gpx(elements: Iterator[tuple[Element, Element]], content: MapContent) -> None:
    """Add the file's tracks and places to `content`."""
    content.time_header = _DETAILS["time"]
    track, tracks = "", 0
    points: list[Element] = []
    for element, parent in elements:
        if element.tag == "trk":
            track, tracks = "", tracks + 1
        elif element.tag == "name" and parent.tag == "trk":
            track = element.text or ""
        elif element.tag == "trkpt":
            time = _text(element, "time")
            content.fixes.append(Fix(*_position(element), time, track or f"track {tracks + 1}"))
            if fault := _FAULTS.get(_text(element, "fix").lower()):
                content.faults[len(content.fixes)] = fault
            parent.remove(element)
        elif element.tag == "wpt":
            points.append(element)
        elif element.tag == "rte":
            route = element.findall("rtept")
            is_round_trip = len(route) > 1 and _identity(route[0]) == _identity(route[-1])
            points += route[:-1] if is_round_trip else route
    _add_places(points, content)


def _add_places(points: list[Element], content: MapContent) -> None:
    """Routes repeat their depot and the waypoints, which count once. Customers may be alike."""
    listed = {_identity(point) for point in points if point.tag == "wpt"}
    depots = {_identity(point) for point in points if _is_depot(point)}
    for point in points:
        identity = _identity(point)
        if point.tag == "rtept" and identity in listed:
            continue
        details = {header: _text(point, tag) for tag, header in _DETAILS.items()}
        if identity in depots:
            listed.add(identity)
            details["depot"] = "yes"
        content.add_place(*_position(point), details)


def _is_depot(point: Element) -> bool:
    return any(_text(point, tag).lower() == "depot" for tag in ("desc", "type", "cmt"))


def _identity(point: Element) -> tuple[str, ...]:
    return (*_position(point), _text(point, "name"))


def _position(point: Element) -> tuple[str, str]:
    return point.get("lat", ""), point.get("lon", "")


def _text(element: Element, tag: str) -> str:
    return element.findtext(tag, "").strip()
