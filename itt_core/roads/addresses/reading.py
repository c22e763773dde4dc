"""The house numbers, street names and towns of an extract, as one table.

Its `kind` is `house`, `street` or `town`. A house's `name` is its street's. A street has a row
per way, with its other names in `also`, and a town a row per name, with how far it may `reach_m`.
"""

import io
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress
from itt_core.roads import cache
from itt_core.roads.network import path_of
from itt_core.roads.osm_file import NOWHERE, UNITS_PER_DEGREE, Area, OsmFile, opened
from itt_core.roads.sources import RoadSource

MOST_ROWS = 3_000_000

_REACH_M = {
    **{"city": 15_000.0, "borough": 12_000.0, "town": 5_000.0},
    **dict.fromkeys(("village", "suburb", "quarter"), 2_500.0),
    **dict.fromkeys(("hamlet", "neighbourhood"), 1_500.0),
}
_OTHER_NAMES = ("alt_name", "official_name", "short_name", "old_name", "name:en", "loc_name")
_REGIONS = ("addr:state", "addr:province", "addr:country")


class Entry(NamedTuple):
    """A row of the table. A region, which says nothing about a place, is a town at no position."""

    kind: str
    name: str
    lat: float = float("nan")
    lon: float = float("nan")
    number: str = ""
    postcode: str = ""
    town: str = ""
    also: str = ""
    reach_m: float = 0.0


def read_entries(source: RoadSource, area: Area, on_progress: OnProgress) -> pd.DataFrame:
    """The table for an area of an extract, from the cache if it was read before."""
    if saved := cache.load(source.key, area, "addresses"):
        return pd.read_parquet(io.BytesIO(saved))
    found: dict[Entry, None] = {}
    with opened(path_of(source), source.name, area, on_progress) as file:
        for entry in _entries(file):
            found[entry] = None
            if len(found) > MOST_ROWS:
                raise InputError(
                    f"{source.name} has over {MOST_ROWS:,} addresses. Use an extract of your "
                    "town, or give the depot's lat and lon so that only its region is read."
                )
    table = pd.DataFrame(list(found), columns=Entry._fields)
    cache.save(table.to_parquet(), source.key, area, "addresses")
    return table


def _entries(file: OsmFile) -> Iterator[Entry]:
    from osmium.filter import IdFilter, KeyFilter

    # Relations come first, since they say which street some houses are in.
    streets: dict[tuple[str, int], str] = {}
    outlines: dict[int, dict[str, str]] = {}
    for relation in file.relations(KeyFilter("type"), "Reading addresses", (0.0, 0.0)):
        tags = relation.tags
        if tags.get("type") == "associatedStreet":
            streets |= {(each.type, each.ref): tags.get("name", "") for each in relation.members}
        elif "addr:housenumber" in tags:
            outer = (each.ref for each in relation.members if each.type == "w")
            outlines[next(outer, 0)] = dict(tags)
        elif tags.get("boundary") == "administrative" and tags.get("admin_level") in ("2", "4"):
            yield from (Entry("town", name) for name in _names(tags))

    for node in file.nodes(KeyFilter("addr:housenumber", "place"), "Reading addresses"):
        at = node.location.lat, node.location.lon
        yield from _houses(node.tags, at, streets.get(("n", node.id), ""))
        if reach_m := _REACH_M.get(node.tags.get("place")):
            yield from (Entry("town", name, *at, reach_m=reach_m) for name in _names(node.tags))

    for way in file.ways(KeyFilter("addr:housenumber", "highway"), "Reading addresses"):
        tags = way.tags
        if "addr:housenumber" in tags and (middle := _centre(way)):
            yield from _houses(tags, middle, streets.get(("w", way.id), ""))
        elif "name" in tags and (halfway := way.nodes[len(way.nodes) // 2].location).valid():
            name, *others = _names(tags)
            yield Entry("street", name, halfway.lat, halfway.lon, also=";".join(others))

    for way in file.ways(IdFilter(outlines), "Reading addresses", (0.9, 1.0)) if outlines else ():
        if middle := _centre(way):
            yield from _houses(outlines[way.id], middle, "")


def _houses(tags: Mapping[str, str], at: tuple[float, float], street: str) -> Iterator[Entry]:
    street = tags.get("addr:street") or tags.get("addr:place") or street
    if street and "addr:housenumber" in tags:
        postcode, town = tags.get("addr:postcode", ""), tags.get("addr:city", "")
        for number in tags["addr:housenumber"].replace(",", ";").split(";"):
            yield Entry("house", street, *at, number.strip(), postcode, town)
        yield from (Entry("town", tags[key]) for key in _REGIONS if key in tags)


def _names(tags: Mapping[str, str]) -> list[str]:
    texts = (tags[key] for key in ("name", *_OTHER_NAMES) if key in tags)
    return [name.strip() for text in texts for name in text.split(";")]


def _centre(way: Any) -> tuple[float, float] | None:
    """The middle of the box around a way."""
    places = [(at.y, at.x) for node in way.nodes if (at := node.location).x != NOWHERE]
    if not places:
        return None
    lat, lon = (
        (min(axis) + max(axis)) / 2 / UNITS_PER_DEGREE for axis in zip(*places, strict=True)
    )
    return lat, lon
