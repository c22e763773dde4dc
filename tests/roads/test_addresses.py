"""Addresses as people type them, looked up in a small town whose houses we placed ourselves."""

import pytest

from benchmarks.roads.addresses import RIGHT_M, mapped_houses
from itt_core.model.options import ignore_progress
from itt_core.roads.addresses.gazetteer import Gazetteer
from itt_core.roads.addresses.reading import read_entries
from itt_core.roads.osm_file import EVERYWHERE
from itt_core.roads.sources import named_source
from tests.roads.maps import Map, on_grid

# Street n runs east along y = n / 10, with its numbers 2 to 20 at x = number / 100.
STREETS = (
    "West 38th Street",
    "East 39th Street",
    "Fifth Avenue",
    "St. Mary's Road",
    "Müllerstraße",
    "Bogenstraße",
    "Rua de São João",
    "Rue de la République",
    "Prinsengracht",
    "Calle de Alcalá",
    "Via Giuseppe Garibaldi",
    "Marszałkowska",
    "Maple Lane",
    "Marle Lane",
    "High Street",
    "Rua Dom João IV",
    "Friedrich-Ebert-Anlage",
    "Straße des 17. Juni",
    "Am Linsenbühl",
)


def house(street, number):
    return number / 100, STREETS.index(street) / 10


@pytest.fixture(scope="module")
def find(tmp_path_factory):
    town = Map()
    for y, street in enumerate(STREETS):
        town.way((0, y / 10), (0.11, y / 10), (0.3, y / 10), name=street)
        for number in (2, 4, 6, 12, 14, 20):
            town.house(house(street, number), number, street, city="Easton", postcode="10001")
    town.house((0.01, 0.2), 1, "Fifth Avenue", city="Port Authority")
    town.house((0.25, 0.4), "12a", "Müllerstraße")
    town.way((9, 0), (9.1, 0), name="High Street")
    town.house((9.05, 0), 12, "High Street", city="Weston", postcode="20002")
    town.way((4, 0), (4.1, 0), name="Prinsengracht")
    town.house((4.05, 0), 8, "Prinsengracht")
    town.node((0, 0), place="city", name="Easton")
    town.way((0, 3), (0.1, 3), (0.2, 3), name="Orchard Close")
    outline = (0.5, 0.5), (0.52, 0.5), (0.52, 0.52), (0.5, 0.52), (0.5, 0.5)
    town.way(*outline, highway=None, addr__housenumber="50", addr__street="Bogenstraße")
    source = named_source(town.save(tmp_path_factory.mktemp("addresses")))
    return Gazetteer(read_entries(source, EVERYWHERE, ignore_progress)).find


@pytest.mark.parametrize(
    ("typed", "street", "match"),
    [
        ("12 W 38TH ST", "West 38th Street", "exact"),
        ("12 w. 38 st., Suite 4, Easton 10001", "West 38th Street", "exact"),
        ("Acme Ltd, 12 5th Ave", "Fifth Avenue", "exact"),
        ("Flat 2, 12 Saint Marys Rd, Easton", "St. Mary's Road", "exact"),
        ("Muellerstr. 12, 10001 Easton", "Müllerstraße", "exact"),
        ("MULLER STRASSE 12", "Müllerstraße", "exact"),
        ("Müllerstr.12", "Müllerstraße", "exact"),
        ("R. S. Joao, nº 12", "Rua de São João", "exact"),
        ("12, rue de la republique, 10001 Easton", "Rue de la République", "exact"),
        ("12 bis rue de la République", "Rue de la République", "close"),
        ("prinsengracht 12 easton", "Prinsengracht", "exact"),
        ("C/ Alcalá, 12", "Calle de Alcalá", "exact"),
        ("Via G. Garibaldi 12", "Via Giuseppe Garibaldi", "close"),
        ("Via Garibaldi, 12", "Via Giuseppe Garibaldi", "close"),
        ("ul. Marszalkowska 12", "Marszałkowska", "close"),
        ("Friedrich Ebert Anlage 12", "Friedrich-Ebert-Anlage", "exact"),
        ("Fr.-Ebert-Anlage 12", "Friedrich-Ebert-Anlage", "close"),
        ("Str. des 17. Juni 12", "Straße des 17. Juni", "exact"),
        ("12 High St, Easton", "High Street", "exact"),
        ("12 High St 10001", "High Street", "exact"),
        ("Prinsengarcht 12", "Prinsengracht", "close"),
        ("12 West 38th Stret", "West 38th Street", "close"),
        ("Acme GmbH Müllerstr. 12, Easton", "Müllerstraße", "close"),
        ("Bäckerei Schmidt Bogenstraße 12", "Bogenstraße", "close"),
        ("Padaria Sol Rua de São João 12", "Rua de São João", "close"),
        ("Bogenstraße 12b", "Bogenstraße", "close"),
    ],
)
def test_a_house_is_found_however_it_is_typed(find, typed, street, match):
    found = find(typed)
    assert found.match == match
    assert on_grid([(found.lat, found.lon)]) == [house(street, 12)]


@pytest.mark.parametrize(
    ("typed", "match", "place"),
    [
        ("Müllerstraße 12 A", "exact", (0.25, 0.4)),
        ("Bogenstraße 50", "exact", (0.51, 0.51)),
        ("12 High Street, Weston", "exact", (9.05, 0)),
        ("Prinsengracht 8, Easton", "street", house("Prinsengracht", 8)),
        ("24 Fifth Avenue", "street", house("Fifth Avenue", 20)),
        ("Prinsengracht, 10001", "street", (0.11, 0.8)),
        ("7 Orchard Close", "street", (0.1, 3)),
    ],
)
def test_letters_outlines_towns_and_unmapped_numbers(find, typed, match, place):
    found = find(typed)
    assert (found.match, on_grid([(found.lat, found.lon)])) == (match, [place])


@pytest.mark.parametrize(
    "typed",
    [
        "12 Nowhere Road",
        "12 West 37th Street",
        "12 E 38th St",
        "12 Sixth Avenue",
        "12 Maple Road",
        "12 Maule Lane",  # as near to Maple as to Marle
        "12 High Street",  # in two towns
        "Prinsengracht 12, Weston",
        "Prinsengracht 12, Utrecht",
        "12 Fifth Avenue, Pittsburgh, PA",
        "Logenstraße 77",
        "Alte Bogenstraße 12",
        "An der Bogenstraße 12",
        "Bäckerei Schmidt Bogenstraße 77",
        "Travessa da Rua de São João 12",
        "Im Linsenbühl 77",
        "Rua Dom João II 12",
        "Via Anita Garibaldi 12",
        "12",
        "",
    ],
)
def test_ties_and_absent_streets_are_not_guessed(find, typed):
    found = find(typed)
    assert (found.match, found.lat) == ("none", None)
    assert found.remark


def test_midtowns_addresses_typed_in_mixed_ways(shared_data):
    metres = [trial.metres for trial in mapped_houses("midtown", seed=7, count=400)]
    assert sum(each <= RIGHT_M for each in metres) >= 0.95 * len(metres)
    assert sum(each > RIGHT_M for each in metres) <= 0.005 * len(metres)
