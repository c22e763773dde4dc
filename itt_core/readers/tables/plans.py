"""What a planner means to drive: routes, and single departures to look up."""

import math
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet
from itt_core.model.plan import Route
from itt_core.model.stops import Stops
from itt_core.readers.cells.clocks import parse_clock
from itt_core.readers.columns.choosing import best_sheet
from itt_core.readers.columns.mapping import Columns
from itt_core.readers.columns.times import as_written, date_order, settled, time_column
from itt_core.readers.formats.sheet import Sheet
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.sources import Source
from itt_core.readers.tables.form import Form, form_of, read_form
from itt_core.readers.zones import to_local


def read_routes(
    source: Source,
    options: ReadOptions = AUTOMATIC,
    fleet: Fleet | None = None,
    stops: Stops | None = None,
) -> tuple[Route, ...]:
    """The routes in a table with a row per stop, in driving order or with a position.

    A departure that is not given is NaN. A route with no `vehicle_type` is of the type in `fleet`
    that its vehicle is named after, as in `Truck 2`. If each row has a departure of its own, a
    route leaves at that of its first row, if that is no order among the `stops`.
    """
    return tuple(route for _, route in read_named_routes(source, options, fleet, stops))


def read_named_routes(
    source: Source,
    options: ReadOptions = AUTOMATIC,
    fleet: Fleet | None = None,
    stops: Stops | None = None,
) -> list[tuple[str, Route]]:
    """The same, each with the name of its vehicle or else its own, which may be empty."""
    columns, sheets = best_sheet(source, "routes", options)
    _refuse_a_sheet_per_route(columns, sheets, options)
    form = form_of(columns, sheets, options)
    rows = pd.DataFrame({role: form.texts(role) for role in ("vehicle", "route", "stop")})
    form.require((rows["stop"] != "").to_numpy(), "stop", "Give the stop's id.")
    rows["type"], rows["position"] = form.texts("vehicle_type"), form.numbers("position")
    for role in ("departure", "break_at"):
        rows[role] = np.array(form.parsed(role, parse_clock), dtype=float)
    # People often name the vehicle only beside its first stop.
    names = rows["vehicle"] + "\n" + rows["route"]
    routes = []
    for _, own in rows.groupby(names.where(names != "\n").ffill().fillna(""), sort=False):
        if own["position"].notna().all():
            if (again := own["position"].duplicated()).any():
                problem = "its route has that position already. Correct it, or name each vehicle."
                raise form.error(int(again.idxmax()), problem, "position")
            own = own.sort_values("position", kind="stable")
        # Times that differ along a route are departures from its stops, not from the depot.
        leaves = own["departure"].dropna().unique()
        departure = float(leaves[0]) if len(leaves) == 1 else math.nan
        if len(leaves) > 1 and stops and not _is_order(own["stop"].iloc[0], stops):
            departure = float(own["departure"].iloc[0])
        kind = next(filter(None, own["type"]), None) or _type_named(max(own["vehicle"]), fleet)
        break_at = next(iter(own["break_at"].dropna()), None)
        name = max(own["vehicle"]) or max(own["route"])
        routes.append((name, Route(tuple(own["stop"]), departure, kind, break_at)))
    return routes


def _refuse_a_sheet_per_route(
    columns: Columns, sheets: Sequence[Sheet], options: ReadOptions
) -> None:
    """One of several drivers' sheets would pass for the whole plan."""
    if options.sheet or columns.headers.keys() & {"vehicle", "route"}:
        return
    others = [sheet for sheet in sheets if sheet is not columns.sheet]
    if any(each.headers == columns.sheet.headers or each.tab == "Summary" for each in others):
        raise InputError(
            f"{columns.sheet.file.name} has a sheet for each route. Give the plan as one table "
            "with the columns vehicle and stop, such as the export Routes as CSV."
        )


def _is_order(stop_id: str, stops: Stops) -> bool:
    return stops.find(stop_id) is None or bool(stops.customers_among([stop_id]))


def _type_named(vehicle: str, fleet: Fleet | None) -> str | None:
    types = {kind.name.casefold(): kind.name for kind in fleet.types} if fleet else {}
    name = vehicle.casefold()
    return types.get(name) or types.get(re.sub(r"[ _#-]*\d+$", "", name))


def read_departures(source: Source, options: ReadOptions = AUTOMATIC) -> pd.DataFrame:
    """`origin`, `destination` and local `departure`, a row for each row of the file."""
    form = read_form(source, "departures", options)
    ends = {role: form.texts(role) for role in ("origin", "destination")}
    for role, names in ends.items():
        form.require(names != "", role, "Give the stop's id.")
    at = local_departures(form, options)
    form.require(~np.isnat(at), "departure", "Give a date and a time, such as 2026-03-02 08:00.")
    return pd.DataFrame({**ends, "departure": at})


def local_departures(form: Form, options: ReadOptions) -> np.ndarray:
    """Each row's departure on the local clock; NaT where it has none."""
    times, _ = time_column(form.columns, "departure", ("date",), options)
    day_first = options.day_first
    if day_first is None:
        day_first = settled(date_order(form.columns, times), None)
    if options.timezone:
        return to_local(times.read(form.cells, day_first), options.timezone)
    return as_written(times, form.cells, day_first).at
