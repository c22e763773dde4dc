"""The hard rules outside the compiled search: checking, mending and filling routes."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.solvers.fleet.day import Day, Trip, unserved_rows
from itt_core.solvers.fleet.kernels.cost import follow
from itt_core.solvers.limit import Limit

# As plain Python, which works before anything is compiled.
_follow: Callable[..., tuple[float, float, int, float, float]] = follow.py_func


def servable(day: Day, row: int) -> bool:
    """Whether some van could serve the stop if it had nothing else to do."""
    return any(
        _follow(day, van, (row,), day.vans["start"][van])[2] < 0 for van in carriers(day, row)
    )


def make_lawful(day: Day, van: int, rows: Sequence[int]) -> Trip:
    """The route without the stops that break a hard rule, leaving as late as saves waiting."""
    rules, kept = day.vans[van], list(rows)
    excess = day.stops["demand"][kept].sum() - rules["capacity"]
    for row in sorted(rows, key=lambda row: (-day.stops["rank"][row], -day.stops["demand"][row])):
        if excess > TOLERANCE and day.stops["demand"][row]:
            excess -= day.stops["demand"][row]
            kept.remove(row)
    while kept:
        _, _, broken_at, _, delay = _follow(day, van, kept, rules["start"])
        if broken_at < 0:
            return Trip(van, tuple(kept), max(math.floor(rules["start"] + delay), rules["start"]))
        del kept[broken_at]
    return Trip(van, (), rules["start"])


def money(day: Day, trips: Iterable[Trip]) -> float:
    """What lawful trips cost on planning times."""
    return sum(_follow(day, *trip)[0] for trip in trips)


def refill(day: Day, trips: Iterable[Trip], limit: Limit) -> list[Trip]:
    """Fit in left-out stops while the clock allows, if need be in place of less important ones."""
    plan = {van: Trip(van, (), start) for van, start in enumerate(day.vans["start"].tolist())}
    plan |= {trip.van: trip for trip in trips}
    waiting = unserved_rows(day, plan.values()).tolist()
    while waiting and limit.seconds_left:
        row = min(waiting, key=lambda row: (day.stops["rank"][row], day.stops["demand"][row]))
        waiting.remove(row)
        for hosts in _hosts(day, list(plan.values()), row):
            if trip := _cheapest_insertion(day, hosts, row, limit):
                waiting += sorted(set(plan[trip.van].rows) - set(trip.rows))
                plan[trip.van] = trip
                break
    return [trip for trip in plan.values() if trip.rows]


def _hosts(day: Day, trips: Sequence[Trip], row: int) -> Iterator[Sequence[Trip]]:
    """The trips as they are; then each without one stop of lower priority, the lowest first."""
    yield trips
    rank = day.stops["rank"]
    for lower in range(rank.max(), rank[row], -1):
        yield [
            trip._replace(rows=trip.rows[:at] + trip.rows[at + 1 :])
            for trip in trips
            for at in np.flatnonzero(rank[list(trip.rows)] == lower)
        ]


def _cheapest_insertion(day: Day, hosts: Sequence[Trip], row: int, limit: Limit) -> Trip | None:
    """The lawful place that adds the least lateness, and then the least money."""
    places = []
    for van, rows, _ in hosts:
        rules = day.vans[van]
        if day.stops["demand"][[*rows, row]].sum() > rules["capacity"] + TOLERANCE:
            continue
        paid, late, *_ = _follow(day, van, rows, rules["start"]) if rows else (0.0, 0.0)
        for at in range(len(rows) + 1):
            if not limit.seconds_left:
                return None
            longer = (*rows[:at], row, *rows[at:])
            cost, lateness, broken_at, *_ = _follow(day, van, longer, rules["start"])
            if broken_at < 0:
                places.append((lateness - late, cost - paid, van, longer))
    return make_lawful(day, *min(places)[2:]) if places else None


def carriers(day: Day, row: int) -> list[int]:
    """One van of each kind that can carry the stop's load."""
    firsts = np.unique(day.vans["kind"], return_index=True)[1]
    return firsts[day.vans["capacity"][firsts] + TOLERANCE >= day.stops["demand"][row]].tolist()
