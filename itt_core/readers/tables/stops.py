"""Stop lists."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.clock import DAY
from itt_core.model.errors import InputError
from itt_core.model.stops import MAX_STOPS, Stop, Stops
from itt_core.readers.cells.clocks import parse_clock, parse_window
from itt_core.readers.cells.numbers import number
from itt_core.readers.cells.text import plain
from itt_core.readers.columns.names import words
from itt_core.readers.options import AUTOMATIC, DurationUnit, ReadOptions
from itt_core.readers.report import Report, listing
from itt_core.readers.sources import Source
from itt_core.readers.tables.form import Form, read_form
from itt_core.readers.tables.stop_positions import stop_positions

_YES = frozenset(
    ["yes", "y", "true", "1", "x", "✓", "ja", "wahr", "oui", "vrai", "si", "sí", "hard"]
)
_NO = frozenset(["no", "n", "false", "0", "nein", "falsch", "non", "faux", "soft"])
_PRIORITIES = {"low": 0, "medium": 1, "normal": 1, "high": 2, "critical": 3}
# As seconds or as hours, service times with such a median would be absurd.
_SURELY_MINUTES = (2, 45)


@dataclass(frozen=True, eq=False)
class StopList:
    stops: Stops
    report: Report


def read_stops(source: Source, options: ReadOptions = AUTOMATIC) -> StopList:
    """The depot is the marked row, else the first."""
    limit = f"The limit is {MAX_STOPS:,} stops: split the list by day or by area."
    form = read_form(source, "stops", options, MAX_STOPS, limit)
    fields, stops = _fields(form), []
    for at, values in enumerate(zip(*fields.values(), strict=True)):
        given = {
            field: value for field, value in zip(fields, values, strict=True) if _is_set(value)
        }
        try:
            stops.append(Stop(**given))
        except InputError as error:
            raise form.error(at, str(error)) from None
    stops.insert(0, stops.pop(_depot_row(form)))
    # A misspelt header would otherwise lose every window without a word.
    if unused := form.unused():
        form.notes.append(f"Columns that were not used: {listing(unused)}.")
    report = Report((form.name,), len(stops), notes=tuple(dict.fromkeys(form.notes)))
    return StopList(Stops(tuple(stops)), report)


def _fields(form: Form) -> dict[str, list[Any]]:
    """Each field of `Stop`, for all rows."""
    names = [
        name or address
        for name, address in zip(form.texts("name"), form.texts("address"), strict=True)
    ]
    ids = _ids(form, names)
    lat, lon = stop_positions(form, ids)
    numbers = {
        "lat": lat,
        "lon": lon,
        "service_min": form.minutes("service_min", _service_units),
        "radius_m": _radius_m(form),
        **{role: form.numbers(role) for role in ("demand", "waiting_factor", "lateness_factor")},
    }
    return {
        "id": ids,
        "name": names,
        "zone": _in_one_spelling(list(form.texts("zone"))),
        "hard_window": form.parsed("hard_window", _flag),
        "priority": form.parsed("priority", _priority),
        **_windows(form),
        **{field: values.tolist() for field, values in numbers.items()},
    }


def _is_set(value: object) -> bool:
    return value is not None and not (isinstance(value, float) and math.isnan(value))


def _ids(form: Form, names: list[str]) -> list[str]:
    """A stop with no id goes by its name, which it may share with others."""
    given = form.texts("id")
    if not any(given) and not any(names):
        form.notes.append(f"{form.name} has no ids or names, so its stops were numbered.")
        return [f"Stop {at + 1}" for at in range(len(form))]
    rows: dict[str, int] = {}
    namesakes: Counter[str] = Counter()
    for at, (stop_id, name) in enumerate(zip(given, names, strict=True)):
        if not (stop_id or name):
            raise form.error(at, "the stop has no id. Give it one, or delete the row.", "id")
        if not stop_id:
            namesakes[name] += 1
            stop_id = name if namesakes[name] == 1 else f"{name} ({namesakes[name]})"
        if stop_id in rows:
            raise form.error(at, f"{stop_id} is in row {rows[stop_id]} too. Give each its own id.")
        rows[stop_id] = form.block.rows[at]
    return list(rows)


def _windows(form: Form) -> dict[str, list[Any]]:
    starts, ends = form.parsed("window_start", parse_clock), form.parsed("window_end", parse_clock)
    for at, window in enumerate(form.parsed("window", parse_window)):
        if window and starts[at] is None and ends[at] is None:
            starts[at], ends[at] = window
    # A window that ends at 00:00 runs to midnight.
    ends = [DAY if start and end == 0 else end for start, end in zip(starts, ends, strict=True)]
    return {"window_start": starts, "window_end": ends}


def _service_units(values: Floats) -> list[DurationUnit]:
    shortest, longest = _SURELY_MINUTES
    return ["minutes"] if shortest <= np.median(values[values > 0]) <= longest else []


def _radius_m(form: Form) -> Floats:
    in_km = "km" in words(form.columns.headers.get("radius_m", ""))
    radius = form.numbers("radius_m", "km" if in_km else "m") * (1000 if in_km else 1)
    form.require(~(radius <= 0), "radius_m", "Give a radius above 0, or leave the cell empty.")
    return radius


def _in_one_spelling(zones: list[str]) -> list[str]:
    """Centre and centre are one zone, spelled as most rows do."""
    spellings: dict[str, str] = {}
    for zone, _ in Counter(zones).most_common():
        spellings.setdefault(plain(zone).rstrip("."), zone)
    return [spellings[plain(zone).rstrip(".")] for zone in zones]


def _flag(cell: str) -> bool:
    word = plain(cell).removesuffix(".0").rstrip(".")
    if word not in _YES | _NO:
        raise InputError(f"'{cell}' is neither yes nor no. Write one of the two.")
    return word in _YES


def _priority(cell: str) -> int:
    named = (rank for word, rank in _PRIORITIES.items() if plain(cell) in (word, word[0]))
    value = float(next(named, number(cell)))
    if not (value >= 0 and value.is_integer()):
        raise InputError(f"'{cell}' is no priority. Give a whole number, higher for more urgent.")
    return int(value)


def _depot_row(form: Form) -> int:
    marked = [at for at, cell in enumerate(form.texts("depot")) if plain(cell) == "depot"]
    marked = marked or [at for at, flag in enumerate(form.parsed("depot", _flag)) if flag]
    if len(marked) > 1:
        first = form.block.rows[marked[0]]
        raise form.error(marked[1], f"row {first} is the depot already. Mark only one.", "depot")
    return marked[0] if marked else 0
