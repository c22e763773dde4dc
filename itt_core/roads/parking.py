"""Stops at which the fleet always parks some way from the listed position."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from itt_core.model.stops import Stop, Stops
from itt_core.roads.lines import flat_m
from itt_core.roads.tables import positions

# A visit within this reach belongs to its nearest stop.
_REACH_M = 400.0
# "Always" is this share of at least so many visits, within one spot this far from the position.
_ALWAYS, _LEAST_VISITS, _SPOT_M, _SOME_WAY_M = 0.8, 4, 40.0, 60.0


class ParkingPlace(NamedTuple):
    stop: Stop
    lat: float
    lon: float
    distance_m: float
    visits: int


def parking_places(stops: Stops, visits: pd.DataFrame) -> list[ParkingPlace]:
    """The places where vehicles stood for each such stop, the farthest first."""
    placed = {(stop.lat, stop.lon): stop for stop in stops.items[::-1] if stop.lat is not None}
    # A position that was worked out from a silence of the tracker is no evidence.
    seen = visits[visits["doubt_m"] == 0] if "doubt_m" in visits else visits
    points = seen[["lat", "lon"]].dropna().to_numpy(float)
    if not placed or not len(points):
        return []
    sites = tuple(placed.values())
    flat_sites = flat_m(positions(Stops(sites)), points[0, 0])
    flat = flat_m(points, points[0, 0])
    _, nearest = KDTree(flat_sites).query(flat, distance_upper_bound=_REACH_M)

    found = []
    for site, rows in pd.Series(nearest).groupby(nearest).indices.items():
        spot = np.median(flat[rows], axis=0)
        there = int((np.linalg.norm(flat[rows] - spot, axis=1) <= _SPOT_M).sum())
        if site < len(sites) and there >= max(_LEAST_VISITS, _ALWAYS * len(rows)):
            lat, lon = np.median(points[rows], axis=0).round(6).tolist()
            metres = float(np.linalg.norm(spot - flat_sites[site]))
            found.append(ParkingPlace(sites[site], lat, lon, metres, there))
    far = (place for place in found if place.distance_m >= _SOME_WAY_M)
    return sorted(far, key=lambda place: -place.distance_m)
