"""Places to serve."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.clock import format_clock
from itt_core.model.errors import InputError
from itt_core.model.geo import distance_m

MAX_STOPS = 2_000


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A place to serve, or the depot.

    Windows are minutes after midnight. `service_min` is None where the user gave none, which
    counts as 0 until it is learned from visits. When a fleet has no room for everyone, stops of
    lower `priority` are left out first. The depot's `window_end` is the deadline for returning.
    """

    id: str
    name: str = ""
    lat: float | None = None
    lon: float | None = None
    window_start: float | None = None
    window_end: float | None = None
    hard_window: bool = False
    service_min: float | None = None
    demand: float = 0.0
    priority: int = 1
    zone: str = ""
    waiting_factor: float = 1.0
    lateness_factor: float = 1.0
    radius_m: float | None = None

    def __post_init__(self) -> None:
        if self.closes < self.opens:
            raise InputError(
                f"Stop {self.id}: its window closes at {format_clock(self.closes)}, before it "
                f"opens at {format_clock(self.opens)}. Swap or correct the two times."
            )
        floors = {"service_min": 0, "demand": 0, "waiting_factor": 1, "lateness_factor": 1}
        for column, floor in floors.items():
            value = getattr(self, column)
            if value is not None and not floor <= value < math.inf:
                raise InputError(
                    f"Stop {self.id}: {column} is {value:g}. Give a number of at least {floor}."
                )

    @property
    def label(self) -> str:
        """A bare number would be taken for the stop's place in a route."""
        return self.name or (f"Stop {self.id}" if self.id.isdecimal() else self.id)

    @property
    def opens(self) -> float:
        return -math.inf if self.window_start is None else self.window_start

    @property
    def closes(self) -> float:
        return math.inf if self.window_end is None else self.window_end


@dataclass(frozen=True)
class Stops:
    """A list of stops with the depot first. A stop's place in it is its row in every matrix."""

    items: tuple[Stop, ...]

    def __post_init__(self) -> None:
        if not self.items:
            raise InputError("There are no stops. List the depot and at least one stop.")
        if len(self.items) > MAX_STOPS:
            raise InputError(
                f"There are {len(self.items):,} stops and the limit is {MAX_STOPS:,}. "
                "Split the list by day or by area."
            )
        repeated, times = Counter(self.ids).most_common(1)[0]
        if times > 1:
            raise InputError(f"Stop {repeated} is listed {times} times. Give each its own id.")

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[Stop]:
        return iter(self.items)

    def __getitem__(self, stop_id: str) -> Stop:
        return self.items[self.index(stop_id)]

    @property
    def depot(self) -> Stop:
        return self.items[0]

    @property
    def customers(self) -> tuple[Stop, ...]:
        return self.items[1:]

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(stop.id for stop in self.items)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {stop_id: row for row, stop_id in enumerate(self.ids)}

    def index(self, stop_id: str) -> int:
        if stop_id not in self._rows:
            raise InputError(f"Stop {stop_id} is not on the stop list. Add it or correct the id.")
        return self._rows[stop_id]

    def caption(self, stop_id: str) -> str:
        """The stop's name and id, which tell it from its namesakes."""
        stop = self[stop_id]
        return stop.label if stop.name in ("", stop_id) else f"{stop.name} ({stop_id})"

    def select(self, stop_ids: Iterable[str]) -> "Stops":
        """The depot and the given stops, in this list's order."""
        rows = sorted({0, *map(self.index, stop_ids)})
        return Stops(tuple(self.items[row] for row in rows))

    def column(self, field: str, missing: float = math.nan) -> Floats:
        """One numeric field or property of every stop, such as `lat` or `closes`."""
        values = (getattr(stop, field) for stop in self.items)
        return np.array([missing if value is None else value for value in values], dtype=float)

    @property
    def has_windows(self) -> bool:
        """Whether any waiting or lateness can arise, the return to the depot included."""
        opens = any(stop.window_start is not None for stop in self.customers)
        return opens or any(stop.window_end is not None for stop in self.items)

    @property
    def has_deadlines(self) -> bool:
        """Whether any customer's window closes, so that it can be served late."""
        return any(stop.window_end is not None for stop in self.customers)

    @property
    def has_positions(self) -> bool:
        return all(stop.lat is not None and stop.lon is not None for stop in self.items)

    def distances_m(self) -> Floats:
        """Straight-line distances between all stops; NaN where a position is missing."""
        lat, lon = self.column("lat"), self.column("lon")
        return distance_m(lat[:, None], lon[:, None], lat, lon)
