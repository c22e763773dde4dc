"""GeoJSON, and plain JSON that is a list of records. Either may have one object on each line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from itt_core.model.errors import InputError
from itt_core.readers.formats.encoding import wide_encoding
from itt_core.readers.formats.maps import Fix, MapContent, Record, block_of
from itt_core.readers.formats.sheet import Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.sources import File

# JSON is parsed as a whole, which takes about ten times its size in memory.
MAX_JSON_BYTES = 200 * 2**20

# The properties in which programs put a time for each point of a line.
_TIMES = ("coordTimes", "times", "timestamps", "time", "datetimes")
# So many objects of a list within a record, such as its windows, get columns of their own.
_MOST_INNER = 3
_BETWEEN_OBJECTS = re.compile(r"[\s\x1e]*")


def read_json(file: File, options: ReadOptions) -> list[Sheet]:
    """Read points as places, lines with times as tracks, and other records as rows."""
    try:
        objects = [each for value in _values(file, options) for each in _objects(file, value)]
        if not any("geometry" in each or each.get("type") == "Feature" for each in objects):
            rows = [_flat(each) for each in objects]
            return [Sheet(file, block_of(file, rows))] if any(rows) else []
        content = MapContent(file)
        for number, feature in enumerate(objects, 1):
            _add_feature(feature, number, content)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file.name} is not sound JSON at line {error.lineno:,}, character {error.colno:,}: "
            "it is damaged, cut short or edited by hand. Mend it, or export it again."
        ) from None
    except (UnicodeError, RecursionError):
        raise file.damaged("JSON file") from None
    return content.sheets()


def _values(file: File, options: ReadOptions) -> Iterator[Any]:
    """The file's values, with numbers kept as they are spelled."""
    content = file.start(MAX_JSON_BYTES + 1)
    if len(content) > MAX_JSON_BYTES:
        raise InputError(
            f"{file.name} is more than {MAX_JSON_BYTES // 2**20} MB, the limit for JSON. "
            "Split it, or export it as CSV."
        )
    text = content.decode(options.encoding or wide_encoding(content[:256]) or "utf-8", "replace")
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    at = int(text.startswith("\ufeff"))
    while (gap := _BETWEEN_OBJECTS.match(text, at)) and gap.end() < len(text):
        value, at = decoder.raw_decode(text, gap.end())
        yield value


def _objects(file: File, value: Any) -> list[dict[str, Any]]:
    """The features or records of a value: its own, those of the one list it wraps, or itself."""
    if isinstance(value, dict):
        system = _flat(value.get("crs")).get("properties name", "CRS84")
        if not system.endswith(("CRS84", "4326", "4258", "4269")):
            raise InputError(
                f"{file.name} has positions in {system}, not in degrees. "
                "Export it in WGS 84 (EPSG:4326)."
            )
        lists = [each for each in value.values() if any(map(_mapping, _sequence(each)))]
        is_wrapper = len(lists) == 1 and "geometry" not in value
        value = value.get("features", lists[0] if is_wrapper else [value])
    return [each for each in _sequence(value) if isinstance(each, dict)]


def _add_feature(feature: dict[str, Any], number: int, content: MapContent) -> None:
    geometry, properties = _mapping(feature.get("geometry")), _mapping(feature.get("properties"))
    kind, points = geometry.get("type"), _sequence(geometry.get("coordinates"))
    details = _flat(properties)
    if not {"id", "name"} & {key.lower() for key in details}:
        details["id"] = _text(feature.get("id"))
    if kind == "MultiPoint" and len(points) == 1:
        kind, points = "Point", _sequence(points[0])
    if kind in ("Point", None):
        content.add_place(*_position(points), details)
        return
    holders = (properties, _mapping(properties.get("coordinateProperties")))
    times = next(filter(None, (_sequence(each.get(key)) for each in holders for key in _TIMES)), [])
    if kind == "MultiLineString":
        points = [point for line in points for point in _sequence(line)]
        times = [time for line in times for time in _sequence(line) or [line]]
    if not times and all(len(_sequence(point)) == 4 for point in points):
        times = [point[3] for point in points]  # longitude, latitude, height and time
    if not times or kind not in ("LineString", "MultiLineString", "MultiPoint"):
        content.shapes += 1
        return
    name = details.get("vehicle") or details.get("name") or f"track {number}"
    if len(times) != len(points):
        raise content.unpaired(name, len(times), len(points))
    for point, time in zip(points, times, strict=True):
        content.fixes.append(Fix(*_position(_sequence(point)), _text(time), name))


def _position(point: list[Any]) -> tuple[str, str]:
    lon, lat, *_ = (*map(_text, point), "", "")
    return lat, lon


def _flat(value: Any, prefix: str = "") -> Record:
    """An object's cells. Those of an inner object are headed by its key and their own."""
    cells: Record = {}
    for key, inner in _mapping(value).items():
        if isinstance(inner, dict):
            cells |= _flat(inner, f"{prefix}{_text(key)} ")
        elif any(map(_mapping, _sequence(inner))):
            for number, each in enumerate(inner[:_MOST_INNER], 1):
                cells |= _flat(each, f"{prefix}{_text(key)} " + f"{number} " * (number > 1))
        else:
            # A list of pairs, such as windows, reads as `8-10;14-16`.
            items = (_sequence(item) or [item] for item in _sequence(inner) or [inner])
            cells[prefix + _text(key)] = ";".join("-".join(map(_text, item)) for item in items)
    return cells


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    # JSON can spell half of a surrogate pair, which is no text.
    return value.encode(errors="replace").decode() if isinstance(value, str) else ""


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _sequence(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []
