"""What a header says: the meanings of its words, the roles it may name, and its unit.

A header names a role if it has a word for each term of one of the role's names, in any order, and
none of its other words means something else. So `job_start_time`, `Hora de inicio` and
`Startzeit` are one name, and `phone number` is no id.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import dropwhile
from typing import NamedTuple

from itt_core.readers.cells.durations import unit_named
from itt_core.readers.options import DurationUnit
from itt_core.readers.vocabulary import MEANINGS, TABLES, Role, cell_means, words

# The meanings of one word; none if it is not in the vocabulary.
Word = frozenset[str]

_BRACKETS = r"[(\[].*?[)\]]"
_LONGEST_HEADER = 120
_LONGEST_PHRASE = 3
# A shorter word at the end of an unknown one is likely to be chance, as `date` is in `update`.
_SHORTEST_ENDING = 5
_MEASURES = ("kg", "lb", "m3", "ft3", "ldm", "t", "g", "l")
# The first that a header names is its unit, so `package weight` is a weight and not a count.
_LOAD_UNITS = (
    *_MEASURES,
    "weight",
    "pallets",
    "boxes",
    "crates",
    "volume",
    "parcels",
    "pieces",
    "units",
)
# What follows the load's name in headers such as `pickup_time`, which hold no load.
_NO_UNITS = (
    *("time", "timestamp", "date", "duration", "window", "start", "end", "earliest", "latest"),
    *("lat", "lon", "x", "y", "coordinates", "place", "address", "town", "postcode", "zone"),
    *("key", "name", "type", "service", "other", "demand", "load", "quantity", "total", "max"),
)
_UNKNOWN: Word = frozenset()


class Match(NamedTuple):
    """How well a header names a role. Matches sort with the best first.

    One that `is_loose` passes over words that are unknown or in brackets. `place` counts the
    role's names, and `extras` the header's other words. With `needs_cells`, the header alone is
    not enough, and the cells must look like what it `holds`.
    """

    is_loose: bool
    place: int
    extras: int
    needs_cells: bool
    holds: str


@lru_cache(maxsize=4096)
def meanings(header: str) -> tuple[Word, ...]:
    """The meanings of each word of a header, with phrases joined and compounds taken apart."""
    if len(header) > _LONGEST_HEADER or re.match(r"\d(?!st|nd)", header):
        return ()
    left, found = words(header.replace("#", " number ").replace("1&2", "")), []
    while left:
        size = next((n for n in range(_LONGEST_PHRASE, 1, -1) if _is_phrase(left[:n])), 1)
        found += _word("".join(left[:size]))
        left = left[size:]
    return tuple(found)


def says(header: str, *wanted: str) -> bool:
    """Whether a word of the header has one of these meanings."""
    return any(not word.isdisjoint(wanted) for word in meanings(header))


@lru_cache(maxsize=2**14)
def match(header: str, role: Role) -> Match | None:
    """The best way in which the header names the role, or None if it does not."""
    if "".join(words(header)) == role.key.replace("_", ""):
        # A column called `depot` may mark the depot, or name that of each order.
        return Match(False, 0, 0, role.holds == "marks", role.holds)
    if role.holds == "load" and clean_unit(header, role.key):
        return Match(False, 0, 1, False, role.holds)
    if says(header, *role.unless) or (role.holds == "load" and _numbers_an_item(header)):
        return None
    found = list(_matches(meanings(header), role))
    if (bare := re.sub(_BRACKETS, " ", header)) != header:
        found += [each._replace(is_loose=True) for each in _matches(meanings(bare), role)]
    return min(found, default=None)


def role_named(header: str, role: str) -> bool:
    """Whether the header alone shows that it is this role, in any kind of table."""
    roles = (table.roles[role] for table in TABLES.values() if role in table.roles)
    return any((found := match(header, each)) and not found.needs_cells for each in roles)


@lru_cache(maxsize=4096)
def is_known(header: str) -> bool:
    """Whether the text names any role in known words, and so is likely to be a header."""
    if not any(meanings(header)) or re.search(r"\s\d+$", header):
        return False
    found = (match(header, role) for table in TABLES.values() for role in table.roles.values())
    return any(each and not (each.needs_cells and each.is_loose) for each in found)


def duration_unit(header: str) -> DurationUnit | None:
    """The unit in `duration_s`, `Duration (minutes)` or `Driving time [h:mm]`."""
    if clock := re.search(r"\b(?:(h)h?|mm?):(?:mm|ss)\b", header.lower()):
        return "hours" if clock[1] else "minutes"
    return next(filter(None, map(unit_named, reversed(words(header)))), None)


def clean_unit(header: str, load: str) -> str:
    """The unit in a header of the clean form, such as `demand_kg`; empty for any other header."""
    named = re.fullmatch(rf"{load}_([^\W\d_][^\W_]*)", header.lower())
    return named[1] if named and not says(named[1], *_NO_UNITS) else ""


def load_unit(header: str, load: str) -> str:
    """The unit that a header gives its loads, else `weight` or `volume` if it says that."""
    stated = next((unit for unit in _LOAD_UNITS if says(header.replace("³", "3"), unit)), "")
    # `demand_cbm` must meet `capacity_m3`. What is counted keeps the name that the user gave it.
    return stated if stated in _MEASURES else clean_unit(header, load) or stated


@lru_cache(maxsize=256)
def measure_named(text: str) -> str:
    """The unit of weight or volume that a text such as `Tonnen` is; empty if it is none."""
    return next((unit for unit in _MEASURES if cell_means(text, unit)), "")


def _numbers_an_item(header: str) -> bool:
    """Whether it is `Parcel number`, which names one, and not `Number of parcels`."""
    *_, unit, last = (_UNKNOWN, _UNKNOWN, *meanings(header))
    return "number" in last and "load_unit" in unit


def _matches(header: Sequence[Word], role: Role) -> Iterator[Match]:
    # Cells cannot confirm a column of text, so only a prefix may be unknown in its header.
    if role.holds == "text" and not all(dropwhile(_UNKNOWN.__eq__, header)):
        return
    for place, name in enumerate(role.names, 1):
        for others in _without(header, name.terms):
            # A billing address does only where there is no other.
            firm = [word for word in others if word and "billing" not in word]
            is_loose = len(firm) < len(others)
            if all(word & role.beside for word in firm) and not (is_loose and name.is_strict):
                needs_cells = name.is_general or is_loose
                yield Match(is_loose, place, len(others), needs_cells, name.holds or role.holds)


def _without(header: Sequence[Word], terms: Sequence[Word]) -> Iterator[Sequence[Word]]:
    """The words that are left over, for each way to give every term a word of its own."""
    if not terms:
        yield header
        return
    for at, word in enumerate(header):
        if word & terms[0]:
            yield from _without([*header[:at], *header[at + 1 :]], terms[1:])


def _is_phrase(some: Sequence[str]) -> bool:
    # `Min (s)` is not the word mins.
    return len(some) > 1 and "".join(some) in MEANINGS and some != ["min", "s"]


def _word(word: str) -> list[Word]:
    """A word's meanings, or those of its parts if it is a compound such as `Lieferzeit2`."""
    if word in MEANINGS:
        return [MEANINGS[word]]
    if len(runs := re.findall(r"\d+|\D+", word)) > 1:
        return [meaning for run in runs for meaning in _word(run)]
    if parts := _parts(word):
        return [MEANINGS[part] for part in parts]
    endings = (word[at:] for at in range(3, len(word) - _SHORTEST_ENDING + 1))
    return [_UNKNOWN, *[MEANINGS[ending] for ending in endings if ending in MEANINGS][:1]]


@lru_cache(maxsize=4096)
def _parts(compound: str) -> tuple[str, ...]:
    """The fewest known words that make up the compound. German may put an s or n between two."""
    if compound in MEANINGS:
        # `idle` is not an id and the French `le`.
        return (compound,) if len(compound) > 1 and MEANINGS[compound] != {"filler"} else ()
    ways = [
        (first, *rest)
        for at in range(len(compound) - 2, 1, -1)
        if MEANINGS.get(first := compound[:at], {"filler"}) != {"filler"}
        for link in ("", "s", "n", "en")
        if compound.startswith(link, at) and (rest := _parts(compound[at + len(link) :]))
    ]
    return min(ways, key=len, default=())
