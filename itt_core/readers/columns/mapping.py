"""A sheet's columns matched to roles: as the user says, else by name, else by content."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.compute as pc

from itt_core.model.errors import InputError
from itt_core.readers.cells.dates import short_date_pattern
from itt_core.readers.columns import content
from itt_core.readers.columns.matching import UNUSED, candidates, match_roles, role_of
from itt_core.readers.columns.names import match
from itt_core.readers.columns.roles import KINDS, TIME_ROLES
from itt_core.readers.formats.layout import MOST_TITLE_ROWS
from itt_core.readers.formats.sheet import Block, Sheet
from itt_core.readers.options import ReadOptions
from itt_core.readers.report import listing
from itt_core.readers.vocabulary import TABLES, words

Cells = dict[str, pa.Array]

YEAR_FIRST = "Dates were read with the year first: 26-03-02 is 2 March 2026."


@dataclass(frozen=True, eq=False)
class Columns:
    """The header for each role that has one. Those `guessed` were told by their cells alone.

    `question` is set if the sheet can be read in several ways, and only the user can say which.
    With `year_first`, dates such as 26-03-02 are given their century.
    """

    sheet: Sheet
    kind: str
    headers: dict[str, str]
    guessed: tuple[str, ...] = ()
    question: InputError | None = None
    year_first: bool = False

    def cells(self, block: Block) -> Cells:
        cells = {role: block.cells[header] for role, header in self.headers.items()}
        for role, column in cells.items() if self.year_first else ():
            if (pattern := short_date_pattern(role)) and pa.types.is_string(column.type):
                cells[role] = pc.replace_substring_regex(column, pattern, r"\120\2\3")
        return cells

    def blocks(self) -> Iterator[Cells]:
        return map(self.cells, self.sheet.blocks())

    @property
    def sample(self) -> Cells:
        return self.cells(self.sheet.sample)

    @property
    def missing(self) -> tuple[str, ...]:
        """The roles that the table needs and has no column for."""
        needs = TABLES[self.kind].needs
        found = {role.key for key in self.headers if (role := role_of(self.kind, key))}
        unmet = [ways[0][0] for ways in needs if not any(found >= set(way) for way in ways)]
        half = {"lat", "lon"} - found if found & {"lat", "lon"} else ()
        return tuple(dict.fromkeys([*unmet, *half]))

    def rivals(self, role: str) -> list[str]:
        """The headers without a role that could also be this one, the likeliest first."""
        free = [header for header in self.sheet.headers if header not in self.headers.values()]
        return list(candidates(TABLES[self.kind].roles[role], free, self.sheet))

    def is_tied(self, role: str) -> bool:
        """Whether a header without a role names this one just as well as the one that has it."""
        if role not in self.headers:
            return False
        names = TABLES[self.kind].roles[role]
        found = match(self.headers[role], names)
        return any(match(header, names) == found for header in self.rivals(role))

    @property
    def notes(self) -> tuple[str, ...]:
        taken = ", ".join(f"{self.headers[role]} as {role}" for role in self.guessed)
        guesses = (f"Going by their cells, took {taken}.",) if taken else ()
        return guesses + (YEAR_FIRST,) * self.year_first

    def complaint(self) -> InputError:
        """Return the error for columns that are missing, or the question that would find them."""
        if self.question:
            return self.question
        sheet, role = self.sheet, self.missing[0]
        cells, holds = sheet.sample.cells, TABLES[self.kind].roles[role].holds
        free = [header for header in sheet.headers if header not in self.headers.values()]
        alike = [h for h in free if holds != "text" and content.looks_like(holds, cells[h])]
        hint = f" By their cells, it could be in {listing(alike, 40)}." if alike else ""
        if not self.headers:
            hint += f" The header must be among the first {MOST_TITLE_ROWS + 1} rows."
        flag = {"stops": "--stop-column", "fleet": "--fleet-column"}.get(self.kind, "--column")
        remedy = (
            f"say which column holds it: under Columns and formats, or with {flag} {role}=HEADER"
        )
        if self.kind == "routes":  # nothing maps a plan's columns
            remedy = f"call its column {role}"
        return InputError(
            f"{sheet.name} has no column for {' or '.join(self.missing)}. Its columns are "
            f"{listing(sheet.headers, 40)}.{hint} Add what is missing, or {remedy}."
        )


def find_columns(sheet: Sheet, table: str, options: ReadOptions) -> Columns:
    """The columns of any table but a log, which `log_kinds` sees to."""
    named = columns_by_name(sheet, table, options)
    is_unplaced = table == "stops" and not named.headers.keys() & {"lat", "lon"}
    return _with_position(named, options) if is_unplaced else named


def check_choices(sheets: Sequence[Sheet], table: str, options: ReadOptions) -> None:
    """Refuse a role that the table does not have, or a header that none of the sheets has."""
    kinds = TIME_ROLES if table == "log" else [table]
    for role, header in options.columns:
        if role != UNUSED and not any(role_of(kind, role) for kind in kinds):
            roles = dict.fromkeys(role for kind in kinds for role in KINDS[kind])
            raise InputError(f"{role} is not a role of a column. Choose from {', '.join(roles)}.")
        if header and sheets and not any(_header_like(header, sheet) for sheet in sheets):
            name, headers = sheets[0].name, listing(sheets[0].headers, 40)
            raise InputError(f"{name} has no column {header}. Choose from {headers}.")


def columns_by_name(sheet: Sheet, kind: str, options: ReadOptions) -> Columns:
    """The roles of one kind of table that the user's choices and the headers settle."""
    pairs = [(role, header and _header_like(header, sheet)) for role, header in options.columns]
    chosen = {role: header for role, header in pairs if header is not None and role_of(kind, role)}
    return Columns(sheet, kind, match_roles(sheet, kind, chosen, left_alone(sheet, options)))


def left_alone(sheet: Sheet, options: ReadOptions) -> list[str]:
    """The headers that the user has said are not to be used."""
    found = (_header_like(header, sheet) for role, header in options.columns if role == UNUSED)
    return [header for header in found if header]


def _with_position(named: Columns, options: ReadOptions) -> Columns:
    """A stop list's position and id told by their cells, where no header names a position."""
    # A list of pickups has only `pickup_lat`, which is then the stop's and not the depot's.
    headers = {role: h for role, h in named.headers.items() if not role.startswith("depot_")}
    cells, taken = named.sheet.sample.cells, [*headers.values(), *left_alone(named.sheet, options)]
    free = {header: cells[header] for header in named.sheet.headers if header not in taken}
    pairs, guesses = content.positions_among(free), {}
    if len(pairs) == 1:  # with several, any choice would be a guess
        ids = content.ids_among({h: free[h] for h in free if h not in pairs[0] and not headers})
        found = zip(("lat", "lon", "id"), (*pairs[0], *ids), strict=False)
        guesses = {role: header for role, header in found if (role, "") not in options.columns}
    return replace(named, headers=headers | guesses, guessed=tuple(guesses))


def _header_like(given: str, sheet: Sheet) -> str | None:
    alike = (h for h in sheet.headers if "".join(words(h)) == "".join(words(given)))
    return given if given in sheet.headers else next(alike, None)
