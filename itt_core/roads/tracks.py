"""Typical recorded tracks: the way that the fleet really drove between two places."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from itt_core.gps import VisitRules, match_legs
from itt_core.model.arrays import Floats
from itt_core.model.geo import distance_m
from itt_core.model.stops import Stops
from itt_core.roads.lines import steps_m

_ENDS = ["origin_lat", "origin_lon", "destination_lat", "destination_lon"]
TRACK_COLUMNS = (*_ENDS, "length_m", "line", "drives")
# Drives whose ends lie in the same cells of about 100 m are the same leg. The latest few of each
# are measured, for the legs driven most often.
_CELL_DEGREES, _DRIVES_PER_LEG, _MOST_LEGS = 0.001, 7, 10_000
_MOST_POINTS = 200
# A longer or quicker step between two pings hides the way, and a longer track was no direct drive.
_LONGEST_STEP_M, _FASTEST_M_PER_S = 1_500.0, 60.0
_MOST_DETOUR, _MOST_EXTRA_M = 3.0, 1_500.0
# Pings are thinned to this interval. Slower or shorter steps are a standing receiver's noise.
_INTERVAL_S, _SLOWEST_M_PER_S, _SHORTEST_STEP_M = 5, 0.7, 10.0


class Track(NamedTuple):
    length_m: float
    line: bytes


def typical_tracks(legs: pd.DataFrame, pings: pd.DataFrame) -> pd.DataFrame | None:
    """For each leg in a log the drive of median length, or None if the pings show none.

    The table has the positions of a leg's ends, the number of `drives` that it stands for, its
    `length_m`, and its `line` as bytes for `points_of`.
    """
    drives = legs.dropna(subset=_ENDS).sort_values("departure", kind="stable")
    if drives.empty or pings.empty:
        return None
    cells = (drives[_ENDS] // _CELL_DEGREES).groupby(_ENDS, sort=False)
    drives = drives.assign(leg=cells.ngroup().to_numpy())
    counts = drives["leg"].value_counts().head(_MOST_LEGS)
    drives = drives[drives["leg"].isin(counts.index)].groupby("leg").tail(_DRIVES_PER_LEG)

    rows_of, found = pings.groupby("vehicle", observed=True).indices, []
    for vehicle, own in drives.groupby("vehicle"):
        if vehicle in rows_of:
            found += _recorded(own, pings.take(rows_of[vehicle]))
    if not found:
        return None
    tracks = pd.DataFrame(found, columns=["leg", *_ENDS, "length_m", "line"]).assign(drives=1)
    tracks = _medians(tracks, ["leg"])
    tracks["drives"] = counts[tracks["leg"]].to_numpy()
    return tracks.drop(columns="leg").reset_index(drop=True)


def joined_tracks(*tables: pd.DataFrame | None) -> pd.DataFrame | None:
    """The tracks of several logs in one table, of which the most driven are kept."""
    if not (present := [table for table in tables if table is not None]):
        return None
    both = pd.concat(present).drop_duplicates("line")
    return both.nlargest(_MOST_LEGS, "drives").reset_index(drop=True)


def points_of(line: bytes) -> Floats:
    """A track's `lat, lon` rows."""
    return np.frombuffer(line, "<i4").reshape(-1, 2) / 1e6


def tracks_among(
    tracks: pd.DataFrame, stops: Stops, rules: VisitRules
) -> dict[tuple[str, str], Track]:
    """A typical track for each pair of stop ids that has one.

    Stops at one position share their tracks.
    """
    matched = match_legs(tracks.assign(origin="", destination=""), stops, rules)
    ends = ["origin", "destination"]
    between = (matched[ends] != "").all(axis=1) & (matched["origin"] != matched["destination"])
    sharing: dict[object, list[str]] = {}
    for stop in stops:
        sharing.setdefault((stop.lat, stop.lon), []).append(stop.id)
    found: dict[tuple[str, str], Track] = {}
    typical = _medians(matched[between], ends)[[*ends, *Track._fields]]
    for *pair, length_m, line in typical.to_numpy().tolist():
        origins, destinations = (sharing[stops[end].lat, stops[end].lon] for end in pair)
        found |= dict.fromkeys(product(origins, destinations), Track(length_m, line))
    return found


def _recorded(drives: pd.DataFrame, pings: pd.DataFrame) -> list[tuple[object, ...]]:
    """A row for each of one vehicle's drives that its pings show well."""
    clock = pings["timestamp"].dt.tz_localize(None).to_numpy("datetime64[ms]").astype(np.int64)
    _, rows = np.unique(clock // (1000 * _INTERVAL_S), return_index=True)
    seconds, points = clock[rows] / 1000, pings[["lat", "lon"]].to_numpy(float)[rows]
    steps, step_s = steps_m(points), np.diff(seconds).clip(_INTERVAL_S)
    flawed = (steps > _LONGEST_STEP_M) | (steps > _FASTEST_M_PER_S * step_s)
    moving = steps > np.maximum(_SHORTEST_STEP_M, _SLOWEST_M_PER_S * step_s)
    flaws, along_m = (np.append(0, np.cumsum(each)) for each in (flawed, steps * moving))

    left = drives["departure"].to_numpy("datetime64[s]").astype(np.int64)
    first = np.searchsorted(seconds, left, "right").clip(max=len(points) - 1)
    last = np.searchsorted(seconds, left + drives["duration_s"].to_numpy(), "left") - 1
    ends = drives[_ENDS].to_numpy(float)
    out, home = distance_m(*ends.T[:2], *points[first].T), distance_m(*ends.T[2:], *points[last].T)
    length_m = out + along_m[last] - along_m[first] + home
    direct = length_m <= _MOST_DETOUR * distance_m(*ends.T) + _MOST_EXTRA_M
    whole = (flaws[last] == flaws[first]) & (np.maximum(out, home) <= _LONGEST_STEP_M)

    found, legs = [], drives["leg"].to_numpy()
    for at in np.flatnonzero((first <= last) & whole & direct):
        between = points[first[at] : last[at] + 1 : (last[at] - first[at]) // _MOST_POINTS + 1]
        line = np.rint(np.concatenate([ends[at, :2], between.ravel(), ends[at, 2:]]) * 1e6)
        found.append((legs[at], *ends[at], length_m[at], line.astype("<i4").tobytes()))
    return found


def _medians(tracks: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """From each group the track of median length, counting each as often as it was driven."""
    ordered = tracks.sort_values("length_m", kind="stable")
    drives = ordered.groupby(by)["drives"]
    return ordered[2 * drives.cumsum() >= drives.transform("sum")].drop_duplicates(by)
