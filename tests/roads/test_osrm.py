"""The OSRM client, against a mock and, where it is installed, against the real server."""

import threading

import numpy as np
import pytest

from benchmarks.roads.osrm_server import osrm_python, prepare, routed
from itt_core import InputError
from itt_core.roads import web
from itt_core.roads.network import Network
from itt_core.roads.osm_file import EVERYWHERE
from itt_core.roads.sources import named_source
from itt_core.roads.tables import positions, road_table
from tests.roads.maps import on_grid, river_town, stops_at
from tests.roads.servers import serving

STOPS = stops_at(*((x / 10, 0) for x in range(70)))


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(web, "BACKOFF_S", 0)


def osrm(path, query, most_points=100):
    """A world in which a degree east takes 1,000 s, and a degree west twice that."""
    points = np.array([each.split(",") for each in path.rpartition("/")[2].split(";")], float)
    if len(points) > most_points:
        return 400, {"code": "TooBig"}
    start, end = (points[list(map(int, query[k].split(";")))] for k in ("sources", "destinations"))
    east = end[:, 0] - start[:, :1]
    seconds = (1000 * np.maximum(east, -2 * east)).tolist()
    sources = [{"location": point} for point in start.tolist()]
    return 200, {"code": "Ok", "durations": seconds, "distances": seconds, "sources": sources}


def table_at(url, stops=STOPS):
    return road_table(Network(named_source(url), EVERYWHERE), stops)


@pytest.mark.parametrize("most_points", [100, 30])
def test_a_table_is_put_together_from_blocks_within_the_servers_limit(most_points):
    with serving(lambda path, query: osrm(path, query, most_points)) as (url, requests):
        minutes = table_at(f"{url}/maps/table/v1/driving/").minutes
    east = STOPS.column("lon") - STOPS.column("lon")[:, None]
    assert minutes == pytest.approx(1000 * np.maximum(east, -2 * east) / 60, abs=1e-4)
    assert all(path.startswith("/maps/table/v1/driving/30.") for path, _, _ in requests)


def test_a_busy_server_is_asked_again():
    faults = [(503, b""), (429, b"")]
    with serving(lambda *asked: faults.pop() if faults else osrm(*asked)) as (url, _):
        assert table_at(url).minutes[0, 1] > 0


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((500, b""), "busy or failing"),
        ((200, b"<html>"), "right kind of server"),
        ((200, {"code": "Ok"}), "missing"),
        ((400, {"code": "NoSegment", "message": "No road nearby"}), "No road nearby"),
        ((400, {"code": "TooBig"}), "TooBig"),
        ((302, b""), "HTTP 302"),
    ],
)
def test_a_bad_answer_is_explained_without_the_password(answer, cause):
    with serving(lambda *_: answer) as (url, requests), pytest.raises(InputError) as error:
        table_at(url.replace("//", "//me:secret@"))
    assert cause in str(error.value)
    assert "secret" not in str(error.value)
    assert all("Authorization" in headers and "table" in path for path, _, headers in requests)


def test_a_silent_or_stopped_server_is_given_up_on(monkeypatch):
    monkeypatch.setattr(web, "ANSWER_S", 0.05)
    done = threading.Event()
    with serving(lambda *_: (done.wait(), (200, b""))[1]) as (url, _):
        with pytest.raises(InputError, match="did not answer"):
            table_at(url)
        done.set()
    with pytest.raises(InputError, match="cannot be reached"):
        table_at(url)


def test_a_stop_with_no_way_to_it_is_named():
    def cut_off(path, query):
        status, answer = osrm(path, query)
        if len(answer["durations"][0]) == 3:
            answer["durations"][0][2] = answer["durations"][1][2] = None
        return status, answer

    with serving(cut_off) as (url, _), pytest.raises(InputError, match=r"to or from S2\."):
        table_at(url, stops_at((0, 0), (1, 0), (2, 0)))


def test_the_real_server_gives_the_same_roads_as_the_extract(tmp_path):
    if osrm_python() is None:
        pytest.skip("osrm-bindings is not installed, and OSRM_PYTHON names no Python that has it")
    town = river_town(oneway="yes")
    stops = stops_at(*((x / 15 + 0.01, y) for x in range(60) for y in (0, 1)))
    with routed(prepare(town.save(tmp_path), tmp_path / "osrm")) as url:
        served = Network(named_source(url), EVERYWHERE)
        km, (line,) = road_table(served, stops).km, served.lines(positions(stops)[None, :2])
    assert km == pytest.approx(road_table(town.network(tmp_path), stops).km, rel=0.02, abs=0.01)
    assert (1, 0.5) in on_grid(line)
