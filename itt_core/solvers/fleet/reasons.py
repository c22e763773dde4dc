"""Why a stop is left out, and what the planner can do about it."""

from collections.abc import Iterable

import numpy as np

from itt_core.model.clock import format_clock
from itt_core.model.plan import Unserved
from itt_core.model.problem import Problem
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.solvers.fleet.day import Day, Trip, unserved_rows
from itt_core.solvers.fleet.rules import carriers, servable


def left_out(problem: Problem, day: Day, trips: Iterable[Trip]) -> tuple[Unserved, ...]:
    ids = problem.stops.ids
    return tuple(Unserved(ids[row], _reason(day, row)) for row in unserved_rows(day, trips))


def _reason(day: Day, row: int) -> str:
    stop, vans = day.stops[row], day.vans[carriers(day, row)]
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
