"""What is kept of a day on the road: its promises, its changes of plan, and what came of it."""

from dataclasses import dataclass, field
from datetime import date

from itt_core.model.plan import Route


@dataclass(frozen=True, kw_only=True)
class Promise:
    """What a customer was told: service starts from `start` to `end`, on a `chance` of days.

    `due` is the time that the stop is held to, if any, and `on_time` the chance of meeting it.
    """

    stop: str
    start: float
    end: float
    chance: float
    due: float | None = None
    on_time: float | None = None


@dataclass(frozen=True)
class Replan:
    """The vehicles' whole routes, in the plan's order, as they are from the time `at` on."""

    at: float
    routes: tuple[Route, ...]


@dataclass(frozen=True, kw_only=True)
class Tracking:
    """How a day went. `pings` is a Parquet file of those uploaded so far.

    Once the day is `closed`, its pings are in the log. What remains is the start of service at
    each stop that was `served`, and the stops that a tracked vehicle `skipped`.
    """

    day: date | None = None
    pings: bytes | None = field(default=None, repr=False)
    replans: tuple[Replan, ...] = ()
    closed: bool = False
    served: tuple[tuple[str, float], ...] = ()
    skipped: tuple[str, ...] = ()
