"""Grouping positions into places."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from itt_core.model.arrays import Floats, Ints
from itt_core.model.geo import EARTH_RADIUS_M


def nearest_within(points: Floats, others: Floats, radius_m: float) -> Ints:
    """For each point, the row of the nearest of `others` within the radius, or -1."""
    from scipy.spatial import KDTree  # slow to import

    rows = np.full(len(points), -1)
    asked, known = (np.flatnonzero(np.isfinite(each).all(axis=1)) for each in (points, others))
    if len(asked) and len(known):
        _, found = KDTree(others[known]).query(points[asked], distance_upper_bound=radius_m)
        rows[asked] = np.append(known, -1)[found]
    return rows


def in_space(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """Positions as points in metres from the Earth's centre, one a row, for a search tree."""
    north, east = np.radians(lat), np.radians(lon)
    ring = np.cos(north)
    axes = [ring * np.cos(east), ring * np.sin(east), np.sin(north)]
    return EARTH_RADIUS_M * np.column_stack(axes)


def cluster(points: Floats, radius_m: float, min_size: int) -> Ints:
    """A place number for each point, or -1. The most crowded spot claims its radius first.

    Unlike linking neighbours, this never chains a busy street into one long place.
    """
    from scipy.spatial import KDTree  # slow to import

    # Gathering the points in small cells first bounds the work for a depot seen every day.
    cell_m = radius_m / 5
    cells = pd.DataFrame(np.rint(points / cell_m))
    cell_of = cells.groupby([0, 1, 2], sort=False).ngroup().to_numpy()
    centres, sizes = cells.drop_duplicates().to_numpy() * cell_m, np.bincount(cell_of)
    tree = KDTree(centres)
    first, second = tree.query_pairs(radius_m / 2, output_type="ndarray").T
    crowd = sizes + np.bincount(np.r_[first, second], sizes[np.r_[second, first]], len(sizes))

    place = np.full(len(sizes), -1)
    for cell in np.argsort(-crowd, kind="stable")[: np.count_nonzero(crowd >= min_size)]:
        if place[cell] < 0:
            near = np.array(tree.query_ball_point(centres[cell], radius_m))
            place[near[place[near] < 0]] = cell
    return place[cell_of]
