"""Tables and lines against a brute-force search, and where stops meet the roads."""

import heapq
import random
from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest

from itt_core import InputError, read_stops
from itt_core.roads.lines import steps_m
from itt_core.roads.network import Network
from itt_core.roads.osm_file import EVERYWHERE
from itt_core.roads.sources import named_source
from itt_core.roads.tables import positions, road_table
from tests.roads.maps import Map, on_grid, river_town, stops_at


def random_grid(chance):
    """A grid with one-way streets, and bans on paths of two to four streets."""
    town, ways = Map(), {}
    for x, y, (right, up) in product(range(4), range(4), ((1, 0), (0, 1))):
        if max(x + right, y + up) < 4:
            ends = chance.sample([(x, y), (x + right, y + up)], 2)
            one_way = chance.random() < 0.2
            ways[tuple(ends)] = town.way(*ends, oneway="yes" * one_way)
            if not one_way:
                ways[tuple(ends[::-1])] = ways[tuple(ends)]
    bans = []
    while len(bans) < 12:
        path = [chance.choice(list(ways))]
        for _ in range(chance.randint(1, 3)):
            onward = [s for s in ways if s[0] == path[-1][1] and ways[s] not in map(ways.get, path)]
            path += chance.sample(onward, min(len(onward), 1))
        if len(path) > 1:
            via = [ways[step] for step in path[1:-1]] or path[0][1]
            town.restrict(ways[path[0]], via, ways[path[-1]], restriction="no_straight_on")
            bans.append(tuple(path))
    return town, list(ways), bans


def fewest_km(steps, bans, origin, destination, may_turn_round):
    """From the middle of one street to the middle of another, remembering the last three."""
    queue, seen = [(0, (step,)) for step in steps if set(step) == set(origin)], set()
    while queue:
        km, path = heapq.heappop(queue)
        if set(path[-1]) == set(destination):
            return km
        for step in steps if path not in seen else ():
            longer, back = (*path, step), step == path[-1][::-1]
            banned = any(longer[-len(ban) :] == ban for ban in bans)
            if step[0] == path[-1][1] and not banned and (may_turn_round or not back):
                heapq.heappush(queue, (km + 1, longer[-3:]))
        seen.add(path)
    return np.inf


@pytest.mark.parametrize("seed", range(6))
def test_routes_are_lawful_and_as_short_as_brute_force_finds(tmp_path, seed):
    town, steps, bans = random_grid(chance := random.Random(seed))
    network, streets = town.network(tmp_path), chance.sample(steps, 7)
    points = positions(stops_at(*np.mean(streets, axis=1)))
    on_road = np.abs(network.nearest(points) - points).max(axis=1) < 1e-6
    streets, points = np.array(streets)[on_road].tolist(), points[on_road]
    km = network.table(points)[1]
    assert len(points) >= 5
    for i, j in product(range(len(points)), repeat=2):
        ends = [tuple(map(tuple, streets[row])) for row in (i, j)]
        least, most = (fewest_km(steps, bans, *ends, turning) for turning in (True, False))
        assert least - 0.01 <= km[i, j] <= most + 0.01
        (line,) = network.lines(points[None, [i, j]])
        assert steps_m(line).sum() / 1000 == pytest.approx(km[i, j], abs=0.01)
        driven = tuple(pairwise(on_grid(line[1:-1])))
        assert set(driven) <= set(steps)
        assert not any(driven[at : at + len(b)] == b for b in bans for at in range(len(driven)))


def test_a_stop_behind_one_on_a_one_way_street_is_reached_round_the_block(tmp_path):
    town = Map()
    town.way((0, 0), (1, 0), (1, 1), (0, 1), (0, 0), oneway="yes")
    assert town.km(tmp_path, (0.2, 0), (0.7, 0)).tolist() == [[0, 0.5], [3.5, 0]]


def test_a_ring_road_is_driven_both_ways(tmp_path):
    town = Map()
    town.way((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
    assert town.km(tmp_path, (0.5, 0), (0, 0.5)).tolist() == [[0, 1], [1, 0]]


def test_stops_do_not_snap_to_motorways_islands_or_streets_without_a_way_out(tmp_path):
    town = river_town()
    town.way((0, 0), (0, -0.1), (4, -0.1), (4, 0), highway="motorway")
    town.way((0.2, 0.12), (0.6, 0.12))
    town.way((3, 1), (2.5, 1.1), (2, 1.1), oneway="yes")
    points = positions(stops_at((2, -0.09), (0.4, 0.11), (2.2, 1.09)))
    assert on_grid(town.network(tmp_path).nearest(points)) == [(2, 0), (0.4, 0), (2.2, 1)]


def test_a_way_that_leaves_the_extract_is_not_joined_across_the_gap(tmp_path):
    network = river_town().network(tmp_path, without=[(1, 0.5)])
    assert road_table(network, stops_at((0.5, 0), (0.5, 1))).km[0, 1].round(1) == 6


def test_a_far_stop_is_named_and_its_gap_is_counted(tmp_path):
    table = road_table(river_town().network(tmp_path), stops_at((0, 0), (1, 0), (2, -10)))
    assert "S2 at 10.0 km" in table.notes[0]
    assert "S1" not in table.notes[0]
    assert table.km[0, 2] == pytest.approx(2 + 1.3 * 10, abs=0.05)


def test_stops_that_are_off_the_map_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"S1 at 100\.0 km.*swapped"):
        road_table(river_town().network(tmp_path), stops_at((0, 0), (1, -100), (2, 0)))


def test_a_new_stop_costs_only_its_own_row_and_column(tmp_path, monkeypatch):
    town, _, _ = random_grid(random.Random(1))
    points = positions(stops_at(*np.random.default_rng(0).uniform(0, 3, (30, 2))))
    network, asked = town.network(tmp_path), []
    network.table(points[:-1])
    router, table = network.router(), network.router().table
    monkeypatch.setattr(
        router, "table", lambda a, b, _: asked.append((len(a), len(b))) or table(a, b)
    )
    assert np.array_equal(network.table(points), town.network(tmp_path).table(points))
    assert asked == [(29, 1), (1, 30)]


def test_heidelbergs_kilometres_agree_with_osrms(shared_data):
    folder = shared_data / "roads"
    stops = read_stops(folder / "heidelberg-stops.csv").stops
    table = road_table(Network(named_source(folder / "heidelberg.osm.pbf"), EVERYWHERE), stops)
    osrm = pd.read_csv(folder / "heidelberg-osrm.csv")
    km = table.km[tuple(osrm[end].map(stops.index) for end in ("origin", "destination"))]
    median, ninetieth = np.quantile(np.abs(km / osrm["km"] - 1), [0.5, 0.9])
    assert median < 0.03
    assert ninetieth < 0.15
