"""The vehicles a plan may use."""

import math
from dataclasses import dataclass

from itt_core.model.errors import InputError


@dataclass(frozen=True, kw_only=True)
class VehicleType:
    """`count` alike vehicles. None means no limit; with no `shift_start`, the day's start holds.

    The driver rests `break_min` minutes after the first stop finished at or after `break_from`.
    Hours are paid from leaving the depot to returning.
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

    def __post_init__(self) -> None:
        amounts = ("count", "capacity", "break_min")
        for field in (*amounts, "cost_per_vehicle", "cost_per_hour", "cost_per_km"):
            value = getattr(self, field)
            if value is not None and not 0 <= value < math.inf:
                raise InputError(f"{self.name}: {field} is {value:g}. Give a number of 0 or more.")
        if self.shift_end is not None and self.shift_end <= (self.shift_start or 0):
            raise InputError(f"{self.name}: the shift ends before it starts. Correct the times.")


@dataclass(frozen=True)
class Fleet:
    types: tuple[VehicleType, ...]

    def __post_init__(self) -> None:
        if self.size < 1:
            raise InputError("The fleet has no vehicles. Give a count of at least 1.")
        if len({kind.name for kind in self.types}) < len(self.types):
            raise InputError("Two vehicle types share a name. Give each its own.")

    @property
    def size(self) -> int:
        return sum(kind.count for kind in self.types)

    def __getitem__(self, name: str | None) -> VehicleType:
        """The type of that name; the first for a route that names none."""
        for kind in self.types:
            if name in (None, kind.name):
                return kind
        raise InputError(f"The fleet has no vehicle type {name}. Add it, or plan again.")
