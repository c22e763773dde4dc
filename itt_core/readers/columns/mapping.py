"""A sheet's columns matched to roles: as the user says, else by name, else by content."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pyarrow as pa

from itt_core.model.errors import InputError
from itt_core.readers.columns import content
from itt_core.readers.columns.guessing import guess_columns
from itt_core.readers.columns.names import Match, match, words
from itt_core.readers.columns.roles import KINDS
from itt_core.readers.formats.sheet import Block, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.report import listing
from itt_core.readers.vocabulary import TABLES, Role

Cells = dict[str, pa.Array]

_LEG_ROLES = frozenset(["origin", "destination", "departure", "duration_s"])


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
        """The roles that the table needs and has no column for."""
        needs, found = TABLES[self.kind].needs, self.headers.keys()
        unmet = [ways[0][0] for ways in needs if not any(found >= set(way) for way in ways)]
        half = {"lat", "lon"} - found if found & {"lat", "lon"} else ()
        return tuple(dict.fromkeys([*unmet, *half]))

    def rivals(self, role: str) -> list[str]:
        """The headers without a role that could also be this one, the likeliest first."""
        free = [header for header in self.sheet.headers if header not in self.headers.values()]
        return list(candidates(TABLES[self.kind].roles[role], free, self.sheet))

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
    named = [columns_by_name(sheet, kind, options) for kind in kinds]
    complete = [each for each in named if not each.missing]
    found = [_with_guesses(each, options) for each in complete[:1] or named]
    best = min(found, key=lambda each: (bool(each.missing), len(each.missing) - len(each.headers)))
    is_legs = best.headers.keys() >= _LEG_ROLES and "arrival" not in best.headers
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


def columns_by_name(sheet: Sheet, kind: str, options: ReadOptions) -> Columns:
    """The roles of one kind of table that the user's choices and the headers settle."""
    chosen = {
        role: header and _header_like(header, sheet)
        for role, header in options.columns
        if role in KINDS[kind]
    }
    headers = {role: header for role, header in chosen.items() if header is not None}
    # Headers whose every word is understood choose first.
    for loosely in (False, True):
        for key, role in TABLES[kind].roles.items():
            # One column may hold both coordinates.
            twin = headers.get(key.replace("lon", "lat"))
            free = [h for h in sheet.headers if h not in headers.values() or h == twin]
            found = {} if key in headers else candidates(role, free, sheet)
            if header := next((h for h in found if loosely or not found[h].is_loose), None):
                headers[key] = header
    in_order = sorted(headers, key=KINDS[kind].index)
    return Columns(sheet, kind, {role: headers[role] for role in in_order if headers[role]})


def candidates(role: Role, headers: Sequence[str], sheet: Sheet) -> dict[str, Match]:
    """The headers that name the role, the likeliest first.

    Those whose cells look right come first, and empty columns last.
    """
    cells = sheet.head.cells
    named = {header: found for header in headers if (found := match(header, role))}
    if len(named) == 1 and not any(found.needs_cells for found in named.values()):
        return named
    fits = {header: content.looks_like(role.holds, cells[header]) for header in named}
    kept = [header for header in named if fits[header] or not named[header].needs_cells]
    kept.sort(key=lambda h: (not fits[h], cells[h].null_count == len(cells), named[h]))
    return {header: named[header] for header in kept}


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
