"""Fleet files: a row for each type of vehicle, or for each vehicle."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from itt_core.model.errors import InputError
from itt_core.model.fleet import ANYWHERE, Fleet, VehicleType
from itt_core.readers.cells.numbers import numbers
from itt_core.readers.columns.choosing import best_sheet
from itt_core.readers.columns.mapping import left_alone
from itt_core.readers.columns.names import says
from itt_core.readers.columns.positions import at_null_island, find_axes
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.report import Report
from itt_core.readers.sources import Source
from itt_core.readers.tables.clock_columns import clock_reader, windows_in
from itt_core.readers.tables.fields import Values, build, read_fields
from itt_core.readers.tables.form import Form, form_of
from itt_core.readers.tables.reading import Reading, reading_of, settle_faults
from itt_core.readers.tables.statuses import without_withdrawn
from itt_core.readers.tables.twelve_hours import on_24_hours
from itt_core.readers.vocabulary import TABLES, cell_means

MAX_VEHICLES = 2_000

# A larger speed factor is a percentage, or a speed.
_FASTEST = 10
# A number from here on names a vehicle, rather than counting them.
_FIRST_SERIAL = 100
_CLOCKS = [key for key, role in TABLES["fleet"].roles.items() if role.holds == "clock"]


@dataclass(frozen=True, eq=False)
class FleetList:
    """A fleet, and how its file was understood."""

    fleet: Fleet
    reading: Reading

    @property
    def report(self) -> Report:
        notes = (*self.reading.notes, *self.reading.warnings)
        return Report((self.reading.file,), len(self.fleet.types), notes=notes)


def read_fleet(source: Source, options: ReadOptions = AUTOMATIC) -> FleetList:
    """Read a fleet. Each field of `VehicleType` is a column, and an empty cell its default."""
    limit = f"The limit is {MAX_VEHICLES:,} vehicles."
    form = form_of(*best_sheet(source, "fleet", options), options, MAX_VEHICLES, limit, faults={})
    form = _with_weight_settled(_with_count(without_withdrawn(form)))
    values = read_fields(form, VehicleType, skip=_CLOCKS) | _times(form)
    values["start"] = _places(form, "start")
    values["end"] = [
        ANYWHERE if cell_means(end or "", "anywhere") else end for end in _places(form, "end")
    ]
    rows = {at: {name: column[at] for name, column in values.items()} for at in range(len(form))}
    types = build(form, VehicleType, rows)
    for at, kind in types.items():
        if kind.count > MAX_VEHICLES:
            form.reject(at, f"{kind.count:,} vehicles are too many. {limit}", "count")
        if kind.speed_factor > _FASTEST:
            problem = f"{kind.speed_factor:g} times the usual speed is too fast. Write 80% as 0.8."
            form.reject(at, problem, "speed_factor")
    settle_faults(form)
    usable = [kind for at, kind in types.items() if at not in (form.faults or ())]
    return FleetList(Fleet(_one_per_name(usable, form)), reading_of(form))


def _with_count(form: Form) -> Form:
    """Beside types that each have one row, a column called Number counts them, unless 1, 2, 3."""
    is_by_type = says(form.columns.headers.get("name", ""), "type")
    if "count" in form.cells or not is_by_type or len(set(form.texts("name"))) < len(form):
        return form
    ignored = left_alone(form.columns.sheet, form.options)
    for header in (h for h in form.unused() if cell_means(h, "number") and h not in ignored):
        counts = numbers(form.block.cells[header])
        if (counts < _FIRST_SERIAL).all() and not (np.diff(counts, prepend=0) == 1).all():
            form.notes.append(f"{header} was taken as how many vehicles there are of each type.")
            return form.with_roles(count=header)
    return form


def _with_weight_settled(form: Form) -> Form:
    """A column called Weight may be the vehicle's own, so it yields to one called a capacity."""
    loads = {key: h for key, h in form.columns.headers.items() if key.startswith("capacity")}
    stated = [header for header in loads.values() if says(header, "capacity", "load")]
    chosen = [header for _, header in form.options.columns]
    for key, header in loads.items():
        if header in (*stated, *chosen) or not says(header, "weight"):
            continue
        if stated and not says(header, "max"):
            form = form.with_roles(**{key: None})
        else:
            form.notes.append(
                f"{header} was taken as the most that a vehicle carries. If it includes the "
                "vehicle's own weight, give the payload in a column called capacity."
            )
    return form


def _times(form: Form) -> Values:
    """The shift, from a column for each end or from one for both, and the break's span."""
    roles = (*_CLOCKS, "shift")
    read = clock_reader(form, roles)
    clocks = {role: form.parsed(role, read) for role in _CLOCKS}
    for at, shifts in enumerate(form.parsed("shift", partial(windows_in, read))):
        if shifts and len(shifts) > 1:
            form.reject(at, "a vehicle has one shift. Give each shift a row of its own.", "shift")
        elif shifts and not (clocks["shift_start"][at] or clocks["shift_end"][at]):
            clocks["shift_start"][at], clocks["shift_end"][at] = shifts[0]
    values = {}
    for ends in (("shift_start", "shift_end"), ("break_from", "break_until")):
        spans = on_24_hours(form, roles, list(zip(*(clocks[end] for end in ends), strict=True)))
        for role, column in zip(ends, zip(*spans, strict=True), strict=True):
            values[role] = [clock and clock.minutes for clock in column]
    return values


def _places(form: Form, role: str) -> list[str | None]:
    """Each row's start or end: a stop's id, or else its position as `52.26,10.52`."""
    ids, lat_role, lon_role = form.texts(role), f"{role}_lat", f"{role}_lon"
    if not form.cells.keys() & {lat_role, lon_role}:
        return [each or None for each in ids]
    if not form.cells.keys() >= {lat_role, lon_role}:
        raise InputError(f"{form.name} has half a position for the {role}. Give lat and lon.")
    axes = find_axes(form.columns, form.options, f"{role}_")
    form.notes.extend(axes.notes(form.options))
    lat, lon = axes.read(form.cells, f"{role}_")
    placed = (np.abs(lat) <= 90) & (np.abs(lon) <= 180) & ~at_null_island(lat, lon)
    blank = (form.texts(lat_role) == "") & (form.texts(lon_role) == "")
    form.require(placed | blank, lat_role, "Give both in degrees, such as 52.2647, or neither.")
    return [
        each or (f"{lat[at]:.6f},{lon[at]:.6f}" if placed[at] else None)
        for at, each in enumerate(ids)
    ]


def _one_per_name(rows: list[VehicleType], form: Form) -> tuple[VehicleType, ...]:
    """Rows that are alike add up to one type. Unlike ones that share a name are numbered."""
    counts: Counter[VehicleType] = Counter()
    for kind in rows:
        counts[replace(kind, count=1)] += kind.count
    types: dict[str, VehicleType] = {}
    for kind, count in counts.items():
        names = (kind.name, *(f"{kind.name} ({n})" for n in range(2, len(counts) + 2)))
        name = next(name for name in names if name not in types)
        if name != kind.name and "name" in form.columns.headers:
            form.notes.append(f"Unlike vehicles are called {kind.name}, so one type is now {name}.")
        types[name] = replace(kind, name=name, count=count)
    return tuple(types.values())
