"""Proposing depots and stops from the places that a log's vehicles visit again and again."""

import numpy as np
import pandas as pd

from itt_core.gps.activities import NIGHT_MIN
from itt_core.gps.brief_visits import is_brief, is_driven_to
from itt_core.gps.nearby import cluster, in_space
from itt_core.gps.observations import Observations
from itt_core.gps.rules import DEFAULT_RULES, VisitRules
from itt_core.gps.sequence import visits_in_order
from itt_core.model.errors import InputError
from itt_core.model.stops import Stop, Stops

DEPOT, CUSTOMER, ERRAND, TRAFFIC_HALT = "depot", "customer", "errand", "likely traffic halt"
# Vehicles sleep at a place if they spent this many nights there, or this share of their visits.
_YARD_NIGHTS, _YARD_SHARE = 3, 0.25


def propose_stops(
    observations: Observations,
    rules: VisitRules = DEFAULT_RULES,
    *,
    min_visits: int = 3,
    limit: int = 100,
) -> Stops:
    """The depots, customers and errands of `regular_places`, as a stop list."""
    return stops_among(regular_places(observations, rules, min_visits=min_visits, limit=limit))


def stops_among(places: pd.DataFrame, with_halts: bool = False) -> Stops:
    """The rows of `regular_places` as a stop list."""
    stops = []
    for place in places[with_halts | (places["kind"] != TRAFFIC_HALT)].to_dict("records"):
        lat, lon = (None if np.isnan(place[axis]) else place[axis] for axis in ("lat", "lon"))
        name, depot = "" if lat is None else place["name"], place["kind"] == DEPOT
        stops.append(Stop(id=place["id"], name=name, lat=lat, lon=lon, depot=depot))
    return Stops(tuple(stops))


def regular_places(
    observations: Observations,
    rules: VisitRules = DEFAULT_RULES,
    *,
    min_visits: int = 3,
    limit: int = 100,
) -> pd.DataFrame:
    """Up to `limit` places, depots first: `id, name, lat, lon, kind, visits, usual_min, nights`.

    Depots are where vehicles sleep, or else the busiest place. A place with no name and only very
    short stays is a likely traffic halt if it lies on the way, and else an errand, such as a tip.
    `usual_min` is the median stay, nights left out.
    """
    places = _places(_sightings(observations), rules, min_visits)
    if len(places) < 2:
        raise InputError(
            f"Fewer than two places in the log were visited {min_visits} times or more, so there "
            "are no stops to propose. Add a stop list, or a log of more days."
        )
    places = places.sort_values("visits", ascending=False, kind="stable")
    nights = places["nights"]
    depot = (nights >= _YARD_NIGHTS) | (nights >= _YARD_SHARE * places["visits"])
    depot[nights.idxmax()] |= not depot.any()
    brief = places["brief"] & (places["label"] == "")
    halt = brief & ~places["driven_to"]
    places["kind"] = np.select([depot, halt, brief], [DEPOT, TRAFFIC_HALT, ERRAND], CUSTOMER)
    rank = np.select([depot, halt], [-1 - nights, 1], 0)
    places = places.iloc[np.argsort(rank, kind="stable")].head(limit).reset_index(drop=True)

    # The letter keeps a log's own numbers for its places from matching the wrong stop.
    ids = pd.Series(["depot", *(f"P{number}" for number in places.index[1:])])
    names = np.where(places["kind"] == DEPOT, "Depot ", "Place ") + places.index.astype(str)
    places["id"] = ids.where(places["lat"].notna(), places["label"])
    places["name"] = places["label"].where(places["label"] != "", ["Depot", *names[1:]])
    columns = ["id", "name", "lat", "lon", "kind", "visits", "usual_min", "nights"]
    return places[columns].round({"lat": 6, "lon": 6, "usual_min": 1})


def _places(sightings: pd.DataFrame, rules: VisitRules, min_visits: int) -> pd.DataFrame:
    """A place keeps the name that the log gives it most often.

    Positions worked out from a silence place it only if no tracker reported from there.
    """
    placed = sightings.dropna(subset=["lat", "lon"])
    if len(placed):
        points = in_space(placed["lat"], placed["lon"])
        sightings = placed.assign(place=cluster(points, rules.match_radius_m, min_visits))
    else:
        named = sightings[sightings["label"] != ""]
        sightings = named.assign(place=pd.factorize(named["label"], sort=True)[0])
    night, place = sightings["stay_min"] >= NIGHT_MIN, sightings["place"].to_numpy()
    stay = sightings["stay_min"].mask(night)
    brief = is_brief(stay.groupby(place).transform("median").where(place >= 0).to_numpy(float))
    driven_to = is_driven_to(sightings, place, brief)
    sightings = sightings.assign(night=night, stay_min=stay, brief=brief, driven_to=driven_to)
    sightings = sightings[place >= 0]

    places = sightings.groupby("place").agg(
        lat=("lat", "median"),
        lon=("lon", "median"),
        visits=("seen", "sum"),
        usual_min=("stay_min", "median"),
        nights=("night", "sum"),
        brief=("brief", "any"),
        driven_to=("driven_to", "any"),
    )
    sure = sightings[sightings["doubt_m"] == 0]
    places.update(sure.groupby("place")[["lat", "lon"]].median())
    labelled = sightings[sightings["label"] != ""].value_counts(["place", "label"]).reset_index()
    places["label"] = labelled.drop_duplicates("place").set_index("place")["label"].astype(str)
    return places[places["visits"] >= min_visits].fillna({"label": ""}).astype({"visits": int})


def _sightings(observations: Observations) -> pd.DataFrame:
    """A row for each visit as driven, or else for each end of a leg, which is half a visit."""
    visits, legs = observations.visits, observations.legs
    if len(visits):
        visits = visits.sort_values([name for name in ("vehicle", "arrival") if name in visits])
        label = visits["place"].fillna("") if "place" in visits else ""
        return visits[["lat", "lon", "doubt_m", "stay_min"]].assign(label=label, seen=1.0)
    if "departure" in legs and len(visits := visits_in_order(legs)):
        return visits[["lat", "lon", "label", "stay_min"]].assign(doubt_m=0.0, seen=1.0)
    ends = [
        legs[[f"{end}_lat", f"{end}_lon", end]].set_axis(["lat", "lon", "label"], axis=1)
        for end in ("origin", "destination")
    ]
    return pd.concat(ends, ignore_index=True).assign(doubt_m=0.0, seen=0.5, stay_min=np.nan)
