"""Orders that take several rows of a list, one for each article."""

from collections import Counter, defaultdict
from typing import Any

from itt_core.readers.cells.text import texts
from itt_core.readers.columns.mapping import left_alone
from itt_core.readers.columns.names import says
from itt_core.readers.report import listing
from itt_core.readers.tables.fields import is_set
from itt_core.readers.tables.form import Form
from itt_core.readers.vocabulary import cell_means

Row = dict[str, Any]

_PLAIN_LOADS = ("demand", "pickup")
_LOADS = (*_PLAIN_LOADS, "demands", "pickups")


def with_order_column(form: Form) -> Form:
    """A column called Order that repeats holds the ids, if each of its values is at one place.

    Otherwise, or if it counts from 1, it is the order in which each route's stops are served.
    """
    if "id" in form.cells or "id" in dict(form.options.columns):
        return form
    places = list(zip(*map(form.texts, ("name", "address", "street", "lat")), strict=True))
    ignored = left_alone(form.columns.sheet, form.options)
    for header in (h for h in form.unused() if cell_means(h, "order") and h not in ignored):
        rows = [row for row in zip(texts(form.block.cells[header]), places, strict=True) if row[0]]
        if not {"0", "1"} & dict(rows).keys() and 1 < len(dict(rows)) == len(set(rows)) < len(rows):
            return form.with_roles(id=header)
    return form


def with_lines_joined(form: Form, rows: dict[int, Row]) -> dict[int, Row]:
    """Join rows of one id that differ in nothing but their loads, which add up.

    If no order's rows differ in load, each row may repeat the order's total, so none are joined,
    unless the list has `continuations`.
    """
    ids, lines, later = list(form.texts("id")), defaultdict(list), continuations(form)
    for at in later:
        ids[at] = ids[at - 1]
    for at in rows:
        lines[ids[at]].append(at)
    orders = {
        stop_id: [rows[at] for at in places]
        for stop_id, places in lines.items()
        if stop_id and len(places) > 1 and all(_agrees(rows[at], rows[places[0]]) for at in places)
    }
    differ = (_amounts(row) != _amounts(order[0]) for order in orders.values() for row in order)
    if not (any(differ) or (later and orders)):
        return rows
    totals = _repeated_totals(form, list(orders.values()))
    headers = listing([form.columns.headers[role] for role in totals])
    form.notes.append(
        "Rows that share an id were taken as the lines of one order, and their loads added up: "
        f"{listing(list(orders), 5)}."
        + f" Each line repeats {headers}, which counts once."
        * bool(totals)
    )
    return {
        at: row | _loads(orders[ids[at]], totals) if ids[at] in orders else row
        for at, row in rows.items()
        if ids[at] not in orders or at == lines[ids[at]][0]
    }


def continuations(form: Form) -> list[int]:
    """The places of rows that repeat the name of the row above, with no id and no place.

    Shops write an order's details in its first line only.
    """
    ids, names = form.texts("id"), form.texts("name")
    placed = [*map(any, zip(*map(form.texts, ("address", "street", "lat")), strict=True))]
    found: list[int] = []
    for at in range(1, len(form)):
        follows = (ids[at - 1] and placed[at - 1]) or found[-1:] == [at - 1]
        if follows and names[at] and names[at] == names[at - 1] and not (ids[at] or placed[at]):
            found.append(at)
    return found


def _agrees(line: Row, first: Row) -> bool:
    """Whether all that a line says besides its loads is what the order's first line says."""
    told = (name for name, value in line.items() if is_set(value) and value and name not in _LOADS)
    return all(line[name] == first.get(name) for name in told)


def _repeated_totals(form: Form, orders: list[list[Row]]) -> list[str]:
    """The roles of columns such as `Order weight`, if all lines of each order agree on them."""
    return [
        role
        for role, header in form.columns.headers.items()
        if role.partition("_")[0] in _PLAIN_LOADS
        and says(header, "order", "total")
        and all(len({_amounts(line).get(role) for line in lines}) == 1 for lines in orders)
        and any(_amounts(lines[0]).get(role) for lines in orders)
    ]


def _amounts(line: Row) -> dict[str, float]:
    """A line's loads by their roles, such as `demand` and `pickup_kg`."""
    plain = {load: line[load] for load in _PLAIN_LOADS if is_set(line.get(load)) and line[load]}
    return plain | {
        f"{load}_{unit}": amount for load in _PLAIN_LOADS for unit, amount in line[f"{load}s"] or ()
    }


def _loads(lines: list[Row], totals: list[str]) -> Row:
    """The fields of the lines' loads added up, but for the roles among the `totals`."""
    sums = Counter(_amounts(lines[0]))
    for line in lines[1:]:
        sums.update({role: n for role, n in _amounts(line).items() if role not in totals})
    fields: Row = {}
    for load in _PLAIN_LOADS:
        own = (role for role in sums if role.startswith(f"{load}_"))
        fields[load] = sums[load]
        fields[f"{load}s"] = tuple((role.partition("_")[2], sums[role]) for role in own)
    return fields
