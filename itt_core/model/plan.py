"""What a strategy returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Route:
    """One vehicle's stop ids in order, without its start and end. A depot's id is a reload.

    `departure` is when it drives off, already loaded. `vehicle` names its type in a fleet. A break
    that may lie anywhere in a span is taken after the first stop finished from `break_at` on, or
    by default as late as the span allows.
    """

    stops: tuple[str, ...]
    departure: float
    vehicle: str | None = None
    break_at: float | None = None


@dataclass(frozen=True)
class Violation:
    """A broken rule: its name, where it is broken, by how much, and all that in a sentence.

    `route` is a place in the plan's routes, from 0. `stop` is None where no one stop is at fault.
    """

    rule: str
    route: int
    stop: str | None
    amount: float
    message: str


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
    sentences for the planner, such as why a target is out of reach. `violations` are the rules
    that it breaks on mean times.
    """

    strategy: str
    routes: tuple[Route, ...]
    unserved: tuple[Unserved, ...] = ()
    regret: Regret | None = None
    proven: bool = False
    notes: tuple[str, ...] = ()
    violations: tuple[Violation, ...] = ()
