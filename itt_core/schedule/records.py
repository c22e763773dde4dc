"""A problem's stops and vehicle types as NumPy records, which compiled code can read too.

Every numeric field of `Stop` and `VehicleType` is in its record under the same name, with NEVER
for None. The functions here add the fields that follow from several others.
"""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from itt_core.model.arrays import Floats
from itt_core.model.fleet import ANYWHERE, VehicleType
from itt_core.model.problem import Problem
from itt_core.model.stops import Stop, Stops
from itt_core.schedule.arithmetic import NEVER, TOLERANCE

# Why a vehicle type may not call at a stop.
WELCOME, LACKS_SKILL, BARRED, NO_RELOAD = range(4)

_NUMERIC = (float, int, bool, float | None, int | None)
_WHOLE = ("start_row", "end_row", "rank")
# The single tour has no prices.
_TOUR = VehicleType(name="Tour", cost_per_vehicle=0, cost_per_hour=0, cost_per_km=0)
# A leg of a good route is about this much longer than the way to the nearest stop.
_OVER_NEAREST = 1.4


class Records(NamedTuple):
    """All that the rules know of a day, apart from its travel times.

    `stops` has one row more than the stop list: "anywhere", at which an open route ends.
    `demand` and `pickup` are stop by unit, `capacity` and `carrying` vehicle type by unit, and
    `refusal` stop by vehicle type. `per_unit` is one over the load of an average order.
    """

    stops: np.ndarray
    vehicles: np.ndarray
    demand: Floats
    pickup: Floats
    capacity: Floats
    carrying: Floats
    per_unit: Floats
    refusal: np.ndarray
    has_second_windows: bool


_made: WeakKeyDictionary[Problem, Records] = WeakKeyDictionary()


def records_of(problem: Problem) -> Records:
    """The problem's records, made once. Copy an array before changing it."""
    if (records := _made.get(problem)) is None:
        records = _made[problem] = _make(problem)
    return records


def vehicle_types(problem: Problem) -> tuple[VehicleType, ...]:
    """The fleet's types; the single tour has one vehicle with no limits and no prices."""
    return problem.fleet.types if problem.fleet else (_TOUR,)


def kind_of(problem: Problem, vehicle: str | None) -> int:
    """The place among the vehicle types of the one with that name."""
    return problem.fleet.types.index(problem.fleet[vehicle]) if problem.fleet else 0


def earliest_departure(problem: Problem, vehicle: str | None = None) -> float:
    """When a vehicle can drive off: its shift has begun, its depot is open and it is loaded."""
    return float(records_of(problem).vehicles[kind_of(problem, vehicle)]["earliest"])


def _make(problem: Problem) -> Records:
    stops, types, units = problem.stops, vehicle_types(problem), problem.stops.units
    places = [*stops, Stop(id=ANYWHERE)]
    orders = np.append(stops.is_customer, False)
    demand = _by_unit([stop.delivered for stop in places], units, 0) * orders[:, None]
    pickup = _by_unit([stop.collected for stop in places], units, 0) * orders[:, None]
    average = np.maximum(demand, pickup).sum(axis=0) / max(orders.sum(), 1)
    priorities = sorted({stop.priority for stop in stops.customers}, reverse=True)
    share = _even_share(problem) if problem.fleet and problem.fleet.balance else 0.0
    refusal = [
        [_refusal(stops, stop, order, kind) for kind in types]
        for stop, order in zip(places, orders, strict=True)
    ]
    return Records(
        _table([_stop(*each, priorities) for each in zip(places, orders, strict=True)]),
        _table([_vehicle(problem, kind, share) for kind in types]),
        demand,
        pickup,
        _by_unit([kind.limits_for(units) for kind in types], units, np.inf),
        _by_unit([dict(kind.carrying) for kind in types], units, 0),
        1 / np.where(average > 0, average, 1),
        np.array(refusal, np.int8),
        any(len(stop.windows) > 1 for stop in stops),
    )


def _stop(stop: Stop, is_order: bool, priorities: list[int]) -> dict[str, float]:
    """Starting after `due` is late, and after `deadline` unlawful. `rank` 0 is the top priority."""
    (opens, first_closes), (reopens, due) = stop.windows[0], stop.windows[-1]
    return _numbers(stop) | {
        "service_min": stop.service_min or 0.0,
        "ready": stop.ready if is_order and stop.ready is not None else -NEVER,
        "is_order": is_order,
        "opens": opens,
        "missed_after": first_closes + TOLERANCE,
        "reopens": reopens,
        "due": due,
        "deadline": due if stop.hard_window or not is_order else NEVER,
        "rank": priorities.index(stop.priority) if is_order else 0,
    }


def _vehicle(problem: Problem, kind: VehicleType, even_share: float) -> dict[str, float]:
    """It may depart from `earliest` to `latest`. The single tour has no choice."""
    stops = problem.stops
    start = stops.index(kind.start) if kind.start else 0
    end = len(stops) if kind.end == ANYWHERE else stops.index(kind.end) if kind.end else start
    shift_start = problem.start if kind.shift_start is None else kind.shift_start
    loading = stops.items[start].service_min or 0.0
    earliest = max(shift_start, stops.items[start].opens) + loading
    per_minute = (kind.cost_per_hour + 25 * kind.cost_per_km) / 60 or 1.0  # at about 25 km/h
    return (
        _numbers(kind)
        | _break(kind)
        | {"start_row": start, "end_row": end, "loading": loading, "pace": 1 / kind.speed_factor}
        | {"earliest": earliest, "latest": NEVER if problem.fleet else earliest}
        | {"even_share": even_share, "even_price": even_share * per_minute}
    )


def _break(kind: VehicleType) -> dict[str, float]:
    """The numbers of a `BreakRule`. A break with a latest time is by default put off until then."""
    span, again, no_break_from = NEVER, NEVER, kind.break_from
    if kind.break_after_hours is not None:
        span, again = 60 * kind.break_after_hours, 0.0
    elif kind.break_until is not None:
        span = max(kind.break_until - kind.break_from - kind.break_min, 0.0)
        no_break_from += kind.break_min
    put_off = NEVER if span < NEVER else 0.0
    return {
        "break_span": span,
        "break_again": again,
        "break_put_off": put_off,
        "no_break_from": no_break_from,
    }


def _refusal(stops: Stops, stop: Stop, is_order: bool, kind: VehicleType) -> int:
    if not is_order:
        reloads = kind.reload and (
            stop.id in kind.reload_at if kind.reload_at else stop in stops.depots
        )
        return WELCOME if reloads else NO_RELOAD
    if kind is _TOUR:
        return WELCOME
    if kind.lacks(stop.needs):
        return LACKS_SKILL
    barred = kind.is_among(stop.barred) or (stop.vehicles and not kind.is_among(stop.vehicles))
    return BARRED if barred else WELCOME


def _even_share(problem: Problem) -> float:
    """An estimate of each vehicle's working minutes if the work is shared evenly."""
    assert problem.fleet
    stops, times = problem.stops, problem.intervals.mean
    orders = np.flatnonzero(stops.is_customer)
    if not len(orders):
        return 0.0
    nearest = (times + NEVER * np.eye(len(times)))[:, orders].min(axis=0)
    stays = (stops.column("service_min", 0) + stops.column("parking_min"))[orders]
    work = (stays.sum() + _OVER_NEAREST * nearest.sum()) / min(problem.fleet.size, len(orders))
    return max(work + 2 * times[~stops.is_customer][:, orders].min(axis=0).mean(), 1.0)


def _numbers(item: Any) -> dict[str, float]:
    values = (
        (each.name, getattr(item, each.name)) for each in fields(item) if each.type in _NUMERIC
    )
    return {name: NEVER if value is None else value for name, value in values}


def _table(rows: Sequence[dict[str, float]]) -> np.ndarray:
    values = np.clip(np.array([list(row.values()) for row in rows], float), -NEVER, NEVER)
    table = np.zeros(len(rows), [(name, np.int64 if name in _WHOLE else float) for name in rows[0]])
    for name, column in zip(rows[0], values.T, strict=True):
        table[name] = column
    return table


def _by_unit(loads: Sequence[dict[str, float]], units: Sequence[str], missing: float) -> Floats:
    return np.array([[load.get(unit, missing) for unit in units] for load in loads], float)
