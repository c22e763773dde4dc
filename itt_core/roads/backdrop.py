"""The streets around some stops, thinned out to lie behind a map."""

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.roads.lines import Position
from itt_core.roads.osm_file import Area
from itt_core.roads.streets import Streets
from itt_core.roads.turns import ranges

# The map is drawn to about this many pixels across, from at most so many points.
_PIXELS, _MOST_POINTS = 2_500, 70_000
# Maps are wider than the stops on them.
_LEAST_MARGIN_KM, _MARGIN_SHARE = 0.8, 0.6


def streets_around(streets: Streets, points: Floats) -> dict[str, list[list[Position]]]:
    """Lines of `lat, lon` under `major` and `minor`. Of too many, the farthest are dropped."""
    box = Area.around(points, 0)
    margin_km = max(_LEAST_MARGIN_KM, _MARGIN_SHARE * 111 * (box.north - box.south))
    area = Area.around(points, margin_km)
    start = streets.points[streets.first]
    inside = np.flatnonzero(((start >= area[:2]) & (start <= area[2:])).all(axis=1))
    inside = inside[np.argsort(streets.first[inside])]

    # The streets of a way follow each other in `points`, so they join into one line.
    counts = (streets.last - streets.first + 1)[inside]
    rows, once = np.unique(ranges(streets.first[inside], counts), return_index=True)
    street = np.repeat(inside, counts)[once]
    begins = np.ones(len(rows), dtype=bool)
    begins[1:] = (np.diff(rows) > 1) | (np.diff(streets.way[street]) != 0)
    line, major = np.cumsum(begins) - 1, streets.rule("major")[street[begins]] > 0

    pixel = streets.points[rows] // (3 * (area.north - area.south) / _PIXELS)
    moved = np.append(True, np.diff(pixel, axis=0).any(axis=1))[: len(rows)]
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
