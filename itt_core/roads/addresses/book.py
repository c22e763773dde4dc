"""The address book: the pins that a planner has set, and what look-ups found for other stops."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from itt_core.model.errors import InputError
from itt_core.model.options import OnProgress, Progress, ignore_progress
from itt_core.model.stops import Stop, Stops
from itt_core.readers.report import listing
from itt_core.roads.addresses.words import words_of

PINNED = "pinned"
MATCHES = ("exact", "close", "street", "none")


@dataclass(frozen=True)
class Found:
    """Where an address is, and in `remark` what is doubtful about that.

    A match is `exact` if street and number are mapped as typed, and `close` if the house was found
    with some allowance. It is `street` if only the street was, and `none` has no position. A
    planner's own pin is `pinned`.
    """

    match: str
    lat: float | None = None
    lon: float | None = None
    remark: str = ""


Book = tuple[tuple[str, Found], ...]
Finder = Callable[[str], Found]


def key_of(stop: Stop) -> str:
    """What a stop is recognised by on another day: its address, else the position it came with."""
    if stop.address or stop.lat is None:
        return " ".join(words_of(stop.address))
    return f"{stop.lat:.6f},{stop.lon:.6f}"


def entry_of(stop: Stop, book: Mapping[str, Found]) -> Found | None:
    """The entry that gave the stop its position, or that failed to."""
    found = book.get(key_of(stop))
    return found if found and (found.lat, found.lon) == (stop.lat, stop.lon) else None


def with_pin(book: Book, stop: Stop, lat: float, lon: float) -> Book:
    """The book with a stop's place corrected, for it and for every stop with its address."""
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(f"{lat:g}, {lon:g} is no position. Give latitude, longitude in degrees.")
    pin = Found(PINNED, round(lat, 6), round(lon, 6))
    # A stop with no address that was moved before is still known by its first position.
    before = Found(PINNED, stop.lat, stop.lon)
    keys = [key for key, found in book if found == before and not stop.address] + [key_of(stop)]
    return tuple((dict(book) | dict.fromkeys(filter(None, keys), pin)).items())


def locate(
    stops: Stops,
    book: Book,
    finders: Iterable[Finder] = (),
    on_progress: OnProgress = ignore_progress,
) -> tuple[Stops, Book]:
    """The stops with their pins, and with positions for addresses that had none; and the book.

    A position that came with the list is changed only by a pin.
    """
    before = dict(book)
    asked = {
        key_of(stop): stop.address
        for stop in stops
        if stop.address and (stop.lat is None or entry_of(stop, before))
    }
    known = look_up(asked, before, finders, on_progress)

    def placed(stop: Stop) -> Stop:
        found = known.get(key_of(stop))
        looked_up = stop.lat is None or entry_of(stop, before)
        if found is None or not (looked_up or found.match == PINNED):
            return stop
        return replace(stop, lat=found.lat, lon=found.lon)

    return replace(stops, items=tuple(map(placed, stops))), tuple(known.items())


def look_up(
    addresses: Mapping[str, str],
    before: Mapping[str, Found],
    finders: Iterable[Finder],
    on_progress: OnProgress,
) -> dict[str, Found]:
    """What was known `before`, and what is found for the addresses, each under its key.

    Each finder is asked about those whose house is still not found, and is believed if its match
    is better.
    """
    known = dict(before)
    for find in finders:
        unsure = [key for key in addresses if _rank(known.get(key)) >= MATCHES.index("street")]
        for count, key in enumerate(unsure):
            on_progress(Progress(count / len(unsure), "Looking up addresses"))
            if _rank(found := find(addresses[key])) < _rank(known.get(key)):
                known[key] = found
    return known


def doubtful(stops: Stops, book: Book) -> list[tuple[Stop, Found]]:
    """The stops with no position or a doubtful one, the worst first."""
    known, found = dict(book), []
    for stop in stops:
        entry = entry_of(stop, known)
        if entry is None and stop.lat is None:
            entry = Found("none", remark="Not looked up." if stop.address else "It has no address.")
        if entry and _rank(entry) > 0:
            found.append((stop, entry))
    return sorted(found, key=lambda pair: -_rank(pair[1]))


def address_notes(stops: Stops, book: Book) -> Iterator[str]:
    """What a plan's reader should know about positions that were looked up."""
    unsure = doubtful(stops, book)
    for match, what in (
        ("street", "Placed on its street, since the house is not mapped"),
        ("close", "Placed by an address that did not match exactly"),
    ):
        if names := [stops.caption(stop.id) for stop, found in unsure if found.match == match]:
            yield f"{what}: {listing(names, most=5)}."


def _rank(found: Found | None) -> int:
    """0 for the best match. An address that was never looked up comes last."""
    if found is None:
        return len(MATCHES)
    return MATCHES.index(found.match) if found.match in MATCHES else 0
