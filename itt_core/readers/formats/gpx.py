"""GPX: track points as pings, or else waypoints and route points as a list of places."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, pairwise
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from itt_core.model.errors import InputError
from itt_core.readers.formats.encoding import wide_encoding
from itt_core.readers.formats.sheet import Block, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import File

_Point = tuple[str, str, str, str]
_HEADERS = ("lat", "lon", "time (UTC)")
_POINTS_PER_REPORT = 10_000


def read_gpx(file: File, options: ReadOptions) -> list[Sheet]:
    """Rows are numbered by point."""
    tracked: list[_Point] = []
    places: list[_Point] = []
    notes, track, tracks = [], "", 0
    try:
        for tag, parent, element in _elements(file):
            if tag == "trk":
                track, tracks = "", tracks + 1
            elif tag == "name" and parent == "trk":
                track = element.text or ""
            elif tag == "trkpt":
                tracked.append(_point(element, track or f"track {tracks + 1}"))
            elif tag in ("wpt", "rtept"):
                places.append(_point(element, element.findtext("{*}name", "")))
    except DefusedXmlException:
        raise file.declares_entities() from None
    except (ParseError, LookupError):
        if not tracked:
            raise file.damaged("GPX file") from None
        notes.append(f"{file.name} breaks off after point {len(tracked):,}; the rest is missing.")
    points = tracked or places
    label = ("name",) if not tracked else ("vehicle",) if _driven_at_once(tracked) else ()
    block = Block.of((*_HEADERS, *label), points, range(1, len(points) + 1))
    return [Sheet(file, block, notes=notes)] if points else []


def _elements(file: File) -> Iterator[tuple[str, str, Element]]:
    """Each element as it ends, with its own and its parent's tag. Points are then forgotten."""
    start = file.start(256)
    declared = re.search(r"encoding=[\"'](?!utf)([\w-]+)", start.decode("latin-1").lower())
    encoding = wide_encoding(start) or (declared[1] if declared else "utf-8-sig")
    path: list[Element] = []
    points = count(1)
    with file.open() as stream:
        text = io.TextIOWrapper(stream, encoding, "replace", newline="")
        # XML allows no space before its first line.
        text.read(len(start) - len(start.lstrip()))
        for event, element in iterparse(text, ("start", "end")):
            if event == "start":
                if not path and _tag(element) != "gpx":
                    raise InputError(f"{file.name} is XML, but not GPX. Export it as GPX or CSV.")
                path.append(element)
                continue
            path.pop()
            if path:
                yield _tag(element), _tag(path[-1]), element
                if _tag(element) == "trkpt":
                    path[-1].remove(element)
                    if next(points) % _POINTS_PER_REPORT == 0:
                        file.on_read(stream.tell() / file.size)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def _point(element: Element, label: str) -> _Point:
    return element.get("lat", ""), element.get("lon", ""), element.findtext("{*}time", ""), label


def _driven_at_once(points: list[_Point]) -> bool:
    """Tracks that overlap in time are different vehicles; others are one vehicle's trips."""
    times = defaultdict(list)
    for _, _, at, track in points:
        if at:
            times[track].append(at)
    spans = sorted((min(each), max(each)) for each in times.values())
    return any(later[0] < earlier[1] for earlier, later in pairwise(spans))
