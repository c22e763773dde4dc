"""What a planner means to drive: routes, and single departures to look up."""

import numpy as np
import pandas as pd

from itt_core.model.plan import Route
from itt_core.readers.cells.clocks import parse_clock
from itt_core.readers.columns.times import as_written, date_order, settled, time_column
from itt_core.readers.options import AUTOMATIC, ReadOptions
from itt_core.readers.sources import Source
from itt_core.readers.tables.form import read_form
from itt_core.readers.zones import to_local


def read_routes(
    source: Source, options: ReadOptions = AUTOMATIC, start: float = 8 * 60
) -> tuple[Route, ...]:
    """A row per stop, in driving order or with a position. Routes leave at `start` unless told."""
    form = read_form(source, "routes", options)
    rows = pd.DataFrame({role: form.texts(role) for role in ("vehicle", "route", "stop")})
    form.require((rows["stop"] != "").to_numpy(), "stop", "Give the stop's id.")
    rows["type"], rows["position"] = form.texts("vehicle_type"), form.numbers("position")
    rows["departure"] = np.array(form.parsed("departure", parse_clock), dtype=float)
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
        departure = float(leaves[0]) if len(leaves) == 1 else start
        routes.append(Route(tuple(own["stop"]), departure, next(filter(None, own["type"]), None)))
    return tuple(routes)


def read_departures(source: Source, options: ReadOptions = AUTOMATIC) -> pd.DataFrame:
    """`origin`, `destination` and local `departure`, a row for each row of the file."""
    form = read_form(source, "departures", options)
    ends = {role: form.texts(role) for role in ("origin", "destination")}
    for role, names in ends.items():
        form.require(names != "", role, "Give the stop's id.")
    times, _ = time_column(form.columns, "departure", ("date",), options)
    day_first = options.day_first
    if day_first is None:
        day_first = settled(date_order(form.columns, times), None)
    if options.timezone:
        at = to_local(times.read(form.cells, day_first), options.timezone)
    else:
        at = as_written(times, form.cells, day_first).at
    form.require(~np.isnat(at), "departure", "Give a date and a time, such as 2026-03-02 08:00.")
    return pd.DataFrame({**ends, "departure": at})
