"""Whether a place lies in the town and the postcode that an address names."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import lru_cache

import numpy as np
import pandas as pd
from rapidfuzz import process
from rapidfuzz.distance import OSA

from itt_core.model.arrays import Bools, Floats
from itt_core.model.geo import distance_m
from itt_core.roads.addresses.parsing import Words, postcode_key
from itt_core.roads.addresses.words import ways_to_type, words_of

_COUNTRIES = (
    "usa,us,united states,united states of america,uk,united kingdom,england,ireland,canada,"
    "australia,germany,deutschland,de,d,austria,österreich,switzerland,schweiz,suisse,france,"
    "belgium,belgique,belgië,netherlands,nederland,spain,españa,portugal,italy,italia,brasil"
)
# A house this near to others of a town or postcode may be one of them.
_NEAR_M = 1_500.0
_FAR_LARGER, _MOSTLY = 10, 0.8
_SHORTEST_WITH_TYPO = 6


def town_key(name: str) -> str:
    return "".join(words_of(name))


class Towns:
    """The towns and postcodes of a table of entries, each with some points that lie in it."""

    def __init__(self, entries: pd.DataFrame) -> None:
        houses, towns = (entries[entries["kind"] == kind] for kind in ("house", "town"))
        houses = houses.assign(reach_m=_NEAR_M)
        self._postcodes = _circles(houses, houses["postcode"], postcode_key)
        named = pd.concat([towns, houses.assign(name=houses["town"])])
        placed = named.dropna(subset="lat")
        self._towns = _circles(placed, placed["name"], town_key)
        self._houses: Counter[str] = Counter()
        for name, count in houses["town"].value_counts().items():
            self._houses[town_key(str(name))] += count * bool(name)
        countries, usual = _COUNTRIES.split(","), houses["town"][houses["town"].duplicated()]
        self._names = _keys_by_spelling(
            [*named["name"].unique(), *countries], {*towns["name"], *usual.unique(), *countries}
        )
        self.around = lru_cache(maxsize=10_000)(self._around)
        self.named_by = lru_cache(maxsize=10_000)(self._named_by)

    @property
    def any_known(self) -> bool:
        return bool(self._towns)

    def is_town(self, words: Words) -> bool:
        return self.named_by(words) is not None

    def is_located(self, town: str) -> bool:
        """Whether the name says where to look, as that of a state or country does not."""
        return town in self._towns

    def knows_postcode(self, postcode: str) -> bool:
        return postcode in self._postcodes

    def in_town(self, town: str, points: Floats, tagged: np.ndarray) -> Bools:
        """Whether each point is near the town, and not `tagged` with the name of another."""
        others = [each for each in set(tagged) if self._are_apart(town, each)]
        near = _within(self._towns[town], points) & ~np.isin(tagged, others)
        return near | (tagged == town)

    def in_postcode(self, postcode: str, points: Floats) -> Bools:
        """Whether each point is near houses of the postcode, or if none is mapped, of its area."""
        alike = [key for key in self._postcodes if key[:3] == postcode[:3]]
        keys = [postcode] if postcode in self._postcodes else alike
        near = (_within(self._postcodes[key], points) for key in keys)
        return np.logical_or.reduce([np.zeros(len(points), dtype=bool), *near])

    def has_postcode_near(self, points: Floats) -> Bools:
        near = (_within(circles, points) for circles in self._postcodes.values())
        return np.logical_or.reduce([np.zeros(len(points), dtype=bool), *near])

    def _around(self, town: str) -> str:
        """The far larger town that this one lies in, as Manhattan in New York, or else itself."""
        for other, houses in self._houses.most_common():
            if houses <= _FAR_LARGER * self._houses[town]:
                break
            if _within(self._towns[other], self._towns[town][:, :2]).mean() > _MOSTLY:
                return other
        return town

    def _are_apart(self, one: str, other: str) -> bool:
        """Whether houses bear both names, and neither is part of the other."""
        if not (self._houses[one] and self._houses[other]) or one in other or other in one:
            return False
        return self.around(one) != other and self.around(other) != one

    def _named_by(self, words: Words) -> tuple[str, ...] | None:
        """The keys of the towns and regions that the words name in a row, if they all do."""
        if not words:
            return ()
        for size in range(len(words), 0, -1):
            town = self._names.get("".join(words[:size]))
            if town and (others := self.named_by(words[size:])) is not None:
                return (town, *others)
        if len(text := "".join(words)) >= _SHORTEST_WITH_TYPO:
            near = process.extract(text, list(self._towns), scorer=OSA.distance, score_cutoff=1)
            if len(near) == 1:
                return (near[0][0],)
        return None


def _keys_by_spelling(names: list[str], well_known: set[str]) -> dict[str, str]:
    """The key of each name, by how it is typed. New York is also NY, NYC and New York City.

    Only the `well_known` have such short forms: PA is not one house's Port Authority.
    """
    short: dict[str, str] = {}
    whole: dict[str, str] = {}
    for name in filter(town_key, names):
        for words in ways_to_type(name):
            whole["".join(words)] = town_key(name)
            if len(words) > 1 and name in well_known:
                initials = "".join(word[0] for word in words)
                forms = (initials, f"{initials}c", f"{''.join(words)}city")
                short |= dict.fromkeys(forms, town_key(name))
    return short | whole


def _circles(
    rows: pd.DataFrame, names: pd.Series, key_of: Callable[[str], str]
) -> dict[str, Floats]:
    """For each key, rows of `lat, lon, reach_m` that together cover what bears its name."""
    circles = rows[["lat", "lon", "reach_m"]].round(2).assign(name=names.to_numpy())
    parts = defaultdict(list)
    for name, own in circles.drop_duplicates().groupby("name"):
        parts[key_of(str(name))].append(own[["lat", "lon", "reach_m"]].to_numpy(float))
    return {key: np.vstack(own) for key, own in parts.items() if key}


def _within(circles: Floats, points: Floats) -> Bools:
    metres = distance_m(points[:, :1], points[:, 1:], circles[:, 0], circles[:, 1])
    return np.asarray((metres <= circles[:, 2]).any(axis=1))
