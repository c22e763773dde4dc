"""Looking up an address. A wrong place is worse than none, so nothing is guessed."""

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd

from itt_core.model.arrays import Floats
from itt_core.model.geo import distance_m
from itt_core.roads.addresses.book import MATCHES, Found
from itt_core.roads.addresses.houses import SAME_PLACE_M, Sites
from itt_core.roads.addresses.parsing import Reading, postcode_key, readings, without_firm
from itt_core.roads.addresses.streets import Named, StreetNames
from itt_core.roads.addresses.towns import Towns, town_key
from itt_core.roads.addresses.words import house_number, words_of

# A street that only so few houses name may be a slip in the map.
_FEW_HOUSES = 4
_LONGEST_USUAL_NUMBER = 4


class Gazetteer:
    """The addresses in a table of `reading.Entry` rows."""

    def __init__(self, entries: pd.DataFrame) -> None:
        self._towns = Towns(entries)
        sites = entries[entries["kind"] != "town"]
        self._sites = Sites(
            sites[["lat", "lon"]].to_numpy(float),
            _converted(sites["number"], house_number),
            _converted(sites["postcode"], postcode_key),
            _converted(sites["town"], town_key),
        )
        self._rows = sites.groupby(_street_of_each(sites)).indices
        self._also: dict[str, set[str]] = defaultdict(set)
        for name, others in sites.loc[sites["also"] != "", ["name", "also"]].to_numpy():
            for other in others.split(";"):
                self._also[name].add(other)
                self._also[other].add(name)
        self._names = StreetNames({*self._rows, *self._also})
        self._sites_of = lru_cache(maxsize=10_000)(self._gather_sites)
        self._nearly = lru_cache(maxsize=10_000)(self._names.nearly)

    def find(self, address: str) -> Found:
        """The best match of any reading. Two readings that match equally well must agree."""
        ways = list(dict.fromkeys(readings(address, self._towns.is_town)))
        numbered, bare = (
            [way for way in ways if way.number and not self._has_postcode_as_number(way)],
            [way for way in ways if not way.number],
        )
        for look_up, some in (
            (self._names.exactly, numbered),
            (self._names.exactly, bare),
            (self._nearly, numbered),
            (self._nearly, bare),
        ):
            named = [(way, street) for way in some if (street := look_up(way.street))]
            if named:
                # Of `Park Avenue South` and `Park Avenue` in a town called South, the longer wins.
                best = min((street.edits, -len(way.street)) for way, street in named)
                return _agreed(
                    [self._place(w, s) for w, s in named if (s.edits, -len(w.street)) == best]
                )
        return self._after_firm(numbered)

    def _after_firm(self, numbered: list[Reading]) -> Found:
        """The house, if a firm's name runs into the street's. Only a mapped number bears it out."""
        found = [
            self._place(way, street._replace(edits=1))
            for whole in numbered
            for way in without_firm(whole)
            if (street := self._names.exactly(way.street))
        ]
        houses = [each for each in found if each.match == "close"]
        return (
            _agreed(houses) if houses else Found("none", remark="No mapped street has this name.")
        )

    def _has_postcode_as_number(self, reading: Reading) -> bool:
        long = len(reading.number) > _LONGEST_USUAL_NUMBER
        return long and not reading.postcode and self._towns.knows_postcode(reading.number)

    def _place(self, reading: Reading, street: Named) -> Found:
        names = sorted(street.names, key=lambda name: (-len(self._rows.get(name, ())), name))
        if street.tie:
            return Found("none", remark=f"It could be {' or '.join(names[:2])}.")
        own, other = self._sites_of(street.names), self._sites_of(self._other_names(street.names))
        sites = own if (own.numbers == reading.number).any() or not len(other) else other
        sites, area = self._in_named_area(sites, reading)
        if not len(sites):
            return Found("none", remark=f"{names[0]} is mapped, but not in {area}.")
        doubts = [f"Read as {names[0]}."] if street.edits else []
        found = _on_street(sites, reading, self._towns_in(reading), doubts)
        if street.lookalike and found.match == "street" and not self._names_an_area(reading):
            return Found("none", remark=f"No mapped street has this name. Is it {names[0]}?")
        return found

    def _names_an_area(self, reading: Reading) -> bool:
        """Whether the address has a town or postcode that the map can check."""
        return bool(self._towns_in(reading)) or self._towns.knows_postcode(reading.postcode)

    def _towns_in(self, reading: Reading) -> list[str]:
        """The keys of the towns that the address names and the map has."""
        keys = (key for part in reading.rest for key in self._towns.named_by(part) or ())
        return list(filter(self._towns.is_located, keys))

    def _other_names(self, names: frozenset[str]) -> frozenset[str]:
        """These names and those that the same ways also go by, however houses spell them."""
        others = {other for name in names for other in self._also.get(name, ())}
        spelled = (self._names.exactly(words_of(other)) for other in others)
        return names.union(*(each.names for each in spelled if each))

    def _gather_sites(self, names: frozenset[str]) -> Sites:
        rows = [row for name in sorted(names) for row in self._rows.get(name, ())]
        return self._sites.where(np.array(rows, dtype=np.int64))

    def _in_named_area(self, sites: Sites, reading: Reading) -> tuple[Sites, str]:
        """The sites in the address's town and postcode; if there are none, also what they miss."""
        towns, postcode = self._towns, reading.postcode
        for town in self._towns_in(reading):
            inside = towns.in_town(town, sites.points, sites.towns)
            if not (sites.numbers[inside] == reading.number).any():
                wider = towns.in_town(towns.around(town), sites.points, sites.towns)
                inside |= wider & sites.where(inside | wider).is_one_street
            if not (sites := sites.where(inside).in_streets_of(town)):
                return sites, "that town"
        if postcode:
            near = (sites.postcodes == postcode) | towns.in_postcode(postcode, sites.points)
            if near.any():
                sites = sites.where(near)
            elif not (sites := sites.where(~towns.has_postcode_near(sites.points))):
                return sites, f"postcode {postcode}"
        unknown = [" ".join(part) for part in reading.rest if not towns.is_town(part)]
        if unknown and towns.any_known and not self._names_an_area(reading):
            return sites.where(np.zeros(0, np.int64)), f"a place called {unknown[0].title()}"
        return sites, ""


def _street_of_each(sites: pd.DataFrame) -> np.ndarray:
    """Each site's street. A house whose street is mistyped in the map joins the street meant."""
    ways = StreetNames(sites.loc[sites["kind"] == "street", "name"].unique())
    houses = sites["name"].value_counts()

    def mended(name: str) -> str:
        words = words_of(name)
        if houses[name] > _FEW_HOUSES or ways.exactly(words):
            return name
        meant = ways.nearly(words)
        return min(meant.names) if meant and not meant.tie else name

    return _converted(sites["name"], mended)


def _on_street(sites: Sites, reading: Reading, towns: list[str], doubts: list[str]) -> Found:
    """The house among the sites of its street, or failing that a point on the street."""
    number = reading.number
    houses = sites.where(sites.numbers == number) if number else None
    if number and not houses and (houses := sites.where(sites.beside(number))):
        doubts = [*doubts, f"Placed at number {houses.numbers[0]}."]
    if houses:
        in_postcode = (houses.postcodes == reading.postcode) & bool(reading.postcode)
        if houses.extent_m > SAME_PLACE_M and in_postcode.any():
            houses = houses.where(in_postcode)
        if houses.extent_m > SAME_PLACE_M:
            return Found("none", remark="This address is mapped in several places.")
        if not (in_postcode.any() or set(towns) & set(houses.towns) or sites.is_one_street):
            doubts = [*doubts, "Another street in the area has this name."]
        return _at(houses.middle, "close" if doubts else "exact", doubts)

    if not sites.is_one_street:
        return Found("none", remark="Several streets have this name. Add a postcode or district.")
    if len(sites) <= _FEW_HOUSES and all(sites.numbers):
        return Found("none", remark="Only other houses of this street are mapped.")
    missing = f"Number {number} is not mapped" if number else "It has no house number"
    if number and (between := sites.between_neighbours(number)) is not None:
        return _at(between, "street", [*doubts, f"{missing}; placed between its neighbours."])
    if number and (near := sites.next_to(number)):
        near, where = near.central(), f"at number {near.numbers[0]}"
    else:
        near, where = sites.central(), "mid-street"
    return _at(near.points[0], "street", [*doubts, f"{missing}; placed {where}."])


def _agreed(found: list[Found]) -> Found:
    best = min(found, key=lambda each: MATCHES.index(each.match))
    rivals = np.array([(each.lat, each.lon) for each in found if each.match == best.match], float)
    if best.match != "none" and distance_m(*rivals.T, *rivals[0]).max() > SAME_PLACE_M:
        return Found("none", remark="It can be read as more than one address.")
    return best


def _at(point: Floats, match: str, remarks: list[str]) -> Found:
    lat, lon = point.round(6).tolist()
    return Found(match, lat, lon, " ".join(remarks))


def _converted(column: pd.Series, convert: Callable[[str], str]) -> np.ndarray:
    codes, texts = pd.factorize(column)
    return np.array([convert(text) for text in texts], dtype=object)[codes]
