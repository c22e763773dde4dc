"""A sheet's columns matched to roles: as the user says, else by name, else by content."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pyarrow as pa

from itt_core.model.errors import InputError
from itt_core.readers.cells.text import matches
from itt_core.readers.columns import content
from itt_core.readers.columns.guessing import guess_columns
from itt_core.readers.columns.names import rank, words
from itt_core.readers.columns.roles import KINDS, TRIP_ENDS
from itt_core.readers.formats.sheet import Block, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.report import listing

Cells = dict[str, pa.Array]

_NEEDED: dict[str, tuple[str, ...]] = {
    "pings": ("timestamp", "lat", "lon"),
    "trips": ("origin", "destination", "departure", "duration_s"),
    "legs": ("origin", "destination", "departure", "duration_s"),
    "stops": ("id",),
    "intervals": ("origin", "destination", "lower", "upper"),
    "departures": ("origin", "destination", "departure"),
    "routes": ("stop",),
}
# Other roles that together do a needed one's job.
_INSTEAD: dict[str, list[tuple[str, ...]]] = {
    "origin": [TRIP_ENDS[:2]],
    "destination": [TRIP_ENDS[2:]],
    "duration_s": [("arrival",)],
    "id": [("name",), ("address",), ("lat", "lon")],
}


@dataclass(frozen=True, eq=False)
class Columns:
    """The header for each role that has one. Those `guessed` were told by their cells alone."""

    sheet: Sheet
    kind: str
    headers: dict[str, str]
    guessed: tuple[str, ...] = ()

    def cells(self, block: Block) -> Cells:
        return {role: block.cells[header] for role, header in self.headers.items()}

    def blocks(self) -> Iterator[Cells]:
        return map(self.cells, self.sheet.blocks())

    @property
    def head(self) -> Cells:
        return self.cells(self.sheet.head)

    @property
    def missing(self) -> tuple[str, ...]:
        has_half = ("lat" in self.headers) != ("lon" in self.headers)
        needed = dict.fromkeys(_NEEDED[self.kind] + (("lat", "lon") if has_half else ()))
        ways = {role: [(role,), *_INSTEAD.get(role, [])] for role in needed}
        return tuple(r for r in needed if not any(self.headers.keys() >= set(w) for w in ways[r]))

    @property
    def notes(self) -> tuple[str, ...]:
        taken = ", ".join(f"{self.headers[role]} as {role}" for role in self.guessed)
        return (f"Going by their cells, took {taken}.",) if taken else ()

    def complaint(self) -> InputError:
        return InputError(
            f"{self.sheet.name} has no column for {' or '.join(self.missing)}. Its columns are "
            f"{listing(self.sheet.headers)}. Add what is missing, or say which column holds it."
        )


def find_columns(sheet: Sheet, table: str, options: ReadOptions) -> Columns:
    """For a `log`, the kind of table is the one that the columns fit best."""
    kinds = [table] if table != "log" else [options.kind] if options.kind else ["legs", "pings"]
    named = [_by_name(sheet, kind, options) for kind in kinds]
    complete = [each for each in named if not each.missing]
    found = [_with_guesses(each, options) for each in complete[:1] or named]
    best = min(found, key=lambda each: (bool(each.missing), len(each.missing) - len(each.headers)))
    is_legs = best.headers.keys() >= set(_NEEDED["legs"]) and "arrival" not in best.headers
    if best.kind == "legs" and not (is_legs or options.kind):
        return replace(best, kind="trips")
    return best


def check_choices(sheets: Sequence[Sheet], table: str, options: ReadOptions) -> None:
    """Refuse a role that the table does not have, or a header that none of the sheets has."""
    roles = dict.fromkeys([*KINDS["pings"], *KINDS["legs"]] if table == "log" else KINDS[table])
    for role, header in options.columns:
        if role not in roles:
            raise InputError(f"{role} is not a role of a column. Choose from {', '.join(roles)}.")
        if header and sheets and not any(_header_like(header, sheet) for sheet in sheets):
            name, headers = sheets[0].name, listing(sheets[0].headers)
            raise InputError(f"{name} has no column {header}. Choose from {headers}.")


def _by_name(sheet: Sheet, kind: str, options: ReadOptions) -> Columns:
    chosen = {
        role: header and _header_like(header, sheet)
        for role, header in options.columns
        if role in KINDS[kind]
    }
    headers = {role: header for role, header in chosen.items() if header is not None}
    for role in KINDS[kind]:
        # One column may hold both coordinates.
        twin = headers.get(role.replace("lon", "lat"))
        free = [h for h in sheet.headers if h not in headers.values() or h == twin]
        if role not in headers and (header := _likeliest(role, free, sheet)):
            headers[role] = header
    return Columns(sheet, kind, {role: header for role, header in headers.items() if header})


def _likeliest(role: str, free: Sequence[str], sheet: Sheet) -> str | None:
    cells = sheet.head.cells
    ranks = {h: rank(h, role, partial(content.looks_like, role, cells[h])) for h in free}
    named = {header: found for header, found in ranks.items() if found is not None}
    if len(named) < 2:
        return next(iter(named), None)
    # An empty column is the last choice, as is a "Departure" of places beside a "Departure time".
    sign = r"\d" if role in ("timestamp", "departure", "arrival") else r"\S"
    return min(named, key=lambda header: (not matches(cells[header], sign).any(), named[header]))


def _with_guesses(named: Columns, options: ReadOptions) -> Columns:
    cells, taken = named.sheet.head.cells, named.headers.values()
    free = {header: cells[header] for header in named.sheet.headers if header not in taken}
    unused = {role for role, header in options.columns if not header}
    guesses = guess_columns(named.kind, named.head, free)
    guesses = {role: header for role, header in guesses.items() if role not in unused}
    return replace(named, headers=named.headers | guesses, guessed=tuple(guesses))


def _header_like(given: str, sheet: Sheet) -> str | None:
    alike = (h for h in sheet.headers if "".join(words(h)) == "".join(words(given)))
    return given if given in sheet.headers else next(alike, None)
