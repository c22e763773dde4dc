"""Headers given to roles by their words, with each match checked against the cells."""

from collections.abc import Mapping, Sequence

from itt_core.model.loads import conversion
from itt_core.readers.columns.content import looks_like
from itt_core.readers.columns.names import Match, clean_unit, load_unit, match
from itt_core.readers.formats.sheet import Sheet
from itt_core.readers.vocabulary import TABLES, Role

# In the user's choices, the role of a column that is to be left alone.
UNUSED = "unused"

_USUAL_UNITS = ("kg", "m3", "pallets")


def role_of(kind: str, key: str) -> Role | None:
    """The role behind a key. That of `demand_kg` is `demand`."""
    roles = TABLES[kind].roles
    load = roles.get(key.partition("_")[0])
    return roles.get(key) or (load if load and load.holds == "load" else None)


def role_label(kind: str, key: str) -> str:
    """What users call a role, with its unit if it is a load."""
    role = role_of(kind, key)
    if role is None:
        return "Not used"
    return role.label if role.key == key else f"{role.label} ({key.partition('_')[2]})"


def role_choices(kind: str, header: str) -> list[str]:
    """The roles that a user may give a column: `UNUSED`, then the table's, with usual units."""
    keys = [UNUSED]
    for key, role in TABLES[kind].roles.items():
        units = ("", load_unit(header, key), *_USUAL_UNITS) if role.holds == "load" else ("",)
        keys += dict.fromkeys(f"{key}_{unit}".rstrip("_") for unit in units)
    return keys


def with_role(
    chosen: tuple[tuple[str, str], ...], header: str, roles: Sequence[str]
) -> tuple[tuple[str, str], ...]:
    """The user's (role, header) pairs, with this header given to these roles and no others."""
    kept = [
        (role, other)
        for role, other in chosen
        if other != header and (role == UNUSED or role not in roles)
    ]
    return (*kept, *((role, header) for role in roles))


def match_roles(
    sheet: Sheet, kind: str, chosen: Mapping[str, str], unused: Sequence[str] = ()
) -> dict[str, str]:
    """The header of each role that has one. An empty header among the `chosen` leaves it out."""
    headers, roles = dict(chosen), TABLES[kind].roles

    def free(key: str) -> list[str]:
        twin = headers.get(key.replace("lon", "lat"))  # one column may hold both coordinates
        taken = {*headers.values(), *unused} - {twin}
        return [header for header in sheet.headers if header not in taken]

    # Headers whose every word is understood choose first.
    for loosely in (False, True):
        for key, role in roles.items():
            found = {} if key in headers else candidates(role, free(key), sheet)
            fitting = [header for header in found if loosely or not found[header].is_loose]
            if role.holds == "load":
                loads = [h for h in fitting if not looks_like("yes_or_no", sheet.sample.cells[h])]
                headers = _with_loads(headers, key, loads)
            elif fitting:
                headers[key] = fitting[0]
    return {key: header for key, header in headers.items() if header}


def candidates(role: Role, headers: Sequence[str], sheet: Sheet) -> dict[str, Match]:
    """The headers that name the role, the likeliest first.

    Those whose cells look right come first, and empty columns last.
    """
    cells = sheet.sample.cells
    named = {header: found for header in headers if (found := match(header, role))}
    is_blank = role.key in named and cells[role.key].null_count == len(cells)
    if len(named) == 1 and (is_blank or not any(found.needs_cells for found in named.values())):
        return named
    fits = {header: looks_like(found.holds, cells[header]) for header, found in named.items()}
    kept = [header for header in named if fits[header] or not named[header].needs_cells]
    kept.sort(key=lambda h: (not fits[h], cells[h].null_count == len(cells), named[h]))
    return {header: named[header] for header in kept}


def _with_loads(headers: dict[str, str], load: str, fitting: Sequence[str]) -> dict[str, str]:
    """With a key such as `demand_kg` for each unit, but only the likeliest of two weights."""
    found = dict(headers)
    for header in fitting:
        unit = load_unit(header, load)
        taken = (key.removeprefix(f"{load}_") for key in found if key.startswith(f"{load}_"))
        if clean_unit(header, load) or not any(conversion(unit, other) for other in taken):
            found.setdefault(f"{load}_{unit}".rstrip("_"), header)
    return found
