import numpy as np
import pandas as pd
import pytest

from itt_core.gps import (
    Observations,
    demo_stops,
    generate_pings,
    propose_stops,
)
from itt_core.gps.places import regular_places, stops_among
from itt_core.model.errors import InputError
from itt_core.model.geo import distance_m
from tests.gps.journeys import degrees, seen

NOTHING = pd.DataFrame()


@pytest.fixture(scope="module")
def fleet():
    return generate_pings(demo_stops(), days=15, seed=3)


def visits_at(positions, stay_min=5.0):
    lat, lon = degrees(np.array(positions))
    return pd.DataFrame({"lat": lat, "lon": lon, "doubt_m": 0.0, "stay_min": stay_min})


def test_proposed_stops_are_the_true_places_with_the_depot_first(fleet):
    proposed, true = propose_stops(seen(fleet.pings)), demo_stops()
    lat, lon = proposed.column("lat")[:, None], proposed.column("lon")[:, None]
    to_stops = distance_m(lat, lon, true.column("lat"), true.column("lon"))
    assert to_stops[0, 0] < 20
    assert to_stops.min(axis=0).max() < 50
    places = fleet.legs[["origin_lat", "origin_lon"]].drop_duplicates().to_numpy().T
    assert (distance_m(lat, lon, *places).min(axis=1) < 50).mean() > 0.95


def test_the_depot_is_where_vehicles_are_parked_and_the_rest_come_by_visits():
    visits = pd.concat(
        [visits_at([0] * 3, 800), visits_at([1000] * 4 + [2000] * 9 + [3000] * 3 + [4000] * 2)]
    )
    found = Observations(NOTHING, visits.reset_index(drop=True), NOTHING)
    assert propose_stops(found).column("lon") == pytest.approx(degrees([0, 2000, 1000, 3000])[1])
    assert propose_stops(found, limit=2).ids == ("depot", "P1")


def test_a_busy_street_is_not_chained_into_one_place():
    street = visits_at(np.repeat(np.arange(0, 2000, 100), 3))
    assert len(propose_stops(Observations(NOTHING, street, NOTHING))) >= 7


def test_trips_without_positions_propose_their_named_places():
    ends = {"origin": ["Yard", "Mill", "Yard", "Shop"] * 3, "destination": "Yard"}
    unknown = [f"{end}_{axis}" for end in ends for axis in ("lat", "lon")]
    legs = pd.DataFrame(ends | dict.fromkeys(unknown, np.nan))
    legs.loc[::2, "destination"] = "Mill"
    assert propose_stops(Observations(legs, NOTHING, NOTHING)).ids == ("Yard", "Mill")


@pytest.mark.parametrize("days", [0, 1])
def test_too_few_visits_to_propose_stops_are_explained(fleet, days):
    with pytest.raises(InputError, match="no stops to propose"):
        propose_stops(seen(fleet.pings[: 300 * days]))


def test_every_yard_is_a_depot_and_short_halts_are_set_apart():
    visits = pd.concat(
        [
            visits_at([0] * 5 + [1000] * 9, [800] * 5 + [800] * 4 + [20] * 5),
            visits_at([2000] * 20, [12] * 19 + [300]),
            visits_at([3000] * 6, 2.2),
        ],
        ignore_index=True,
    )
    places = regular_places(Observations(NOTHING, visits, NOTHING))
    assert places["kind"].tolist() == ["depot", "depot", "customer", "likely traffic halt"]
    assert places["visits"].tolist() == [5, 9, 20, 6]
    assert places["usual_min"].tolist()[1:] == [20, 12, 2.2]
    stops = stops_among(places)
    assert (len(stops.depots), len(stops.customers)) == (2, 1)


def test_a_short_call_far_off_the_way_is_an_errand_and_no_traffic_halt():
    # The tip lies 6 km beyond the last customer, and the light halfway to the first.
    day = [(0, 800), (500, 2.2), (1000, 12), (2000, 12), (8000, 2.5), (1500, 12)]
    visits = visits_at(*zip(*day * 4, strict=True))
    places = regular_places(Observations(NOTHING, visits, NOTHING)).set_index("usual_min")
    assert (places["kind"][2.2], places["kind"][2.5]) == ("likely traffic halt", "errand")
    assert len(stops_among(places).customers) == 4
