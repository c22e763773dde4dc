"""One day to plan."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.day import fit_to_day
from itt_core.model.fleet import Fleet
from itt_core.model.geo import DETOUR
from itt_core.model.intervals import Intervals
from itt_core.model.scenarios import SelectedTraffic, Traffic
from itt_core.model.stops import Stops


@dataclass(frozen=True, eq=False)
class Detours:
    """The legs of a vehicle type that may not use every road, such as a tall truck.

    `slowdown` is each leg's time as a multiple of the usual one, and `km` its length.
    """

    slowdown: Floats
    km: Floats


@dataclass(frozen=True, eq=False)
class Problem:
    """Stops, their intervals in the same order, and the traffic that scenarios are drawn from.

    With no `fleet` this is the paper's single tour, which leaves at `start` exactly.
    `two_way` says whether a slow leg is slow in both directions when regret is measured; None
    means yes for symmetric intervals and no for directed ones. Without windows, a stop is
    promised its arrival on mean times plus `margin` minutes. `detours` go by the name of a vehicle
    type. `notes` say what was assumed in setting up the day; they are shown beside every answer.
    """

    stops: Stops
    intervals: Intervals
    traffic: Traffic
    _: KW_ONLY
    start: float = 8 * 60
    fleet: Fleet | None = None
    two_way: bool | None = None
    margin: float = 10.0
    detours: Mapping[str, Detours] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.intervals.ids != self.stops.ids:
            raise ValueError("The intervals must list the same stops in the same order.")
        stops, fleet, notes = fit_to_day(self.stops, self.fleet, self.start)
        all_notes = tuple(dict.fromkeys((*self.notes, *notes)))
        for name, value in (("stops", stops), ("fleet", fleet), ("notes", all_notes)):
            object.__setattr__(self, name, value)

    @property
    def slow_both_ways(self) -> bool:
        return self.intervals.symmetric if self.two_way is None else self.two_way

    @cached_property
    def km(self) -> Floats:
        """Each leg's length: as known, else estimated from straight lines; 0 without positions."""
        if self.intervals.km is not None:
            return self.intervals.km
        return np.nan_to_num(self.stops.distances_m()) * DETOUR / 1000

    def select(self, stop_ids: Iterable[str]) -> "Problem":
        """The same day with only these orders. Each keeps its luck in every scenario."""
        stops = self.stops.select(stop_ids)
        rows = np.array([self.stops.index(stop_id) for stop_id in stops.ids])
        legs, traffic = np.ix_(rows, rows), SelectedTraffic(self.traffic, rows)
        detours = {name: Detours(d.slowdown[legs], d.km[legs]) for name, d in self.detours.items()}
        intervals = self.intervals.select(stops.ids)
        return replace(self, stops=stops, intervals=intervals, traffic=traffic, detours=detours)
