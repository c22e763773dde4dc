"""What each vehicle does and when: its orders, reloads and breaks, from a simulated plan."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from itt_core.evaluation.customer_windows import CustomerWindow, PromiseStyle
from itt_core.evaluation.simulation import Outcome
from itt_core.model.fleet import ANYWHERE
from itt_core.model.plan import Route
from itt_core.model.stops import Stop, Stops
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import Schedule
from itt_core.schedule.violations import route_names

Load = Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Break:
    """A break that the driver takes on most days. It is `on_arrival` at a stop, or else before."""

    start: float
    minutes: float
    on_arrival: bool


@dataclass(frozen=True, kw_only=True)
class Call:
    """A route's visit to an order or to a depot, at the `position` that is counted from 1.

    `number` counts the orders alone, as sheets, maps and the board do; a reload has none.
    `arrival` is the average over the simulated days, and `promise` what the customer is told.
    `on_time` is NaN for a visit that is held to no time. `on` and `off` are what goes onto the
    vehicle and off it.
    """

    position: int
    number: int | None
    stop: Stop
    is_reload: bool
    arrival: float
    promise: CustomerWindow | None
    on_time: float
    on: Load
    off: Load
    break_before: Break | None


@dataclass(frozen=True, kw_only=True)
class Itinerary:
    """One vehicle's day. `end` is None if the day is over at its last stop.

    It starts to load `first_load` at `began`, and is done at `back` on average.
    `last_break` lies between its last call and its end. `overtime` is a share of days.
    """

    name: str
    route: Route
    start: Stop
    end: Stop | None
    began: float
    first_load: Load
    calls: tuple[Call, ...]
    last_break: Break | None
    back: float
    km: float
    cost: float
    overtime: float

    @property
    def orders(self) -> list[Call]:
        """The calls that are not reloads."""
        return [call for call in self.calls if not call.is_reload]

    @property
    def breaks(self) -> list[Break]:
        """The day's breaks in order."""
        return list(filter(None, (*(call.break_before for call in self.calls), self.last_break)))

    @property
    def delivered(self) -> Load:
        """What it delivers over all its trips."""
        return _total(call.off for call in self.orders)

    @property
    def collected(self) -> Load:
        """What it picks up over all its trips."""
        return _total(call.on for call in self.orders)

    @property
    def path(self) -> list[Stop]:
        """Every place that it passes, from its start to its end."""
        return [self.start, *(call.stop for call in self.calls), *filter(None, [self.end])]


def itineraries(outcome: Outcome, style: PromiseStyle | None = None) -> list[Itinerary]:
    """An itinerary per route, with promises for its orders if a `style` is given."""
    names = route_names(outcome.problem, outcome.plan.routes)
    pairs = zip(names, outcome.schedules, strict=True)
    return [_itinerary(outcome, name, schedule, style) for name, schedule in pairs]


def _itinerary(
    outcome: Outcome, name: str, schedule: Schedule, style: PromiseStyle | None
) -> Itinerary:
    problem, route = outcome.problem, schedule.route
    stops, chances = problem.stops, outcome.service_level_per_stop
    breaks, arrivals = dict(_usual_breaks(schedule)), schedule.arrival.mean(axis=1)
    calls = []
    for at, stop in enumerate(stops[stop_id] for stop_id in route.stops):
        is_reload = not schedule.serves[at]
        on: Load = stop.collected
        off: Load = stop.delivered
        if is_reload:
            on, off = _on_board(stops, schedule, at + 1), _on_board(stops, schedule, at)
        call = Call(
            position=at + 1,
            number=None if is_reload else int(schedule.serves[: at + 1].sum()),
            stop=stop,
            is_reload=is_reload,
            arrival=float(arrivals[at]),
            promise=style.window(schedule.service_start[at]) if style and not is_reload else None,
            on_time=chances[stop.id].value if stop.id in chances else math.nan,
            on=on,
            off=off,
            break_before=breaks.get(at),
        )
        calls.append(call)
    open_end = problem.fleet is not None and problem.fleet[route.vehicle].end == ANYWHERE
    return Itinerary(
        name=name,
        route=route,
        start=stops.items[schedule.origins[0]],
        end=None if open_end else stops.items[schedule.rows[-1]],
        began=schedule.began,
        first_load=_on_board(stops, schedule, 0),
        calls=tuple(calls),
        last_break=breaks.get(len(calls)),
        back=float(schedule.leaving[-1].mean()),
        km=schedule.km,
        cost=float(schedule.money.mean()),
        overtime=float((schedule.overtime > TOLERANCE).mean()),
    )


def _usual_breaks(schedule: Schedule) -> Iterator[tuple[int, Break]]:
    """Each break that is taken on most days, with the visit before which it most often falls."""
    rests = schedule.resting > 0
    ordinal = rests.cumsum(axis=0) * rests
    for number in range(1, int(np.median(rests.sum(axis=0))) + 1):
        at = int((ordinal == number).sum(axis=1).argmax())
        days = ordinal[at] == number
        start = float(np.median(schedule.break_start[at, days]))
        waited = start >= np.median(schedule.arrival[at, days]) - TOLERANCE
        yield at, Break(start=start, minutes=schedule.resting[at].max(), on_arrival=bool(waited))


def _on_board(stops: Stops, schedule: Schedule, at: int) -> Load:
    """What the vehicle carries on its way to visit `at`."""
    amounts = zip(stops.units, schedule.loads[at].tolist(), strict=True)
    return {unit: amount for unit, amount in amounts if amount > TOLERANCE}


def _total(loads: Iterable[Load]) -> Load:
    total: Counter[str] = Counter()
    for load in loads:
        total.update(load)
    return dict(total)
