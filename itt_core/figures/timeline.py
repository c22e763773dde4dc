"""A route as a row of the planning board: its visits, and what lies between them.

Everything is placed by the schedule on mean times, on which rules are checked too. Chances and
ranges come from the simulated days. Times are minutes after midnight.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from itt_core.model.problem import Problem
from itt_core.model.stops import Stop
from itt_core.project.words import (
    RISKY,
    chance_text,
    clock_text,
    counted,
    load_text,
    money,
    window_text,
    windows_text,
)
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import Schedule, on_mean_times
from itt_core.schedule.punctuality import on_time

Fact = tuple[str, str]
Position = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Marker:
    """An order, a depot or, with no `id`, a reload, as the map and the timeline show it.

    `mark` is written inside it. `state` is empty, or one of risky, unserved, depot, served and
    skipped. Service starts within `range` on most days. An open end of a window is None.
    """

    id: str | None
    name: str
    mark: str
    tip: str
    at: Position | None = None
    where: str = ""
    state: str = ""
    start: float | None = None
    end: float | None = None
    range: tuple[float, float] | None = None
    windows: tuple[tuple[float | None, ...], ...] = ()
    pinned: bool = False
    broken: tuple[str, ...] = ()
    facts: tuple[Fact, ...] = ()


@dataclass(frozen=True)
class Span:
    """A stretch of a row. Its `kind` is drive, wait, break, loading, or off for outside a shift."""

    kind: str
    start: float
    end: float
    label: str


@dataclass(frozen=True, kw_only=True)
class Lane:
    """A vehicle's row, with a marker for each of its route's stops, and its `path` on the map."""

    name: str
    summary: str
    colour: str
    visits: tuple[Marker, ...] = ()
    spans: tuple[Span, ...] = ()
    path: Sequence[Position] = ()
    facts: tuple[Fact, ...] = ()
    broken: tuple[str, ...] = ()
    pinned: bool = False
    idle: bool = False


def route_lane(
    problem: Problem, simulated: Schedule, name: str, colour: str, confidence: float, currency: str
) -> Lane:
    """The row of a route that was driven through the simulated days."""
    mean = on_mean_times(problem, simulated.route)
    chances = on_time(problem, simulated).mean(axis=1)
    held = chances[~np.isnan(chances)]
    level = chance_text(held.mean()) if len(held) else ""
    orders = counted(int(mean.serves.sum()), "stop")
    return Lane(
        name=name,
        summary=" · ".join(filter(None, [level and f"{level} on time", orders])),
        colour=colour,
        visits=tuple(_visits(problem, mean, simulated, chances.tolist(), name, confidence)),
        spans=tuple(_spans(problem, mean)),
        facts=_given(
            ("Serves", orders), ("On time", level), *_totals(problem, simulated, currency)
        ),
    )


def stop_marker(stop: Stop, mark: str, state: str, remark: str, *facts: Fact) -> Marker:
    """The marker of a stop that is on no route: a depot, or an unserved order."""
    return Marker(
        id=stop.id,
        name=stop.label,
        mark=mark,
        tip=f"{stop.label}\n{remark}",
        at=_position(stop),
        where=remark,
        state=state,
        windows=_windows(stop),
        facts=_given(*facts, *_order_facts(stop)),
    )


def _visits(
    problem: Problem,
    mean: Schedule,
    simulated: Schedule,
    chances: list[float],
    vehicle: str,
    confidence: float,
) -> Iterator[Marker]:
    tails = [(1 - confidence) / 2, (1 + confidence) / 2]
    early, late = np.quantile(simulated.service_start, tails, axis=1)
    ranges = zip(
        np.floor(early + TOLERANCE).tolist(), np.ceil(late - TOLERANCE).tolist(), strict=True
    )
    times = np.hstack([mean.service_start, mean.leaving, mean.waiting]).round(2).tolist()
    numbers, risks = mean.serves.cumsum().tolist(), problem.stops.has_deadlines
    for at, (stop_id, usual) in enumerate(zip(mean.route.stops, ranges, strict=False)):
        stop, (start, end, wait) = problem.stops[stop_id], times[at]
        if not mean.serves[at]:
            name = f"the reload at {stop.label}"
            tip = f"Reload at {stop.label}, {window_text(start, end)}"
            yield Marker(id=None, name=name, mark="R", tip=tip, start=start, end=end)
            continue
        chance, where = chance_text(chances[at]), f"{vehicle}, stop {numbers[at]}"
        yield Marker(
            id=stop.id,
            name=stop.label,
            mark=str(numbers[at]),
            tip=f"{stop.label}\n{where}, at {clock_text(start)}"
            + f"\n{chance} on time" * bool(chance),
            at=_position(stop),
            where=where,
            state="risky" if risks and chances[at] < RISKY else "",
            start=start,
            end=end,
            range=usual,
            windows=_windows(stop),
            facts=_given(
                ("On time", chance and f"{chance} of days"),
                (
                    "Service on mean times",
                    window_text(start, end) if end - start >= 1 else clock_text(start),
                ),
                (f"Starts on {confidence:.0%} of days", window_text(*usual)),
                ("Waits", f"{wait:.0f} min" if wait >= 0.5 else ""),
                *_order_facts(stop),
            ),
        )


def _spans(problem: Problem, mean: Schedule) -> Iterator[Span]:
    def span(kind: str, what: str, start: float, end: float) -> Iterator[Span]:
        if end - start >= 0.5:
            label = f"{what}, {window_text(start, end)}"
            yield Span(kind, round(float(start), 2), round(float(end), 2), label)

    departure = mean.route.departure
    yield from span("drive", "On the road", departure, mean.leaving[-1, 0])
    yield from span("loading", "Loading", mean.began, departure)
    for at in np.flatnonzero(mean.waiting[:, 0]):
        yield from span("wait", "Waiting", mean.arrival[at, 0], mean.service_start[at, 0])
    for at in np.flatnonzero(mean.resting[:, 0]):
        began = mean.break_start[at, 0]
        yield from span("break", "Break", began, began + mean.resting[at, 0])


def _totals(problem: Problem, simulated: Schedule, currency: str) -> Iterator[Fact]:
    stops = problem.stops
    start, end = (stops.items[row].label for row in (simulated.origins[0], simulated.rows[-1]))
    yield f"Leaves {start}", clock_text(simulated.route.departure)
    yield f"Ends at {end}", f"about {clock_text(simulated.leaving[-1].mean())}"
    yield "Distance", f"{simulated.km:,.0f} km" if simulated.km else ""
    most = dict(zip(stops.units, simulated.loads.max(axis=0).tolist(), strict=False))
    limits = {}
    if problem.fleet:
        limits = problem.fleet[simulated.route.vehicle].limits_for(stops.units)
        yield "Cost", money(simulated.money.mean(), currency)
    yield (
        "Most on board",
        load_text(most) + f" of {load_text(limits)}" * bool(most and limits),
    )
    if overtime := (simulated.overtime > TOLERANCE).mean():
        yield "Overtime", f"on {math.ceil(100 * overtime)}% of days"


def _order_facts(stop: Stop) -> Iterator[Fact]:
    yield "Hard window" if stop.hard_window else "Window", windows_text(stop)
    yield "Delivers", load_text(stop.delivered)
    yield "Picks up", load_text(stop.collected)
    yield "Needs", ", ".join(stop.needs)
    yield "Priority", str(stop.priority) if stop.priority != 1 else ""
    yield "Address", stop.address
    yield "Id", stop.id if stop.name else ""


def _given(*facts: Fact) -> tuple[Fact, ...]:
    return tuple(fact for fact in facts if fact[1])


def _windows(stop: Stop) -> tuple[tuple[float | None, ...], ...]:
    ends = (tuple(time if math.isfinite(time) else None for time in each) for each in stop.windows)
    return tuple(each for each in ends if each != (None, None))


def _position(stop: Stop) -> Position | None:
    return None if stop.lat is None or stop.lon is None else (stop.lat, stop.lon)
