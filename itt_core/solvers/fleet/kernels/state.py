"""What the compiled search keeps between its steps."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from itt_core.solvers.fleet.instance import Instance, Itinerary

# The cost of a route that breaks a rule.
BROKEN = 1e15
# How many places are priced in full for each stop that is put back.
SHORTLIST = 6
# In place of a vehicle's number: the stop is left out, was taken out in this step, or is not this
# search's to move.
UNSERVED, REMOVED, FROZEN = -1, -2, -3
# The entries of `Workspace.counts`. The random generator keeps its state in the first.
RANDOM, STEPS, FITTING_STEPS, TOUCHED, WAITING, LEFT_OUT, MOVABLE, CENTRE, STAMP = range(9)
# How a stop goes into a gap: as it is, or as a trip of its own with a reload before or after it.
PLAIN, RELOAD_BEFORE, RELOAD_AFTER = range(3)


def _record(whole: str, real: str) -> np.dtype:
    return np.dtype([(n, np.int64) for n in whole.split()] + [(n, float) for n in real.split()])


# `size` counts a route's stops and `orders` those that are no reloads. `cost` is `money` plus the
# price of lateness, and `estimated` if it comes from the screen alone. `late` is the expected
# number of late stops, and `overdue` the minutes by which expected arrivals miss their windows.
# The route leaves `offset` minutes later than the screen suggests, and is `idle` for so many.
ROUTE = _record(
    "size orders estimated", "departure put_off offset idle overload money late overdue cost"
)
# The leg from `before` to `after`, where a stop may go in. `leave` is the earliest time to drive
# off, and `reach` the latest to arrive that breaks no rule. The trip's goods must be loaded by
# `load_by`, at least `lead` minutes before leaving. `head` and `tail` are the segments of the
# route on either side.
GAP = np.dtype(
    [
        *_record("before after", "leave reach drive km stay opens due load_by lead").descr,
        ("head", float, 4),
        ("tail", float, 4),
    ]
)
# A place for a stop, with the `extra` cost that the screen expects and whether it is `sure` of it.
PLACE = _record("vehicle at way sure", "extra departure")


class Solution(NamedTuple):
    """A plan in the making: each vehicle has a row of stops and a ROUTE record."""

    rows: np.ndarray
    routes: np.ndarray

    @classmethod
    def empty(cls, instance: Instance) -> "Solution":
        vehicles = len(instance.kinds)
        return cls(np.zeros((vehicles, _longest(instance)), np.int32), np.zeros(vehicles, ROUTE))

    def fill(self, itineraries: Iterable[Itinerary]) -> None:
        """Hold these itineraries and no others. They are not priced yet."""
        self.routes[:] = 0
        for vehicle, rows, departure, put_off in itineraries:
            self.rows[vehicle, : len(rows)] = rows
            route = self.routes[vehicle]
            route["size"], route["departure"], route["put_off"] = len(rows), departure, put_off

    def itineraries(self) -> tuple[Itinerary, ...]:
        routes = enumerate(self.routes[["size", "departure", "put_off"]].tolist())
        return tuple(
            Itinerary(vehicle, tuple(self.rows[vehicle, :size].tolist()), departure, put_off)
            for vehicle, (size, departure, put_off) in routes
            if size
        )


class Prices(NamedTuple):
    """What lateness costs: `late` is for a minute of it on fixed times, or a stop over scenarios.

    Places are screened on planning times x `stretch`, at `screened` per minute late. Over
    scenarios, each minute by which an expected arrival misses its window costs `overdue` on top.
    Overloading a vehicle by one average order costs `overload`, which by default rules it out.
    Moving a plan's departures is expected to save no more than `settling`.
    """

    late: float
    screened: float
    stretch: float = 1.0
    overdue: float = 0.0
    settling: float = 0.0
    overload: float = 1e30


class Workspace(NamedTuple):
    """The working memory of one search. `counts` holds the lengths of its lists.

    The lists are the vehicles `touched` in this step, the stops `waiting` to be put back, those
    `left_out` before it, and all that are `movable`. Only `usable` vehicles are given stops.
    `marks` has a column per vehicle, for being touched, listed in `nearby`, and changed since the
    best plan. `idle` is a vehicle of each type that has no route, or -1.

    `gap_loads` holds by vehicle, gap and unit the most on board up to the gap, and from it on.
    `missing` counts unserved stops by rank, for this plan, the kept one and the best.
    `lanes` has the clock and the break of every scenario.
    """

    counts: np.ndarray
    gaps: np.ndarray
    gap_loads: np.ndarray
    vehicle_of: np.ndarray
    usable: np.ndarray
    marks: np.ndarray
    touched: np.ndarray
    nearby: np.ndarray
    idle: np.ndarray
    waiting: np.ndarray
    left_out: np.ndarray
    is_left_out: np.ndarray
    movable: np.ndarray
    keys: np.ndarray
    missing: np.ndarray
    places: np.ndarray
    trial: np.ndarray
    load: np.ndarray
    starts: np.ndarray
    lanes: np.ndarray

    @classmethod
    def of(cls, instance: Instance, scenarios: int, seed: int) -> "Workspace":
        stops, vehicles, longest = len(instance.fits), len(instance.kinds), _longest(instance)
        units = len(instance.records.per_unit)
        return cls(
            counts=np.array([seed] + [0] * STAMP, np.int64),
            gaps=np.zeros((vehicles, longest + 2), GAP),
            gap_loads=np.zeros((vehicles, longest + 1 if instance.loads_vary else 1, units, 2)),
            vehicle_of=np.zeros(stops, np.int32),
            usable=np.ones(vehicles, np.bool_),
            marks=np.zeros((3, vehicles), np.int64),
            touched=np.zeros(vehicles, np.int64),
            nearby=np.zeros(vehicles + 1, np.int64),
            idle=instance.types["first"].copy(),
            waiting=np.zeros(stops, np.int32),
            left_out=np.zeros(stops, np.int32),
            is_left_out=np.zeros(stops, np.bool_),
            movable=np.zeros(stops, np.int32),
            keys=np.zeros(stops),
            missing=np.zeros((3, instance.records.stops["rank"].max() + 1), np.int64),
            places=np.zeros(SHORTLIST, PLACE),
            trial=np.zeros(longest, np.int32),
            load=np.zeros((3, units)),
            starts=np.zeros(longest + 1),
            lanes=np.zeros((2, scenarios), np.float32),
        )


# The rows of `Workspace.marks`.
IS_TOUCHED, IS_NEARBY, IS_CHANGED = range(3)


def _longest(instance: Instance) -> int:
    """The most stops that a route can have, with a reload before each order."""
    return len(instance.fits) * (2 if instance.loads_vary else 1) + 2
