"""What the compiled search keeps between steps."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from itt_core.solvers.fleet.day import Day, Trip

SHORTLIST = 6

# `late` is the expected number of late stops and `overdue` the minutes by which expected arrivals
# miss their windows. `cost` is `money` plus the price of lateness. `offset` is how much later the
# van leaves than the screen suggests.
TOUR = np.dtype(
    [("size", np.int64)]
    + [(field, float) for field in ("departure", "offset", "load")]
    + [(field, float) for field in ("money", "late", "overdue", "cost")]
)
# A place between two stops: the stretches of route before and after it, the earliest time to
# leave the first stop, and the latest to reach the second that breaks no hard rule.
GAP = np.dtype([("head", float, 4), ("tail", float, 4), ("leave", float), ("reach", float)])
PLACE = np.dtype([("van", np.int64), ("at", np.int64), ("extra", float), ("departure", float)])


class Draft(NamedTuple):
    """A plan in the making: a row of stops and a TOUR record per van."""

    rows: np.ndarray
    tours: np.ndarray

    @classmethod
    def of(cls, day: Day, trips: Iterable[Trip] = ()) -> "Draft":
        """The trips, not yet costed."""
        vans = len(day.vans)
        draft = cls(np.zeros((vans, len(day.stops)), np.int32), np.zeros(vans, TOUR))
        for van, rows, departure in trips:
            draft.rows[van, : len(rows)] = rows
            draft.tours["size"][van], draft.tours["departure"][van] = len(rows), departure
        return draft

    def trips(self) -> tuple[Trip, ...]:
        return tuple(
            Trip(van, tuple(self.rows[van, :size].tolist()), departure)
            for van, (size, departure) in enumerate(self.tours[["size", "departure"]].tolist())
            if size
        )


class Pricing(NamedTuple):
    """What lateness costs: a minute of it on fixed times, or a late stop over scenarios.

    Places are screened on planning times x `stretch`, at `screen_price` per minute late. Over
    scenarios, each minute by which an expected arrival misses its window costs `overdue` on top.
    A unit of load past a van's capacity costs `overload`, which by default rules it out.
    """

    price: float
    screen_price: float
    stretch: float = 1.0
    overdue: float = 0.0
    overload: float = 1e30


class Bench(NamedTuple):
    """Working memory of one search.

    `van_of` is negative for a stop on no route, `waiting` lists such stops, and `missing` counts
    them by rank for the plan being tried, the kept plan, the best one and an empty one. `touched`
    marks the vans changed in this step, and `nearby` those to try a stop in. `lanes` has two
    numbers per scenario. `counters` holds the random state, the steps of work done, and those of
    them done with no van overloaded.
    """

    gaps: np.ndarray
    van_of: np.ndarray
    touched: np.ndarray
    nearby: np.ndarray
    waiting: np.ndarray
    keys: np.ndarray
    missing: np.ndarray
    places: np.ndarray
    trial: np.ndarray
    lanes: np.ndarray
    counters: np.ndarray

    @classmethod
    def of(cls, day: Day, scenarios: int, seed: int) -> "Bench":
        stops, vans = len(day.stops), len(day.vans)
        return cls(
            gaps=np.zeros((vans, stops + 1), GAP),
            van_of=np.zeros(stops, np.int32),
            touched=np.zeros(vans, np.bool_),
            nearby=np.zeros(vans, np.bool_),
            waiting=np.zeros(stops, np.int32),
            keys=np.zeros(stops),
            missing=np.tile(np.bincount(day.stops["rank"][1:]), (4, 1)),
            places=np.zeros(SHORTLIST, PLACE),
            trial=np.zeros(stops, np.int32),
            lanes=np.zeros((2, scenarios), np.float32),
            counters=np.array([seed, 0, 0], np.int64),
        )
