from dataclasses import replace

import numpy as np
import pandas as pd

from itt_core.gps import VisitRules, match_legs, match_visits
from itt_core.model.geo import distance_m
from itt_core.model.stops import Stop, Stops
from tests.gps.journeys import degrees, journey, seen, stops_at


def trips_to(labels, positions=complex(np.nan, np.nan)):
    lat, lon = degrees(positions)
    origin = {"origin": "depot", "origin_lat": np.nan, "origin_lon": np.nan}
    return pd.DataFrame(
        {"destination": labels, "destination_lat": lat, "destination_lon": lon, **origin}
    )


def test_a_visit_belongs_to_the_nearest_stop_within_its_radius():
    rng = np.random.default_rng(0)
    spots = {f"s{at}": spot for at, spot in enumerate(rng.uniform(0, 2000, (40, 2)) @ [1, 1j])}
    stops = Stops(
        tuple(replace(s, radius_m=rng.choice([None, 30, 300])) for s in stops_at(**spots))
    )
    lat, lon = degrees(rng.uniform(0, 2000, (3000, 2)) @ [1, 1j])

    metres = distance_m(lat[:, None], lon[:, None], stops.column("lat"), stops.column("lon"))
    metres[metres > stops.column("radius_m", missing=100)] = np.inf
    nearest = np.where(metres.min(axis=1) < np.inf, np.array(stops.ids)[metres.argmin(axis=1)], "")

    visits = pd.DataFrame({"lat": lat, "lon": lon})
    matched = match_visits(visits, stops, VisitRules(match_radius_m=100))
    assert matched["stop"].tolist() == nearest.tolist()


def test_a_drive_by_is_no_visit_and_a_place_off_the_list_keeps_its_position():
    pings = journey((0, 0), (300, 0), (500, 2000), (800, 2000), (900, 3000), (1200, 3000))
    legs = match_legs(seen(pings).legs, stops_at(depot=40j, passed=1000, shop=3000))
    assert legs[["origin", "destination"]].to_numpy().tolist() == [["depot", ""], ["", "shop"]]
    assert distance_m(*legs.loc[1, ["origin_lat", "origin_lon"]], *degrees(2000)) < 1


def test_a_visit_worked_out_from_a_silence_reaches_a_stop_up_a_side_street():
    stop = 2000 + 200j
    way = (0, 0), (300, 0), (480, 2000), (500, stop), (880, stop), (900, 2000), (1080, 4000)
    pings = journey(*way, (1400, 4000), every_s=30, silent=[(480, 900)])
    legs = match_legs(seen(pings).legs, stops_at(depot=0, shop=stop))
    assert legs["destination"].tolist() == ["shop", ""]
    assert distance_m(*legs.loc[1, ["origin_lat", "origin_lon"]], *degrees(stop)) < 1


def test_places_are_matched_by_id_and_then_by_name_however_spelled():
    names = {"depot": "", "007": "Café Nord", "7": "007", "a": "Twin", "b": "Twin"}
    stops = Stops(tuple(Stop(id=key, name=name) for key, name in names.items()))
    legs = match_legs(trips_to(["007", " CAFÉ  nord", "7", "Twin", "Elsewhere", "A"]), stops)
    assert legs["destination"].tolist() == ["007", "007", "7", "Twin", "Elsewhere", "a"]


def test_a_label_wins_over_a_position_and_brings_a_missing_one():
    stops = stops_at(depot=0, near=1000, named=5000)
    legs = match_legs(trips_to(["named", "12 High St"], np.array([1000, 1000])), stops)
    assert legs["destination"].tolist() == ["named", "near"]
    assert legs["origin_lon"].tolist() == [stops.depot.lon] * 2


def test_without_stops_or_legs_nothing_is_matched():
    found = seen(journey((0, 0), (300, 0)))
    assert match_visits(found.visits, None)["stop"].tolist() == [""]
    assert match_legs(found.legs, stops_at(depot=0)).empty
