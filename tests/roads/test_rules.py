"""OpenStreetMap's tagging rules, each on a map small enough to check by hand."""

import pytest

from itt_core.roads import measures
from itt_core.roads.graph import Size
from itt_core.roads.tables import positions, road_table
from tests.roads.maps import Map, river_town, stops_at

ACROSS = (0.5, 0), (0.5, 1)
SHORT, LONG = 2.0, 6.0


@pytest.mark.parametrize(
    ("bridge", "there", "back"),
    [
        ({}, SHORT, SHORT),
        ({"oneway": "yes"}, SHORT, LONG),
        ({"oneway": "-1"}, LONG, SHORT),
        ({"oneway": "reversible"}, LONG, LONG),
        ({"oneway": "yes", "oneway__motor_vehicle": "no"}, SHORT, SHORT),
        ({"junction": "roundabout"}, SHORT, LONG),
        ({"highway": "motorway"}, SHORT, LONG),
        ({"highway": "motorway", "oneway": "no"}, SHORT, SHORT),
        ({"motor_vehicle__backward": "no"}, SHORT, LONG),
        ({"access": "no"}, LONG, LONG),
        ({"access": "no", "motorcar": "yes"}, SHORT, SHORT),
        ({"access": "yes", "motor_vehicle": "agricultural;forestry"}, LONG, LONG),
        ({"access": "private"}, LONG, LONG),
        ({"motor_vehicle": "destination"}, LONG, LONG),
        ({"goods": "no"}, LONG, LONG),
        ({"highway": "footway"}, LONG, LONG),
        ({"highway": "construction"}, LONG, LONG),
        ({"highway": "track"}, LONG, LONG),
        ({"highway": "track", "motor_vehicle": "yes"}, SHORT, SHORT),
        ({"highway": None, "route": "ferry", "duration": "00:03"}, SHORT, SHORT),
        ({"highway": None, "route": "ferry", "duration": "00:30"}, LONG, LONG),
        ({"highway": None, "route": "ferry", "duration": "3", "foot": "yes"}, LONG, LONG),
        ({"highway": None, "route": "ferry", "duration": "3", "motorcar": "no"}, LONG, LONG),
        ({"maxheight": "1.8"}, LONG, LONG),
    ],
)
def test_a_way_is_driven_as_its_tags_allow(tmp_path, bridge, there, back):
    assert river_town(**bridge).km(tmp_path, *ACROSS).tolist() == [[0, there], [back, 0]]


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ({"barrier": "bollard"}, LONG),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, SHORT),
        ({"barrier": "gate"}, SHORT),
        ({"barrier": "gate", "access": "private"}, LONG),
        ({"barrier": "toll_booth"}, SHORT),
        ({"barrier": "height_restrictor", "maxheight": "1.9"}, LONG),
    ],
)
def test_a_barrier_stops_what_it_should(tmp_path, tags, km):
    town = river_town()
    town.node((1, 0.5), **tags)
    assert town.km(tmp_path, *ACROSS)[0, 1] == km


@pytest.mark.parametrize(
    ("bridge", "size", "km"),
    [
        ({"maxheight": "3.8"}, Size(3.8, 2), SHORT),
        ({"maxheight": "3.8"}, Size(3.9, 2), LONG),
        ({"maxheight": "default"}, Size(4, 2), SHORT),
        ({"maxweight": "7.5"}, Size(2, 7.5), SHORT),
        ({"maxweight": "7.5"}, Size(2, 12), LONG),
        ({"hgv": "no"}, Size(2, 3.5), SHORT),
        ({"hgv": "no"}, Size(2, 7.5), LONG),
        ({"hgv": "delivery"}, Size(2, 7.5), LONG),
    ],
)
def test_limits_apply_to_the_vehicles_above_them(tmp_path, bridge, size, km):
    table = river_town(**bridge).network(tmp_path).table(positions(stops_at(*ACROSS)), size)
    assert table[1, 0, 1].round(1) == km


def test_a_street_for_local_traffic_is_entered_to_serve_a_stop_on_it(tmp_path):
    town = river_town(highway="pedestrian", motor_vehicle="delivery")
    assert town.km(tmp_path, (0.5, 0), (1, 0.4))[0, 1] == 0.9


def test_time_follows_the_speed_limit_and_a_ferrys_crossing(tmp_path):
    town = Map()
    town.way((0, 0), (4, 0), maxspeed="50")
    town.way((4, 0), (5, 0), highway=None, route="ferry", duration="PT12M")
    town.way((5, 0), (9, 0), maxspeed="25 mph")
    minutes = road_table(town.network(tmp_path), stops_at((0, 0), (9, 0))).minutes[0, 1]
    assert minutes == pytest.approx(60 * 4 / 40 + 12 + 60 * 4 / (0.8 * 40.2), abs=0.05)


def crossing(**tags):
    """One-way from the west into a crossing. Going east and round the block also leads north."""
    town = Map()
    west = town.way((0, 1), (1, 1), oneway="yes")
    east, north = town.way((1, 1), (2, 1)), town.way((1, 1), (1, 2))
    town.way((2, 1), (2, 2), (1, 2), (0, 2), (0, 1))
    to = east if any("only" in value for value in tags.values()) else north
    town.restrict(west, (1, 1), to, **tags)
    return town


@pytest.mark.parametrize(
    ("tags", "size", "km"),
    [
        ({"restriction": "no_left_turn"}, Size(2, 2), 4.0),
        ({"restriction": "only_straight_on"}, Size(2, 2), 4.0),
        ({"restriction": "no_left_turn", "except_": "bicycle"}, Size(2, 2), 4.0),
        ({"restriction": "no_left_turn", "except_": "psv;motorcar"}, Size(2, 2), 1.0),
        ({"restriction": "no_right_turn_on_red"}, Size(2, 2), 1.0),
        ({"restriction__bicycle": "no_left_turn"}, Size(2, 2), 1.0),
        ({"restriction__hgv": "no_left_turn"}, Size(2, 2), 1.0),
        ({"restriction__hgv": "no_left_turn"}, Size(2, 12), 4.0),
    ],
)
def test_a_turn_restriction_binds_whom_it_names(tmp_path, tags, size, km):
    table = crossing(**tags).network(tmp_path).table(positions(stops_at((0.5, 1), (1, 1.5))), size)
    assert table[1, 0, 1].round(1) == km


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        (measures.height_m, "3,5 m", 3.5),
        (measures.height_m, "11'6\"", 3.505),
        (measures.height_m, "12 ft", 3.658),
        (measures.height_m, "below_default", None),
        (measures.weight_t, "7500 kg", 7.5),
        (measures.weight_t, "10 st", 9.072),
        (measures.speed_kmh, "DE:zone30", 30),
        (measures.speed_kmh, "DE:urban", 50),
        (measures.speed_kmh, "0", None),
        (measures.duration_s, "01:05", 3900),
        (measures.duration_s, "soon", None),
    ],
)
def test_measures_are_read_in_their_units(read, text, value):
    assert read(text) == pytest.approx(value, abs=1e-3)
