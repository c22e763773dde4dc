"""Which rows of a stop list are depots, and depots that come from elsewhere."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from itt_core.model.geo import position_in
from itt_core.model.stops import Stop, Stops
from itt_core.readers.columns.names import meanings, says
from itt_core.readers.columns.positions import find_axes
from itt_core.readers.tables.fields import flag
from itt_core.readers.tables.form import Form
from itt_core.readers.tables.statuses import withdrawn_rows
from itt_core.readers.vocabulary import cell_means

# What a depot's name may say besides, as in Main Depot or Depot North.
_QUALIFIERS = ("filler", "key", "depot_name", "start", "end", "2")


def depot_rows(form: Form, values: dict[str, list]) -> list[int]:
    """The places of the rows that are marked as depots, else of those that are called one."""
    return _depot_rows(form, [_has_load(values, at) for at in range(len(form))])


def withdrawn_depot(form: Form, may_be_first_row: bool) -> int | None:
    """The place of the depot, if its status would leave the list without one.

    A depot often has `Active = no`, as nothing is delivered there. With `may_be_first_row`, such
    a first row without a load is the depot of a list that names none.
    """
    is_out = withdrawn_rows(form)
    if not is_out.any():
        return None
    # Withdrawn rows need not be readable, so their loads are only glanced at.
    loads = [form.texts(key) for key in form.cells if key.partition("_")[0] in ("demand", "pickup")]
    has_load = [any(re.search("[1-9]", cells[at]) for cells in loads) for at in range(len(form))]
    if depots := _depot_rows(replace(form, notes=[], faults={}), has_load):
        return depots[0] if is_out[depots].all() else None
    is_switch = says(form.columns.headers["status"], "available", "active")
    is_first = may_be_first_row and "depot_lat" not in form.cells
    return 0 if is_first and is_switch and is_out[0] and not has_load[0] else None


def _depot_rows(form: Form, has_load: Sequence[bool]) -> list[int]:
    marks = form.parsed("depot", lambda cell: cell_means(cell, "depot") or flag(cell))
    # A customer may be of the type warehouse, but then has a load, or is said to be a customer.
    of_customers = says(form.columns.headers.get("kind", ""), "customer")
    kinds = [
        cell_means(kind, "depot_itself" if of_customers or has_load[at] else "depot")
        for at, kind in enumerate(form.texts("kind"))
    ]
    if marked := [at for at in range(len(form)) if marks[at] or kinds[at]]:
        return marked
    names = list(zip(form.texts("id"), form.texts("name"), strict=True))
    called = [at for at, both in enumerate(names) if any(map(_is_depot_name, both))]
    plain = [at for at in called if any(cell_means(name, "depot_itself") for name in names[at])]
    # `Leeds Depot` stands out from `Home Depot` only by being the one row without a load.
    empty = [at for at in range(len(form)) if not has_load[at]]
    if len(empty) == 1 < len(form) and any(says(name, "depot") for name in names[empty[0]]):
        if empty[0] not in called:
            name = next(filter(None, names[empty[0]]))
            form.notes.append(f"{name} was taken as the depot, as it is the one row with no load.")
        return empty
    return [at for at in called if at in empty] or plain[:1]


def with_one_origin(form: Form) -> Form:
    """Columns such as `warehouse_lat` give the depot only if every row has the same place there."""
    if all(len(set(form.texts(role)) - {""}) == 1 for role in ("depot_lat", "depot_lon")):
        return form
    return form.with_roles(depot_lat=None, depot_lon=None)


def depot_in_columns(form: Form) -> Stop | None:
    """The depot whose position stands beside each order, if the list has one."""
    if "depot_lat" not in form.columns.headers:
        return None
    lat, lon = find_axes(form.columns, form.options, "depot_").read(form.cells, "depot_")
    placed = np.flatnonzero((np.abs(lat) <= 90) & (np.abs(lon) <= 180))
    return next((Stop(id="Depot", lat=lat[at].item(), lon=lon[at].item()) for at in placed), None)


def _is_depot_name(name: str) -> bool:
    """Whether it is `Depot` or `Main warehouse 2`, but not `Home Depot`."""
    others = (word for word in meanings(re.sub(r"\d+", " ", name).strip()) if "depot" not in word)
    return says(name, "depot") and all(not word.isdisjoint(_QUALIFIERS) for word in others)


def _has_load(values: dict[str, list], at: int) -> bool:
    plain = [values[load][at] or 0 for load in ("demand", "pickup") if load in values]
    by_unit = [amount for load in ("demands", "pickups") for _, amount in values[load][at] or ()]
    return any(amount > 0 for amount in plain + by_unit)


def first_row_note(stops: Stops) -> str:
    """What to say when the first row became the depot for want of a marked one."""
    taken = f"{stops.caption(stops.depot.id)}, was taken as the depot"
    remedy = "Mark the depot in a column called depot, or choose it by its id, position or file."
    if len(stops) == 1:
        return f"The only row, {taken}, so there is nothing to deliver. {remedy}"
    if signs := signs_of_an_order(stops):
        hours = "" if stops.depot.window_end is None else ", and its window ends the day"
        return (
            f"No row is marked as the depot, so the first, {taken}. It looks like an order, as it "
            f"has {' and '.join(signs)}. It is not served{hours}. {remedy}"
        )
    return f"No row is marked as the depot, so the first, {taken}."


def signs_of_an_order(stops: Stops) -> list[str]:
    """What the first row has that an order would have, and a depot would not."""
    first, others = stops.depot, stops.customers
    later = any(stop.opens >= first.closes for stop in others)
    as_narrow = any(first.closes - first.opens <= s.closes - s.opens < float("inf") for s in others)
    if others and all(map(_is_order, others)) and not (_is_order(first) or later):
        return []
    signs = {
        "a load": _is_order(first),
        "a customer's window": later or as_narrow,
        "a customer's service time": bool(first.service_min)
        and any(stop.service_min == first.service_min for stop in others),
        "an order's name": says(first.label, "customer", "order")
        and not says(first.label, "depot"),
    }
    return [sign for sign, holds in signs.items() if holds][:2]


def depot_at(text: str) -> Stop | None:
    """A depot at the position in `52.26,10.52`; None if the text is not a position."""
    at = position_in(text)
    return at and Stop(id="Depot", lat=at[0], lon=at[1])


def with_depots(stops: Stops, depots: Sequence[Stop], assumed: bool) -> Stops:
    """The list with these depots in front. Each may be one of its rows, or a new one.

    If the old depot was only `assumed`, it becomes an order. Else a new row takes its place, and
    a row of the list comes before it.
    """
    old, *rows = stops.items
    is_listed = depots[0] in stops.items
    if assumed or is_listed:
        rows.insert(0, replace(old, depot=not assumed))
    chosen = {depot.id for depot in depots if depot in stops.items}
    rows = [row for row in rows if row.id not in chosen]
    # A depot file may give the position and the hours of a row that the list only names.
    named = {depot.id for depot in depots}
    rows = [row for row in rows if row.id not in named or (not row.depot and _is_order(row))]
    taken = {row.id for row in rows}
    fronts = (
        replace(depot, id=f"Depot {depot.id}" if depot.id in taken else depot.id, depot=bool(at))
        for at, depot in enumerate(depots)
    )
    return replace(stops, items=(*fronts, *rows))


def _is_order(stop: Stop) -> bool:
    return any((stop.delivered | stop.collected).values())
