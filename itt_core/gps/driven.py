"""Driven routes: the stops that a vehicle really served in a row."""

import numpy as np
import pandas as pd

from itt_core.gps.activities import HALT, SERVICE
from itt_core.model.arrays import Ints

# Besides each whole run, a route starts at every second stop and has up to this many arrivals.
ROUTE_STOPS = 12


def passages(visits: pd.DataFrame) -> pd.DataFrame:
    """Each way from one stop to the next that the log shows whole, halts on the way included.

    `visits` comes from `with_activities`. The result is a table of legs with further columns.
    `start` and `end` are the rows of its two visits, `halt_min` and `break_min` what was spent
    standing between them, and `leg` the log's own leg if there was no halt, else -1. Passages
    share a `run` until the vehicle parks or the log has a hole.
    """
    ends = np.flatnonzero(visits["activity"] != HALT)
    start, end = ends[:-1], ends[1:]
    holes = np.cumsum(visits["leg"].to_numpy() < 0)
    whole = (holes[start] == holes[end]) & (visits["activity"].to_numpy()[end] == SERVICE)
    start, end = start[whole], end[whole]

    first, last = (visits.iloc[rows].reset_index(drop=True) for rows in (start, end))
    table = {"vehicle": first["vehicle"], "departure": first["departure"], "shift": first["shift"]}
    table["duration_s"] = (last["arrival"] - first["departure"]).dt.total_seconds()
    for name, side in (("origin", first), ("destination", last)):
        table |= {name: side["label"], f"{name}_lat": side["lat"], f"{name}_lon": side["lon"]}
    for name in ("halt_min", "break_min"):
        so_far = np.cumsum(visits[name].to_numpy())
        table[name] = so_far[end - 1] - so_far[start]
    return pd.DataFrame(table).assign(
        start=start,
        end=end,
        leg=np.where(end == start + 1, last["leg"], -1),
        run=np.cumsum(start != np.append(-1, end)[:-1]),
    )


def driven_routes(runs: Ints, most: int) -> list[range]:
    """Routes as ranges of passages, given each passage's `run`. They overlap.

    If there are more than `most`, an even sample of them is taken.
    """
    firsts = np.flatnonzero(np.diff(runs, prepend=-1))
    routes = [
        range(start, end if start == first else min(start + ROUTE_STOPS, end))
        for first, end in zip(firsts, np.append(firsts, len(runs))[1:], strict=True)
        for start in range(first, end, 2)
    ]
    if len(routes) <= most:
        return routes
    return [routes[at] for at in np.linspace(0, len(routes) - 1, most).astype(int)]
