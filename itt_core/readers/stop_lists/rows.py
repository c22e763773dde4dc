"""The fields of each row of a stop list, other than its times and its id."""

import re
from collections import Counter

import numpy as np

from itt_core.model.stops import Stop
from itt_core.readers.cells.text import plain
from itt_core.readers.columns.content import is_p_or_d
from itt_core.readers.columns.names import says
from itt_core.readers.report import listing
from itt_core.readers.stop_lists.positions import stop_positions
from itt_core.readers.stop_lists.priorities import priorities
from itt_core.readers.stop_lists.windows import CLOCKS
from itt_core.readers.tables.fields import Values, is_set, read_fields
from itt_core.readers.tables.form import Form
from itt_core.readers.vocabulary import cell_means

_READ_APART = ("id", "name", "address", "lat", "lon", "priority", "zone", "radius_m", "depot")
_INSIDE = re.compile(r"(?:flat|unit|suite|apt|apartment|floor|room|building|block|c/o)\b", re.I)


def row_values(form: Form, is_interactive: bool) -> Values:
    """The values of `Stop`'s fields for all rows. A stop with no name goes by its address."""
    addresses = addresses_of(form)
    names = [name or address for name, address in zip(form.texts("name"), addresses, strict=True)]
    labels = [stop_id or name for stop_id, name in zip(form.texts("id"), names, strict=True)]
    lat, lon = stop_positions(form, labels)
    values = read_fields(form, Stop, skip=(*_READ_APART, *CLOCKS)) | {
        "name": names,
        "address": addresses,
        "lat": lat.tolist(),
        "lon": lon.tolist(),
        "priority": priorities(form, is_interactive),
        "zone": _in_one_spelling(list(form.texts("zone"))),
        "radius_m": _radii_m(form),
    }
    _move_pickups(form, values)
    return values


def addresses_of(form: Form) -> list[str]:
    """Each row's address in one line, from one cell or several."""
    roles = ("address", "address_2", "street", "house_number", "postcode", "town")
    lines = []
    for address, second, street, house, postcode, town in zip(*map(form.texts, roles), strict=True):
        # Shops put an apostrophe before a postcode, so that spreadsheets keep its zeros.
        first, postcode = street or address, postcode.removeprefix("'")
        first = first if house else _with_second_line(first, second)
        parts = [f"{first} {house}".strip(), f"{postcode} {town}".strip()] if first else []
        if street and address and plain(street) in plain(address):
            parts[0] = address
        lines.append(", ".join(part for part in parts if part and part not in parts[0][1:]))
    return lines


def _with_second_line(first: str, second: str) -> str:
    """The second line counts where the first is a firm, a house's name or a flat, and no street."""
    has_number = [bool(re.search(r"\d", line)) for line in (first, second)]
    is_needed = not first or _INSIDE.match(first) or has_number == [False, True]
    return ", ".join(filter(None, (first, second))) if is_needed else first


def _move_pickups(form: Form, values: Values) -> None:
    """The load of a row that is marked as a pickup is collected, not delivered."""
    header, kinds = form.columns.headers.get("kind", ""), form.texts("kind")
    meanings = ("pickup", "yes") if says(header, "pickup") else ("pickup",)
    letter = "P" if is_p_or_d(form.column("kind")) else None
    marks = {kind for kind in set(kinds) if cell_means(kind, *meanings) or kind.upper() == letter}
    if doubtful := sorted(mark for mark in marks if plain(mark) != "pickup"):
        form.notes.append(f"In {header}, {listing(doubtful)} was taken to mean a pickup.")
    for at, kind in enumerate(kinds):
        if kind in marks:
            for delivered, collected in (("demand", "pickup"), ("demands", "pickups")):
                given = values.setdefault(collected, [None] * len(form))[at]
                if delivered in values and not (given and is_set(given)):
                    values[collected][at], values[delivered][at] = values[delivered][at], None


def _radii_m(form: Form) -> list[float]:
    in_km = says(form.columns.headers.get("radius_m", ""), "km")
    radius = form.numbers("radius_m", "km" if in_km else "m") * (1000 if in_km else 1)
    form.require(~(radius <= 0), "radius_m", "Give a radius above 0, or leave the cell empty.")
    return np.asarray(radius).tolist()


def _in_one_spelling(zones: list[str]) -> list[str]:
    """Centre and centre are one zone, spelled as most rows do."""
    spellings: dict[str, str] = {}
    for zone, _ in Counter(zones).most_common():
        spellings.setdefault(plain(zone).rstrip("."), zone)
    return [spellings[plain(zone).rstrip(".")] for zone in zones]
