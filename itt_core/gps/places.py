"""What visits say about stops: how long service takes, and where the stops are."""

from dataclasses import replace

import numpy as np
import pandas as pd

from itt_core.gps.matching import match_visits
from itt_core.gps.observations import Observations
from itt_core.gps.rules import DEFAULT_RULES, VisitRules
from itt_core.model.arrays import Floats, Ints
from itt_core.model.errors import InputError
from itt_core.model.geo import EARTH_RADIUS_M
from itt_core.model.stops import Stop, Stops

# A vehicle that stands for longer is parked, not serving.
_PARKED_MIN = 4 * 60


def learn_service_times(
    stops: Stops, visits: pd.DataFrame, rules: VisitRules = DEFAULT_RULES
) -> Stops:
    """The stops, with the median stay as the service time of each customer that gives none.

    The median is not moved by the odd lunch break, or by waiting for a door to open.
    """
    if visits.empty:
        return stops
    served = match_visits(visits[visits["stay_min"] < _PARKED_MIN], stops, rules)
    usual = served.groupby("stop")["stay_min"].median().round(1).to_dict()
    customers = (
        replace(stop, service_min=usual.get(stop.id)) if stop.service_min is None else stop
        for stop in stops.customers
    )
    return Stops((stops.depot, *customers))


def propose_stops(
    observations: Observations,
    rules: VisitRules = DEFAULT_RULES,
    *,
    min_visits: int = 3,
    limit: int = 100,
) -> Stops:
    """The likeliest depot, then the other places visited most often, up to `limit` in all.

    The depot is where vehicles are parked most often for hours on end, else the busiest place.
    A place that the log's trips call by a name keeps it. Positions worked out from a silence
    place a stop only if no tracker reported from there.
    """
    sightings = _sightings(observations)
    placed = sightings.dropna(subset=["lat", "lon"])
    if len(placed):
        points = _in_space(placed["lat"], placed["lon"])
        sightings = placed.assign(place=_cluster(points, rules.match_radius_m, min_visits))
        sightings = sightings[sightings["place"] >= 0]
    else:
        sightings = sightings[sightings["label"] != ""].assign(place=sightings["label"])

    places = sightings.groupby("place").agg(
        lat=("lat", "median"), lon=("lon", "median"), seen=("seen", "sum"), parked=("parked", "sum")
    )
    sure = sightings[sightings["doubt_m"] == 0]
    places.update(sure.groupby("place")[["lat", "lon"]].median())
    labelled = sightings[sightings["label"] != ""].value_counts(["place", "label"]).reset_index()
    places["label"] = labelled.drop_duplicates("place").set_index("place")["label"]
    places = places[places["seen"] >= min_visits].fillna({"label": ""})
    if len(places) < 2:
        raise InputError(
            f"Fewer than two places in the log were visited {min_visits} times or more, so there "
            "are no stops to propose. Add a stop list, or a log of more days."
        )
    places = places.sort_values("seen", ascending=False, kind="stable")
    depot = places["parked"].idxmax()
    places = pd.concat([places.loc[[depot]], places.drop(index=depot)]).head(limit)

    stops = []
    for number, (lat, lon, label) in enumerate(places[["lat", "lon", "label"]].to_numpy()):
        name = label or (f"Place {number}" if number else "Depot")
        if np.isnan(lat):
            stops.append(Stop(id=label))
        else:
            # The letter keeps a log's own numbers for its places from matching the wrong stop.
            stop_id = f"P{number}" if number else "depot"
            stops.append(Stop(id=stop_id, name=name, lat=round(lat, 6), lon=round(lon, 6)))
    return Stops(tuple(stops))


def _sightings(observations: Observations) -> pd.DataFrame:
    """A row for each visit, or else for each end of a leg, which is half a visit."""
    visits, legs = observations.visits, observations.legs
    if len(visits):
        parked = visits["stay_min"] >= _PARKED_MIN
        return visits[["lat", "lon", "doubt_m"]].assign(label="", seen=1.0, parked=parked)
    ends = [
        legs[[f"{end}_lat", f"{end}_lon", end]].set_axis(["lat", "lon", "label"], axis=1)
        for end in ("origin", "destination")
    ]
    return pd.concat(ends, ignore_index=True).assign(doubt_m=0.0, seen=0.5, parked=False)


def _in_space(lat: pd.Series, lon: pd.Series) -> Floats:
    """Positions as points in metres from the Earth's centre, one a row, for a search tree."""
    north, east = np.radians(lat), np.radians(lon)
    ring = np.cos(north)
    axes = [ring * np.cos(east), ring * np.sin(east), np.sin(north)]
    return EARTH_RADIUS_M * np.column_stack(axes)


def _cluster(points: Floats, radius_m: float, min_size: int) -> Ints:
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
