"""A single tour's timing, as arrays, for solvers that weigh many tours at once.

A tour has no break, load or reload, so its step comes down to the schedule's `service_start` and
`planned_stay`. A property test holds `serve` equal to the evaluator.
"""

from typing import Any, NamedTuple

import numpy as np

from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.model.problem import Problem
from itt_core.schedule.arithmetic import NEVER, Minutes, larger
from itt_core.schedule.clock import Window, service_start
from itt_core.schedule.records import records_of
from itt_core.schedule.step import planned_stay, window_at


class Windows(NamedTuple):
    """An entry per stop of the tour, in a form that compiled code accepts.

    `stay` is the time always spent at a stop. Where orders share a place, `parking` comes on top
    on the legs on which the vehicle `drives_on`.
    """

    start: float
    opens: Floats
    missed_after: Floats
    reopens: Floats
    closes: Floats
    stay: Floats
    waiting_factor: Floats
    lateness_factor: Floats
    parking: Floats
    drives_on: Bools
    shares_parking: bool

    @classmethod
    def of(cls, problem: Problem, rows: Ints, departure: float) -> "Windows":
        """For a tour of the given rows of the stop list, the depot first."""
        records = records_of(problem)
        stops, vehicle = records.stops[rows], records.vehicles[0]
        drives_on = problem.intervals.mean[np.ix_(rows, rows)] > 0
        drives_on[:, 0] = drives_on[np.diag_indices(len(rows))] = True
        columns = [
            (
                *window_at(stop, -NEVER, at == 0),
                stop["due"],
                planned_stay(stop, vehicle, drives_on[at].all(), at == 0),
                stop["waiting_factor"],
                stop["lateness_factor"],
                planned_stay(stop, vehicle, True, at == 0),
            )
            for at, stop in enumerate(stops)
        ]
        opens, missed, reopens, closes, stay, waiting, lateness, full = np.array(columns).T.copy()
        timing = (opens, missed, reopens, closes, stay, waiting, lateness, full - stay)
        return cls(float(departure), *timing, drives_on, bool((full > stay).any()))

    @property
    def waiting_can_move(self) -> bool:
        """Whether a second window can shift a wait to a stop where it costs more."""
        return bool((self.reopens > self.opens).any() and np.ptp(self.waiting_factor[1:]))


def serve(
    windows: Windows, origin: Any, stop: Any, clock: Minutes, drive: Minutes
) -> tuple[Minutes, Minutes, Minutes]:
    """Drive from `origin` and serve `stop`, for arrays of tours or, compiled, for a single one.

    Returns the new clock, the cost of waiting and the cost of lateness.
    """
    arrival = clock + drive
    if windows.shares_parking:
        arrival = arrival + windows.parking[origin] * windows.drives_on[origin, stop]
    window = Window(windows.opens[stop], windows.missed_after[stop], windows.reopens[stop])
    start = service_start(window, arrival)
    waiting = windows.waiting_factor[stop] * (start - arrival)
    lateness = windows.lateness_factor[stop] * larger(arrival - windows.closes[stop], 0.0)
    return start + windows.stay[stop], waiting, lateness
