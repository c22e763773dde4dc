"""XML read one element at a time, so that a long track is never held as a whole tree."""

import io
import re
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from itt_core.model.errors import InputError
from itt_core.readers.formats.encoding import wide_encoding
from itt_core.readers.formats.gpx import gather_gpx
from itt_core.readers.formats.kml import gather_kml
from itt_core.readers.formats.maps import MapContent
from itt_core.readers.formats.sheet import Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import File

# By the root element's tag. Each is given every element as it ends, with its parent.
_GATHERERS: dict[str, Callable[[Iterator[tuple[Element, Element]], MapContent], None]] = {
    "gpx": gather_gpx,
    "kml": gather_kml,
    "document": gather_kml,
}
_ELEMENTS_PER_REPORT = 30_000


def read_xml(file: File, options: ReadOptions) -> list[Sheet]:
    """Read a GPX or KML file. If a track breaks off, the points before the break are kept."""
    content, events = MapContent(file), _events(file)
    try:
        _, root = next(events)
        if root.tag not in _GATHERERS:
            raise InputError(
                f"{file.name} is XML, but neither GPX nor KML. Export it as one of those, or CSV."
            )
        _GATHERERS[root.tag](_with_parents(events, root), content)
    except DefusedXmlException:
        raise file.declares_entities() from None
    except (ParseError, LookupError, UnicodeError):
        if not content.fixes:
            raise file.damaged("GPX or KML file") from None
        content.places.clear()  # half a stop list would pass for a whole one
        content.notes.append(
            f"{file.name} breaks off after point {len(content.fixes):,}; the rest is missing."
        )
    return content.sheets()


def _events(file: File) -> Iterator[tuple[str, Element]]:
    """Each element's start and end. Tags lose their namespace and their capitals."""
    start = file.start(256)
    declared = re.search(r"encoding=[\"'](?!utf)([a-z0-9_-]+)", start.decode("latin-1").lower())
    encoding = wide_encoding(start) or (declared[1] if declared else "utf-8-sig")
    with file.open() as stream:
        text = io.TextIOWrapper(stream, encoding, "replace", newline="")
        # XML allows no space before its first line.
        text.read(len(start) - len(start.lstrip()))
        for number, (event, element) in enumerate(iterparse(text, ("start", "end")), 1):
            if event == "start":
                element.tag = element.tag.rpartition("}")[2].lower()
            yield event, element
            if number % _ELEMENTS_PER_REPORT == 0:
                file.on_read(stream.tell() / file.size)


def _with_parents(
    events: Iterator[tuple[str, Element]], root: Element
) -> Iterator[tuple[Element, Element]]:
    path = [root]
    for event, element in events:
        if event == "start":
            path.append(element)
        elif path.pop() is not root:
            yield element, path[-1]
