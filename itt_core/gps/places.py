"""What visits say about stops: how long service takes, and where the stops are."""

import numpy as np
import pandas as pd

from itt_core.gps.nearby import cluster, in_space
from itt_core.gps.observations import Observations
from itt_core.gps.rules import DEFAULT_RULES, VisitRules
from itt_core.model.errors import InputError
from itt_core.model.stops import Stop, Stops

# A vehicle that stands for longer is parked, not serving.
_PARKED_MIN = 4 * 60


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
        points = in_space(placed["lat"], placed["lon"])
        sightings = placed.assign(place=cluster(points, rules.match_radius_m, min_visits))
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
