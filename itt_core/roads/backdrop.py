"""The streets around some stops, thinned out to lie behind a map."""

import numpy as np
from scipy.spatial import KDTree

from itt_core.model.arrays import Floats, Ints
from itt_core.roads.lines import METRES_PER_DEGREE, Position
from itt_core.roads.osm_file import Area
from itt_core.roads.streets import Streets
from itt_core.roads.turns import ranges

# The map is drawn to about this many pixels across, from at most so many points.
_PIXELS, _MOST_POINTS = 2_500, 50_000
# A name is given once in each cell of about 400 m, up to so many in all.
_NAME_CELL_DEGREES, _MOST_NAMES = 0.004, 2_500
# Maps are wider than the stops on them.
_LEAST_MARGIN_KM, _MARGIN_SHARE = 2.0, 0.6


def streets_around(streets: Streets, points: Floats) -> dict[str, list[list[Position]]]:
    """Lines of `lat, lon` under `major` and `minor`. Of too many, the farthest are dropped."""
    area, inside = _around(streets, points)
    if not len(inside):
        return {"major": [], "minor": []}
    inside = inside[np.argsort(streets.first[inside])]

    # The streets of a way follow each other in `points`, so they join into one line.
    counts = (streets.last - streets.first + 1)[inside]
    rows, once = np.unique(ranges(streets.first[inside], counts), return_index=True)
    street = np.repeat(inside, counts)[once]
    begins = np.ones(len(rows), dtype=bool)
    begins[1:] = (np.diff(rows) > 1) | (np.diff(streets.way[street]) != 0)
    line, major = np.cumsum(begins) - 1, streets.rule("major")[street[begins]] > 0

    pixel = streets.points[rows] // (3 * (area.north - area.south) / _PIXELS)
    moved = np.append(True, np.diff(pixel, axis=0).any(axis=1))
    kept = begins | np.roll(begins, -1) | moved
    sizes = np.bincount(line[kept])
    lines = np.split(streets.points[rows[kept]].round(5), np.cumsum(sizes)[:-1])

    from_middle = np.abs(streets.points[rows[begins]] - points.mean(axis=0)).sum(axis=1)
    order = np.lexsort((from_middle, ~major))
    drawn = order[np.cumsum(sizes[order]) <= _MOST_POINTS]
    return {
        name: [list(map(tuple, lines[at].tolist())) for at in drawn[major[drawn] == is_major]]
        for name, is_major in (("major", True), ("minor", False))
    }


def names_around(streets: Streets, points: Floats) -> list[tuple[Position, Position, str]]:
    """Two points along a street and its name, for the streets nearest to the points."""
    _, inside = _around(streets, points)
    named = inside[streets.way_names[streets.way[inside]] != b""]
    named = named[np.argsort(-streets.length_m[named], kind="stable")]
    row = (streets.first + streets.last - 1)[named] // 2
    start, end = streets.points[row].round(5), streets.points[row + 1].round(5)
    names = streets.way_names[streets.way[named]]
    _, once = np.unique(np.rec.fromarrays([names, *(start // _NAME_CELL_DEGREES).T]), True)
    nearest = once[np.argsort(KDTree(points).query(start[once])[0])[:_MOST_NAMES]]
    return [
        (tuple(start[at].tolist()), tuple(end[at].tolist()), names[at].decode(errors="ignore"))
        for at in np.sort(nearest)
    ]


def _around(streets: Streets, points: Floats) -> tuple[Area, Ints]:
    """The area that a map of the points may show, and the streets that begin in it."""
    box = Area.around(points, 0)
    height_km = (box.north - box.south) * METRES_PER_DEGREE / 1000
    area = Area.around(points, max(_LEAST_MARGIN_KM, _MARGIN_SHARE * height_km))
    start = streets.points[streets.first]
    return area, np.flatnonzero(((start >= area[:2]) & (start <= area[2:])).all(axis=1))
