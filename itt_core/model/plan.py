"""What a strategy returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Route:
    """One vehicle's stop ids in order, without the depot. `vehicle` names its type in a fleet."""

    stops: tuple[str, ...]
    departure: float
    vehicle: str | None = None


@dataclass(frozen=True)
class Unserved:
    stop: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Regret:
    """A plan's cost in its own worst scenario, less the cost of the best plan there, its rival.

    Unless `proven`, a better rival may exist and the true regret be higher. No plan has less
    regret than `lower_bound`.
    """

    minutes: float
    rival: tuple[Route, ...]
    proven: bool
    lower_bound: float | None = None


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The routes of all vehicles.

    `proven` says that no plan does better by the strategy's own rule. `notes` are plain
    sentences for the planner, such as why a target is out of reach.
    """

    strategy: str
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...] = ()
    regret: Regret | None = None
    proven: bool = False
    notes: tuple[str, ...] = ()
