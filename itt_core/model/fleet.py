"""The vehicles a plan may use."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from itt_core.model.clock import shift_end_after
from itt_core.model.errors import InputError
from itt_core.model.loads import Loads, as_loads, as_names, by_unit, conversion

# The `end` of a vehicle whose day is over at its last stop.
ANYWHERE = "anywhere"

_AT_LEAST_ZERO = (
    *("count", "capacity", "break_min", "max_stops", "reload_min"),
    *("cost_per_vehicle", "cost_per_hour", "cost_per_km"),
)
_ABOVE_ZERO = ("max_hours", "break_after_hours", "speed_factor", "height_m", "weight_t")


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """`count` alike vehicles. None means no limit; with no `shift_start`, the day's start holds.

    `capacity` limits loads that have no unit, and `capacities` those that do, such as
    `{"kg": 1200}`. `carrying` is what it has picked up already when its route starts.

    `start` and `end` are stop ids: by default the first depot, and back to the start. With
    `reload` it may visit a depot on its way, one of `reload_at` if that names any. There it
    unloads and loads in `reload_min` minutes, or else in the depot's own loading time.

    The driver rests `break_min` minutes from `break_from` on, and is done by `break_until`. With
    `break_after_hours`, a break is due after that much work in place of at a time of day.

    `has` lists its skills. A `speed_factor` of 0.8 drives at 80% of the usual speed. `height_m`
    and `weight_t` keep it off roads with lower limits. Hours are paid from loading to the end.
    """

    name: str = "Van"
    count: int = 1
    capacity: float | None = None
    shift_start: float | None = None
    shift_end: float | None = None
    break_min: float = 0.0
    break_from: float = 12 * 60
    cost_per_vehicle: float = 40.0
    cost_per_hour: float = 30.0
    cost_per_km: float = 0.3
    capacities: Loads = ()
    carrying: Loads = ()
    start: str | None = None
    end: str | None = None
    max_hours: float | None = None
    max_stops: int | None = None
    break_until: float | None = None
    break_after_hours: float | None = None
    reload: bool = False
    reload_min: float | None = None
    reload_at: tuple[str, ...] = ()
    has: tuple[str, ...] = ()
    speed_factor: float = 1.0
    height_m: float | None = None
    weight_t: float | None = None

    def __post_init__(self) -> None:
        for field in ("capacities", "carrying"):
            object.__setattr__(self, field, as_loads(getattr(self, field), self.name))
        for field in ("reload_at", "has"):
            object.__setattr__(self, field, as_names(getattr(self, field)))
        for field in (*_AT_LEAST_ZERO, *_ABOVE_ZERO):
            value, positive = getattr(self, field), field in _ABOVE_ZERO
            if value is not None and (not 0 <= value < math.inf or (positive and not value)):
                least = "above 0" if positive else "of 0 or more"
                raise InputError(f"{self.name}: {field} is {value:g}. Give a number {least}.")
        spans = (
            ("shift", self.shift_start, self.shift_end),
            ("break", self.break_from, self.break_until),
        )
        for span, start, end in spans:
            if start is not None and end is not None and shift_end_after(start, end) <= start:
                raise InputError(
                    f"{self.name}: the {span} ends before it starts. Correct the times."
                )
        if self.break_until is not None and self.break_after_hours is not None:
            raise InputError(
                f"{self.name}: its break has both a span of time and a number of hours. Give one."
            )

    @property
    def limits(self) -> dict[str, float]:
        """What it carries at most, by unit. A plain `capacity` has the unit ""."""
        return by_unit(self.capacity, self.capacities)

    def limits_for(self, units: Sequence[str]) -> dict[str, float]:
        """Its limits under the names of the orders' `units`.

        Tonnes limit kilograms, and litres cubic metres. Unless some loads have no unit, a plain
        `capacity` limits the first one; and an only capacity limits loads that all have none.
        """
        limits = self.limits
        if len(limits) == 1 and (list(units) == [""] or ("" in limits and "" not in units)):
            return dict(zip(units or [""], limits.values(), strict=False))
        converted = {
            unit: amount * factor
            for unit in units
            for own, amount in limits.items()
            if (factor := conversion(own, unit))
        }
        return converted | limits

    def lacks(self, skills: Iterable[str]) -> list[str]:
        """Those of the skills that it does not have, whatever their letter case."""
        has = {skill.casefold() for skill in self.has}
        return [skill for skill in skills if skill.casefold() not in has]

    def is_among(self, names: Iterable[str]) -> bool:
        """Whether one of the names is its own, whatever the letter case."""
        return any(name.casefold() == self.name.casefold() for name in names)


@dataclass(frozen=True)
class Fleet:
    """With `balance`, plans share the work evenly among all vehicles, even if that costs more."""

    types: tuple[VehicleType, ...]
    balance: bool = False

    def __post_init__(self) -> None:
        if self.size < 1:
            raise InputError("The fleet has no vehicles. Give a count of at least 1.")
        if len({kind.name for kind in self.types}) < len(self.types):
            raise InputError("Two vehicle types share a name. Give each its own.")

    @property
    def size(self) -> int:
        return sum(kind.count for kind in self.types)

    @property
    def terminals(self) -> tuple[str, ...]:
        """The ids of the stops that vehicles name as their start or end."""
        named = (stop_id for kind in self.types for stop_id in (kind.start, kind.end))
        return tuple(dict.fromkeys(each for each in named if each and each != ANYWHERE))

    def __getitem__(self, name: str | None) -> VehicleType:
        """The type of that name; the first for a route that names none."""
        for kind in self.types:
            if name in (None, kind.name):
                return kind
        raise InputError(f"The fleet has no vehicle type {name}. Add it, or plan again.")
