"""Places to serve."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from itt_core.model.arrays import Bools, Floats
from itt_core.model.clock import format_clock
from itt_core.model.errors import InputError
from itt_core.model.geo import distance_m
from itt_core.model.ids import id_finder
from itt_core.model.loads import Loads, as_loads, as_names, by_unit

MAX_STOPS = 2_000


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A row of the stop list: an order to serve, or a depot.

    Windows and `ready` are minutes after midnight. A vehicle that misses the first window waits
    for the second. A depot's window is its opening hours, and its `service_min` the loading time.

    `service_min` is None where the user gave none, which counts as 0 until it is learned from
    visits. `parking_min` comes on top, once for all the orders served at a place in one visit.

    `demand` is delivered and `pickup` collected; `demands` and `pickups` hold the same by unit,
    such as `{"kg": 120}`. The goods are at the depot from `ready` on.

    A vehicle must have every skill in `needs`. If `vehicles` names any types, only they may come;
    those in `barred` may not. When there is no room for everyone, stops of lower `priority` are
    left out first.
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
    depot: bool = False
    address: str = ""
    window_start_2: float | None = None
    window_end_2: float | None = None
    parking_min: float = 0.0
    pickup: float = 0.0
    demands: Loads = ()
    pickups: Loads = ()
    ready: float | None = None
    needs: tuple[str, ...] = ()
    vehicles: tuple[str, ...] = ()
    barred: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for field in ("demands", "pickups"):
            object.__setattr__(self, field, as_loads(getattr(self, field), f"Stop {self.id}"))
        for field in ("needs", "vehicles", "barred"):
            object.__setattr__(self, field, as_names(getattr(self, field)))
        self._check_windows()
        floors = dict.fromkeys(("service_min", "parking_min", "demand", "pickup"), 0)
        for column, floor in {**floors, "waiting_factor": 1, "lateness_factor": 1}.items():
            value = getattr(self, column)
            if value is not None and not floor <= value < math.inf:
                raise InputError(
                    f"Stop {self.id}: {column} is {value:g}. Give a number of at least {floor}."
                )

    def _check_windows(self) -> None:
        for opens, closes in self.windows:
            if closes < opens:
                raise InputError(
                    f"Stop {self.id}: its window closes at {format_clock(closes)}, before it "
                    f"opens at {format_clock(opens)}. Swap or correct the two times."
                )
        if len(self.windows) > 1 and self.windows[1][0] < self.windows[0][1]:
            raise InputError(
                f"Stop {self.id}: its second window must open after the first has closed. "
                "Give the earlier window first, with its end, and the later one with its start."
            )

    @property
    def windows(self) -> tuple[tuple[float, float], ...]:
        """One or two pairs of opening and closing time, infinite where none is given."""
        given = [(self.window_start, self.window_end)]
        if (self.window_start_2, self.window_end_2) != (None, None):
            given.append((self.window_start_2, self.window_end_2))
        return tuple(
            (-math.inf if opens is None else opens, math.inf if closes is None else closes)
            for opens, closes in given
        )

    @property
    def delivered(self) -> dict[str, float]:
        """What is delivered here, by unit. A plain `demand` has the unit ""."""
        return by_unit(self.demand or None, self.demands)

    @property
    def collected(self) -> dict[str, float]:
        """What is picked up here, by unit. A plain `pickup` has the unit ""."""
        return by_unit(self.pickup or None, self.pickups)

    @property
    def label(self) -> str:
        """A bare number would be taken for the stop's place in a route."""
        return self.name or (f"Stop {self.id}" if self.id.isdecimal() else self.id)

    @property
    def opens(self) -> float:
        """When the first window opens."""
        return self.windows[0][0]

    @property
    def closes(self) -> float:
        """When the last window closes."""
        return self.windows[-1][1]


@dataclass(frozen=True)
class Stops:
    """A list of stops with a depot first. A stop's place in it is its row in every matrix.

    `terminals` are the ids of rows where a vehicle starts or ends, such as a driver's home. Like
    depots they are not customers, but nothing is reloaded there.
    """

    items: tuple[Stop, ...]
    terminals: tuple[str, ...] = ()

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

    def __hash__(self) -> int:
        return self._hash

    def __getstate__(self) -> dict[str, object]:
        """Without what was worked out here, since another process hashes text differently."""
        return {"items": self.items, "terminals": self.terminals}

    @cached_property
    def _hash(self) -> int:
        return hash((self.items, self.terminals))

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[Stop]:
        return iter(self.items)

    def __getitem__(self, stop_id: str) -> Stop:
        return self.items[self.index(stop_id)]

    @property
    def depot(self) -> Stop:
        return self.items[0]

    @cached_property
    def depots(self) -> tuple[Stop, ...]:
        """The first row, and every other that is marked as a depot."""
        return (self.depot, *(stop for stop in self.items[1:] if stop.depot))

    @cached_property
    def is_customer(self) -> Bools:
        """For each row, whether it is an order to serve."""
        others = {*(stop.id for stop in self.depots), *self.terminals}
        return np.array([stop_id not in others for stop_id in self.ids])

    @cached_property
    def customers(self) -> tuple[Stop, ...]:
        return tuple(compress(self.items, self.is_customer))

    def customers_among(self, stop_ids: Iterable[str]) -> tuple[str, ...]:
        """The ids that are orders, in the order given: a route's stops without its reloads."""
        return tuple(each for each in stop_ids if self.is_customer[self.index(each)])

    @cached_property
    def units(self) -> tuple[str, ...]:
        """The units in which any order has a load. A plain load has the unit ""."""
        loads = (load for stop in self.customers for load in (stop.delivered, stop.collected))
        return tuple(dict.fromkeys(unit for load in loads for unit in load))

    @cached_property
    def ids(self) -> tuple[str, ...]:
        return tuple(stop.id for stop in self.items)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {stop_id: row for row, stop_id in enumerate(self.ids)}

    def find(self, stop_id: str) -> str | None:
        """The id on this list that is meant, whatever its letter case and spaces."""
        return stop_id if stop_id in self._rows else id_finder(self.ids)(stop_id)

    def index(self, stop_id: str) -> int:
        if stop_id in self._rows:
            return self._rows[stop_id]
        if (found := self.find(stop_id)) is None:
            raise InputError(f"Stop {stop_id} is not on the stop list. Add it or correct the id.")
        return self._rows[found]

    def caption(self, stop_id: str) -> str:
        """The stop's name and id, which tell it from its namesakes."""
        stop = self[stop_id]
        return stop.label if stop.name in ("", stop_id) else f"{stop.name} ({stop_id})"

    def select(self, stop_ids: Iterable[str]) -> "Stops":
        """The given stops and all depots and terminals, in this list's order."""
        rows = sorted({*np.flatnonzero(~self.is_customer).tolist(), *map(self.index, stop_ids)})
        return replace(self, items=tuple(self.items[row] for row in rows))

    def column(self, field: str, missing: float = math.nan) -> Floats:
        """One numeric field or property of every stop, such as `lat` or `closes`."""
        if (field, missing) not in self._columns:
            values = (getattr(stop, field) for stop in self.items)
            filled = [missing if value is None else value for value in values]
            self._columns[field, missing] = np.array(filled, dtype=float)
        return self._columns[field, missing].copy()

    @cached_property
    def _columns(self) -> dict[tuple[str, float], Floats]:
        return {}

    @property
    def has_windows(self) -> bool:
        """Whether any waiting or lateness can arise, the return to the depot included."""
        opens = any(stop.window_start is not None for stop in self.customers)
        return opens or any(stop.window_end is not None for stop in self.items)

    @cached_property
    def has_deadlines(self) -> bool:
        """Whether any customer's window closes, so that it can be served late."""
        return any(stop.closes < math.inf for stop in self.customers)

    @cached_property
    def has_positions(self) -> bool:
        return all(stop.lat is not None and stop.lon is not None for stop in self.items)

    def distances_m(self) -> Floats:
        """Straight-line distances between all stops; NaN where a position is missing."""
        lat, lon = self.column("lat"), self.column("lon")
        return distance_m(lat[:, None], lon[:, None], lat, lon)
