"""Roads in a project: addresses and their pins, parking places, tracks, and the pooled model."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from itt_core import InputError, Stops
from itt_core.project.dataset import Dataset
from itt_core.project.derived import problem_of, road_test
from itt_core.project.geometry import leg_lines
from itt_core.project.loading import Batch, take_in
from itt_core.project.orders import with_edited_stops
from itt_core.project.positions import position_doubts
from itt_core.project.roads import with_roads, with_stop_pinned
from itt_core.project.state import Project
from itt_core.readers import Upload
from itt_core.roads.sources import named_source
from tests.cases import town_legs, town_project, upload_of
from tests.roads.maps import Map, addressed_town, at, on_grid, river_town, stops_at
from tests.roads.servers import serving
from tests.roads.test_osrm import osrm

LIST = "id,address\ndepot,1 South Bank\nA,1 North Bank\nB,4 Lost Lane\n"


def taken_in(project, table, upload):
    return take_in(project, {}, Batch(table, (upload,)))[0]


def place_of(project, stop_id):
    stop = project.stops[stop_id]
    return None if stop.lat is None else on_grid([(stop.lat, stop.lon)])[0]


@pytest.fixture
def addressed(tmp_path):
    project = taken_in(Project(), "stops", Upload("monday.csv", LIST.encode()))
    return with_roads(project, named_source(addressed_town().save(tmp_path)))


def test_a_customer_is_pinned_once(addressed):
    assert (place_of(addressed, "A"), place_of(addressed, "B")) == ((0.5, 1.02), None)
    assert [(each.stop.id, each.kind) for each in position_doubts(addressed)] == [("B", "None")]
    pinned = with_stop_pinned(addressed, "B", *at(2, 1))
    tuesday = b"id,address\ndepot,1 South Bank\nX,4 LOST LANE\nY,7 North Bank\n"
    later = taken_in(pinned, "stops", Upload("tuesday.csv", tuesday))
    assert (place_of(later, "X"), place_of(later, "Y")) == ((2, 1), (3.5, 1.02))
    assert position_doubts(later) == []


@pytest.mark.parametrize(("address", "place"), [("6 South Bank", (3, -0.02)), ("1 No Way", None)])
def test_an_edited_address_does_not_keep_the_old_position(addressed, address, place):
    edited = (replace(s, address=address) if s.id == "A" else s for s in addressed.stops)
    assert place_of(with_edited_stops(addressed, Stops(tuple(edited))), "A") == place


def test_another_towns_extract_does_not_wipe_the_positions_found(addressed, tmp_path):
    elsewhere = Map()
    elsewhere.way((90, 0), (91, 0), name="Far Road")
    source = named_source(elsewhere.save(tmp_path))
    with pytest.raises(InputError, match="None of the addresses"):
        with_roads(addressed, source)
    with pytest.raises(InputError, match="Off the roads"):
        with_roads(with_stop_pinned(addressed, "B", *at(2, 1)), source)


def test_a_server_keeps_the_positions_that_an_extract_found(addressed):
    with serving(osrm) as (url, _):
        assert with_roads(addressed, named_source(url)).stops == addressed.stops


def test_a_place_where_vehicles_always_park_is_offered():
    always, sometimes = [(1.12, 0)] * 5, [(2.12, 0)] * 4 + [(2, 0)] * 3
    visits = pd.DataFrame([at(*place) for place in always + sometimes], columns=["lat", "lon"])
    project = Project(stops=stops_at((0, 0), (1, 0), (2, 0)), dataset=Dataset(visits=visits))
    (doubt,) = position_doubts(project)
    assert (doubt.stop.id, on_grid([doubt.offer])) == ("S1", [(1.12, 0)])
    assert position_doubts(with_stop_pinned(project, "S1", *doubt.offer)) == []


def test_a_driven_leg_is_drawn_and_measured_on_its_typical_track():
    rows = []
    for day, north in enumerate((1, 1, 2)):  # round three sides of a block, once a wider one
        corners = np.array([(0, 0), (0, 0), (0, north), (1, north), (1, 0), (1, 0)])
        seconds = np.cumsum([0, 600, 100 * north, 100, 100 * north, 600])
        for second in range(0, seconds[-1], 10):
            place = at(*(np.interp(second, seconds, axis) for axis in corners.T))
            time = pd.Timestamp(2026, 3, 2 + day, 9) + pd.Timedelta(seconds=second)
            rows.append(("van", time, *place))
    pings = upload_of(pd.DataFrame(rows, columns=["vehicle", "timestamp", "lat", "lon"]))
    project = taken_in(Project(stops=stops_at((0, 0), (1, 0), (9, 9))), "log", pings)
    driven, never = leg_lines(project, [("S0", "S1"), ("S0", "S2")])
    assert (driven.along, on_grid(driven.points)) == ("track", [(0, 0), (0, 1), (1, 1), (1, 0)])
    assert never.along == "straight"
    assert problem_of(project).km[0, 1] == pytest.approx(3, abs=0.05)


@pytest.mark.parametrize("river_matters", [True, False])
def test_roads_inform_travel_times_only_where_held_out_days_show_it(tmp_path, river_matters):
    """The only bridge is at x = 3, and the log is too thin to show that by itself."""
    places = [(x, y) for x in np.arange(0, 4, 0.2) for y in (0, 1)]
    town, stops = river_town(highway="footway"), stops_at(*places)
    legs = town_legs(stops, 240)
    if river_matters:
        ends = tuple(legs[end].map(stops.index) for end in ("origin", "destination"))
        detour = 1000 * town.km(tmp_path, *places)[ends] / stops.distances_m()[ends]
        legs["duration_s"] = (60 + (legs["duration_s"] - 60) * detour).round()
    project = with_roads(town_project(stops, legs), named_source(town.save(tmp_path)))
    problem = problem_of(project)
    assert (road_test(project).prior is not None) == river_matters
    assert problem.km[0, 1] == pytest.approx(7, abs=0.05)
    minutes = 1 + (7 if river_matters else 1) * 1000 / 6 / 60
    assert problem.intervals.mean[0, 1] == pytest.approx(minutes, rel=0.25)
