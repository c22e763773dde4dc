"""The second source of addresses, against mocks of Nominatim and Photon on loopback."""

import pytest

from itt_core import InputError
from itt_core.roads import web
from itt_core.roads.addresses.geocoder import Geocoder
from tests.roads.servers import serving

MILL_LANE = {"road": "Mill Lane", "house_number": "7", "town": "Easton"}


def nominatim(path, query):
    return 200, [{"lat": "1.5", "lon": "30.25", "address": MILL_LANE}]


def photon(path, query):
    properties = {"street": "Mill Lane", "housenumber": "7", "city": "Easton"}
    place = {"properties": properties, "geometry": {"coordinates": [30.25, 1.5]}}
    return (200, {"features": [place]}) if path == "/api" else (404, b"")


@pytest.mark.parametrize("server", [nominatim, photon])
def test_either_kind_of_server_is_sent_only_the_address(server):
    with serving(server) as (url, requests):
        found = Geocoder(url).find("7 Mill Ln, Easton")
    assert (found.match, found.lat, found.lon) == ("exact", 1.5, 30.25)
    _, query, headers = requests[-1]
    assert query["q"] == "7 Mill Ln, Easton"
    assert set(query) <= {"q", "limit", "format", "addressdetails"}
    assert headers["User-Agent"] == "ITT Planner"


@pytest.mark.parametrize("typed", ["7 Church Road", "7 Mill Lane, Weston", "90 Mill Lane"])
def test_a_servers_poor_guess_is_not_believed(typed):
    with serving(nominatim) as (url, _):
        assert Geocoder(url).find(typed).match == "none"


@pytest.mark.parametrize("answer", [(200, b"<html>"), (200, [{}]), (403, b""), (503, b"")])
def test_a_bad_answer_is_an_error_and_not_a_missing_address(answer, monkeypatch):
    monkeypatch.setattr(web, "BACKOFF_S", 0)
    with serving(lambda *_: answer) as (url, _), pytest.raises(InputError, match="geocoder at"):
        Geocoder(url).find("7 Mill Lane")


def test_a_public_service_is_refused_before_anything_is_sent(monkeypatch):
    monkeypatch.setattr("itt_core.roads.addresses.geocoder._PUBLIC", ("127.0.0.1",))
    with serving(nominatim) as (url, requests), pytest.raises(InputError, match="your own"):
        Geocoder(url)
    assert requests == []
