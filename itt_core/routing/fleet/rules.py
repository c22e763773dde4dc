"""The hard rules outside the compiled search: mending a route, and why a stop is left out."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from itt_core.model.clock import format_clock
from itt_core.model.plan import Unserved
from itt_core.model.problem import Problem
from itt_core.model.schedule import TOLERANCE
from itt_core.routing.fleet.day import Day, Trip
from itt_core.routing.fleet.kernels.cost import follow

# As plain Python, which works before anything is compiled.
_follow = follow.py_func


def servable(day: Day, row: int) -> bool:
    """Whether some van could serve the stop if it had nothing else to do."""
    return any(
        _follow(day, van, (row,), day.vans["start"][van])[2] < 0 for van in _carriers(day, row)
    )


def make_lawful(day: Day, van: int, rows: Sequence[int]) -> Trip:
    """The route without the stops that break a hard rule, leaving as late as saves waiting."""
    rules, kept = day.vans[van], list(rows)
    excess = day.stops["demand"][kept].sum() - rules["capacity"]
    for row in sorted(rows, key=lambda row: (-day.stops["rank"][row], -day.stops["demand"][row])):
        if excess > TOLERANCE and day.stops["demand"][row]:
            excess -= day.stops["demand"][row]
            kept.remove(row)
    while kept:
        _, _, broken_at, _, delay = _follow(day, van, kept, rules["start"])
        if broken_at < 0:
            return Trip(van, tuple(kept), max(math.floor(rules["start"] + delay), rules["start"]))
        del kept[broken_at]
    return Trip(van, (), rules["start"])


def money(day: Day, trips: Iterable[Trip]) -> float:
    """What lawful trips cost on planning times."""
    return sum(_follow(day, *trip)[0] for trip in trips)


def left_out(problem: Problem, day: Day, trips: Iterable[Trip]) -> tuple[Unserved, ...]:
    served = {row for trip in trips for row in trip.rows}
    return tuple(
        Unserved(problem.stops.ids[row], _reason(day, row))
        for row in range(1, len(day.stops))
        if row not in served
    )


def _carriers(day: Day, row: int) -> list[int]:
    """One van of each kind that can carry the stop's load."""
    firsts = np.unique(day.vans["kind"], return_index=True)[1]
    return firsts[day.vans["capacity"][firsts] + TOLERANCE >= day.stops["demand"][row]].tolist()


def _reason(day: Day, row: int) -> str:
    stop, vans = day.stops[row], day.vans[_carriers(day, row)]
    if not len(vans):
        return (
            f"Too heavy: its load is {stop['demand']:g} and the largest vehicle carries "
            f"{day.vans['capacity'].max():g}. Split the order or add a larger vehicle."
        )
    if servable(day, row):
        return (
            "No room left: every vehicle is full, or out of time for it. "
            "Add a vehicle, lengthen a shift or raise its priority."
        )
    arrival = vans["start"] + day.times[0, row]
    in_time = arrival <= stop["deadline"] + TOLERANCE
    if not in_time.any():
        return (
            f"Window out of reach: it closes at {format_clock(stop['deadline'])} and the earliest "
            f"arrival is {format_clock(arrival.min())}. Start earlier or widen the window."
        )
    done = np.maximum(arrival, stop["opens"]) + stop["service"]
    back = done + vans["break_min"] * (done >= vans["break_from"]) + day.times[row, 0]
    best = np.where(in_time, back - vans["end"], np.inf).argmin()
    return (
        f"{'Window out' if stop['opens'] > arrival[best] else 'Out'} of reach: a vehicle would be "
        f"back at {format_clock(back[best])} and must be back by "
        f"{format_clock(vans['end'][best])}. Lengthen the shift or plan it for another day."
    )
