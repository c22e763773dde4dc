"""The stops of one day, built from the rows of a list and given their ids."""

from collections import Counter
from collections.abc import Sequence

from itt_core.model.errors import InputError
from itt_core.model.stops import MAX_STOPS, Stop
from itt_core.readers.columns.names import says
from itt_core.readers.stop_lists.days import (
    ListedDay,
)
from itt_core.readers.stop_lists.order_lines import with_lines_joined
from itt_core.readers.stop_lists.windows import Times
from itt_core.readers.tables.fields import Values, build
from itt_core.readers.tables.form import Form

STOP_LIMIT = f"The limit is {MAX_STOPS:,} stops a day: split the list by day or by area."


def build_stops(
    form: Form,
    values: Values,
    times: Sequence[Times],
    day: ListedDay,
    depots: Sequence[int],
    has_lines: bool,
) -> dict[int, Stop]:
    """The stops of one day, by their places in the form."""
    # A depot that is listed under one day only serves the others too.
    names = {at: form.texts("id")[at] or values["name"][at] for at in depots}
    once = {name: at for at, name in reversed(names.items())}
    borrowed = [] if set(depots) & set(day.rows) else sorted(once.values())
    rows = [at for at in (*borrowed, *day.rows) if at not in (form.faults or ())]
    if len(rows) > MAX_STOPS:
        raise InputError(f"{form.name} has more than {MAX_STOPS:,} rows for one day. {STOP_LIMIT}")
    given = {
        at: {name: column[at] for name, column in values.items()}
        | times[at].on(None if at in borrowed else day.date)
        for at in rows
    }
    if has_lines and not _names_customers(form):
        given = with_lines_joined(form, given)
    ids = _ids(form, values["name"], list(given), depots)
    return build(form, Stop, {at: given[at] | {"id": stop_id} for at, stop_id in ids.items()})


def _names_customers(form: Form) -> bool:
    """Whether the ids are those of customers, which may have several orders."""
    return says(form.columns.headers.get("id", ""), "customer", "place")


def _ids(form: Form, names: list[str], rows: list[int], depots: Sequence[int]) -> dict[int, str]:
    """An id for each row. Orders of one customer, and namesakes without ids, are numbered."""
    given = form.texts("id")
    if not any(given) and not any(names):
        form.notes.append(f"{form.name} has no ids or names, so its stops were numbered.")
        return {at: f"Stop {at + 1}" for at in rows}
    may_repeat = _names_customers(form)
    places: dict[str, int] = {}
    namesakes: Counter[str] = Counter()
    for at in rows:
        stop_id = given[at] or names[at]
        namesakes[stop_id] += 1
        if stop_id in places and at in depots and places[stop_id] in depots:
            continue  # a route sheet names its depot at both ends
        if namesakes[stop_id] > 1 and (may_repeat or not given[at]):
            stop_id = f"{stop_id} ({namesakes[stop_id]})"
        if not (given[at] or names[at]):
            form.reject(at, "the stop has no id. Give it one, or delete the row.", "id")
        elif stop_id in places:
            first = form.block.rows[places[stop_id]]
            form.reject(at, f"{stop_id} is in row {first} too. Give each its own id.")
        else:
            places[stop_id] = at
    return {at: stop_id for stop_id, at in places.items()}
