"""A plan that somebody else made, as a table with a row per stop."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from itt_core.model.arrays import Floats
from itt_core.model.clock import DAY
from itt_core.model.errors import InputError
from itt_core.model.fleet import Fleet
from itt_core.model.plan import Route
from itt_core.model.stops import Stops
from itt_core.readers.cells.clocks import parse_clock
from itt_core.readers.cells.numbers import numbers
from itt_core.readers.cells.text import texts
from itt_core.readers.columns.choosing import best_sheet
from itt_core.readers.columns.mapping import Columns
from itt_core.readers.columns.names import says
from itt_core.readers.formats.sheet import Sheet
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.report import listing
from itt_core.readers.sources import Source
from itt_core.readers.tables.form import Form, form_of
from itt_core.readers.tables.trips import Trip, by_vehicle
from itt_core.readers.vocabulary import cell_means


def read_routes(
    source: Source,
    options: ReadOptions = AUTOMATIC,
    fleet: Fleet | None = None,
    stops: Stops | None = None,
    on_note: Callable[[str], None] = lambda note: None,
) -> tuple[Route, ...]:
    """The routes in a table with a row per stop, in driving order or with a position.

    A departure that is not given is NaN. A route with no `vehicle_type` is of the type in `fleet`
    that its vehicle is named after, as in `Truck 2`. If each row has a departure of its own, a
    route leaves at that of its first row, if that is no order among the `stops`. Several routes
    of one vehicle become one, with reloads, and `on_note` is told.
    """
    return tuple(route for _, route in read_named_routes(source, options, fleet, stops, on_note))


def read_named_routes(
    source: Source,
    options: ReadOptions = AUTOMATIC,
    fleet: Fleet | None = None,
    stops: Stops | None = None,
    on_note: Callable[[str], None] = lambda note: None,
) -> list[tuple[str, Route]]:
    """The same, each with the name of its vehicle or else its own, which may be empty."""
    columns, sheets = best_sheet(source, "routes", options)
    _refuse_a_sheet_per_route(columns, sheets, options)
    form = form_of(_with_ids_of(stops, columns) if stops else columns, sheets, options)
    if len(days := sorted(set(form.texts("date")) - {""})) > 1:
        raise InputError(f"{form.name} has routes for {listing(days)}. Give those of one day.")
    rows = pd.DataFrame({role: form.texts(role) for role in ("vehicle", "route", "stop")})
    form.require((rows["stop"] != "").to_numpy(), "stop", "Give the stop's id.")
    rows["type"], rows["position"] = form.texts("vehicle_type"), form.numbers("position")
    for role in ("departure", "break_at"):
        rows[role] = np.array(form.parsed(role, parse_clock), dtype=float)
    rows[["vehicle", "route"]] = _filled_down(rows["vehicle"], rows["route"])
    groups = rows.groupby(["vehicle", "route"], sort=False)
    # Times that differ along a route are departures from its stops, not from the depot.
    is_per_stop = (groups["departure"].nunique() > 1).any()
    routes = []
    for _, unordered in groups:
        vehicle, name = unordered[["vehicle", "route"]].iloc[0]
        if cell_means(vehicle, "unassigned") or cell_means(name, "unassigned"):
            continue
        own = _in_driving_order(form, unordered)
        departure = next(iter(own["departure"].dropna()), math.nan)
        if is_per_stop:
            is_from_depot = stops and not _is_order(own["stop"].iloc[0], stops)
            departure = float(own["departure"].iloc[0]) if is_from_depot else math.nan
        kind = next(filter(None, own["type"]), None) or _type_named(vehicle, fleet)
        break_at = next(iter(own["break_at"].dropna()), None)
        route = Route(tuple(own["stop"]), departure, kind, break_at)
        routes.append(Trip(vehicle, name, route))
    return by_vehicle(routes, fleet, stops, on_note)


def _filled_down(vehicles: Iterable[str], routes: Iterable[str]) -> list[tuple[str, str]]:
    """People often name a vehicle, or a route, only beside its first stop."""
    filled = [("", "")]
    for vehicle, route in zip(vehicles, routes, strict=True):
        is_same = vehicle in ("", filled[-1][0]) and route in ("", filled[-1][1])
        filled.append(filled[-1] if is_same else (vehicle, route))
    return filled[1:]


def _with_ids_of(stops: Stops, columns: Columns) -> Columns:
    """Beside a column of the list's customers or orders, one called Stop may only count them."""
    cells, named = columns.sheet.sample.cells, columns.headers.get("stop")

    def has_ids(header: str) -> bool:
        return all(map(stops.find, filter(None, texts(cells[header]))))

    counts = named is not None and _counts_up(numbers(cells[named]))
    if named and has_ids(named) and not counts:
        return columns
    for header in columns.sheet.headers:
        is_free = header not in columns.headers.values() and any(texts(cells[header]))
        if is_free and says(header, "customer", "order", "place") and has_ids(header):
            position = {"position": named} if named and counts else {}
            return replace(columns, headers=position | columns.headers | {"stop": header})
    return columns


def _counts_up(values: Floats) -> bool:
    """Whether the numbers run 1, 2, 3, and start again for each route."""
    return bool(((values <= 1) | (np.diff(values, prepend=0) == 1)).all())


def _in_driving_order(form: Form, route: pd.DataFrame) -> pd.DataFrame:
    """A route's rows by position, or else as they are. Its first and last row may lack one."""
    if route["position"].isna().all():
        _check_arrivals(form, route.index.tolist())
        return route
    position = route["position"].fillna({route.index[0]: -math.inf, route.index[-1]: math.inf})
    for is_bad, problem in (
        (position.isna(), "the cell is empty. Give a position in every row of the route."),
        (
            position.duplicated(),
            "its route has that position already. Correct it, or name each vehicle.",
        ),
    ):
        if is_bad.any():
            raise form.error(int(is_bad.idxmax()), problem, "position")
    return route.loc[position.sort_values(kind="stable").index]


def _check_arrivals(form: Form, places: list[int]) -> None:
    """Rows whose arrivals go back in time, other than over midnight, are in no driving order."""
    cells, arrivals = form.texts("arrival"), {}
    for at in places:
        with suppress(InputError):  # arrivals are only a check
            arrivals[at] = parse_clock(cells[at])
    for before, at in pairwise(arrivals):
        if 0 < arrivals[before] - arrivals[at] < DAY / 2:
            problem = f"{cells[at]} is before the arrival above it. Sort the rows, or number them."
            raise form.error(at, problem, "arrival")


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
