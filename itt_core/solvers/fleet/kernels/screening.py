"""Finding the few most promising places for a stop, each judged in constant time."""

from typing import Any

import numpy as np

from itt_core.compiling import inlined, inner
from itt_core.schedule.costs import imbalance
from itt_core.schedule.step import planned_stay
from itt_core.solvers.fleet.instance import Instance
from itt_core.solvers.fleet.kernels.gaps import LEEWAY, join, overload, segment
from itt_core.solvers.fleet.kernels.quotes import Search, trusts_the_screen
from itt_core.solvers.fleet.kernels.state import (
    BROKEN,
    PLAIN,
    RELOAD_AFTER,
    RELOAD_BEFORE,
    SHORTLIST,
    STEPS,
)
from itt_core.solvers.random import uniform

# Overlooking a good place now and then keeps the rebuilding from always ending alike.
BLINK = 0.02
# On a day of so many stops, fetching a gap's legs from memory takes one step of work.
STOPS_PER_FETCH = 800

# A way through a gap by way of the stop: the earliest time of setting off for it, the minutes to
# it and onward, and the kilometres that are added.
Detour = tuple[float, float, float, float]


@inlined
def _added_overload(instance: Instance, kind: Any, row: int, loads: np.ndarray) -> float:
    """How much more a trip is overloaded with the stop in the gap that has these `loads`."""
    added = 0.0
    for unit in range(len(loads)):
        before, after = loads[unit, 0], loads[unit, 1]
        delivering = before + instance.records.demand[row, unit]
        added += overload(
            instance, kind, unit, max(delivering, after + instance.records.pickup[row, unit])
        )
        added -= overload(instance, kind, unit, max(before, after))
    return added


@inlined
def _extra(
    search: Search, number: int, row: int, at: int, detour: Detour
) -> tuple[float, float, float]:
    """What a detour adds, or BROKEN if it is forbidden.

    Also returns the minutes by which the route then misses windows, and when it should begin.
    """
    instance, prices, solution, work = search.instance, search.prices, search.solution, search.work
    stop, vehicle = instance.records.stops[row], instance.records.vehicles[instance.kinds[number]]
    route, gap = solution.routes[number], work.gaps[number, at]
    leave, there, onward, km = detour
    stay = stop["service_min"] + stop["parking_min"] * (min(there, onward) > 0)
    per_minute = vehicle["cost_per_hour"] / 60
    extra = vehicle["cost_per_km"] * km
    work.counts[STEPS] += 2
    start = max(leave + there, stop["opens"])
    if start > stop["deadline"] + LEEWAY or start + stay + onward > gap["reach"]:
        return BROKEN, 0.0, 0.0
    head = join(
        segment(gap["head"]), prices.stretch * there, (stay, 0.0, stop["opens"], stop["due"])
    )
    duration, missed, begins, _ = join(head, prices.stretch * onward, segment(gap["tail"]))
    if duration > 60 * vehicle["max_hours"] + LEEWAY and prices.stretch == 1 and missed < LEEWAY:
        return BROKEN, 0.0, 0.0
    extra += (
        per_minute * duration
        + prices.screened * missed * (missed > LEEWAY)
        + imbalance(vehicle, duration)
    )
    if not route["size"]:
        going_out = vehicle["cost_per_vehicle"] + vehicle["cost_per_km"] * gap["km"]
        return extra + going_out, missed, begins
    whole = work.gaps[number, route["size"] + 1]["head"]
    extra -= per_minute * whole[0] + prices.screened * whole[1] + imbalance(vehicle, whole[0])
    return extra, missed, begins


@inlined
def _list_place(places: np.ndarray, found: int, extra: float) -> tuple[int, int]:
    """Make room for a place among the `found` best, and return its slot and their number."""
    found = min(found + 1, SHORTLIST)
    slot = found - 1
    while slot and places[slot - 1]["extra"] > extra:
        places[slot] = places[slot - 1]
        slot -= 1
    places[slot]["extra"] = extra
    return slot, found


@inlined
def _with_reload(search: Search, number: int, row: int, at: int, way: int) -> Detour:
    """The detour that serves a stop on a trip of its own, with the reload as part of a leg."""
    instance, gap = search.instance, search.work.gaps[number, at]
    kind, before, after = instance.kinds[number], gap["before"], gap["after"]
    vehicle, depot = instance.records.vehicles[kind], instance.reload_at[row, kind]
    roads, ready = instance.types[kind]["roads"], instance.records.stops[row]["ready"]
    times, km, pace = instance.times[roads], instance.km[roads], vehicle["pace"]
    reloading = planned_stay(instance.records.stops[depot], vehicle, True, False)
    if way == RELOAD_AFTER:
        onward = pace * (times[row, depot] + times[depot, after]) + reloading
        added = km[before, row] + km[row, depot] + km[depot, after] - gap["km"]
        leave = max(vehicle["earliest"], ready + vehicle["loading"])
        return leave, pace * times[before, row], onward, added
    there = pace * (times[before, depot] + times[depot, row]) + reloading
    added = km[before, depot] + km[depot, row] + km[row, after] - gap["km"]
    return (
        max(gap["leave"], ready - pace * times[before, depot]),
        there,
        pace * times[row, after],
        added,
    )


@inlined
def _next_ceiling(places: np.ndarray, found: int, ceiling: float) -> float:
    """Once the shortlist is full, a place must beat its last."""
    return min(ceiling, places[found - 1]["extra"]) if found == SHORTLIST else ceiling


@inlined
def _screen_gaps(
    search: Search, number: int, row: int, surcharge: float, found: int, ceiling: float
) -> tuple[int, float]:
    """List the gaps of one route that take the stop for less than `ceiling`, and lower that."""
    instance, prices, solution, work = search.instance, search.prices, search.solution, search.work
    kind, route, gaps = instance.kinds[number], solution.routes[number], work.gaps[number]
    stop, vehicle = instance.records.stops[row], instance.records.vehicles[kind]
    around, size = instance.around[instance.types[kind]["roads"], row], route["size"]
    pace, per_km, per_minute = (
        vehicle["pace"],
        vehicle["cost_per_km"],
        vehicle["cost_per_hour"] / 60,
    )
    per_drive = per_minute * prices.stretch
    # At best, the visit fills time in which the vehicle was idle.
    floor = surcharge + per_minute * (stop["service_min"] - route["idle"]) if size else -BROKEN
    bearable = max(ceiling, 0.0) / prices.screened
    from_time = stop["opens"] - bearable - LEEWAY
    until = min(stop["deadline"], stop["due"] + bearable) + LEEWAY
    fetched = 0
    for at in range(size + 1):
        gap = gaps[at]
        # Most gaps are at the wrong time of day or too far away, which is quickly seen.
        if gap["leave"] > until:
            break
        if gap["tail"][3] < from_time:
            continue
        fetched += 1
        come, go = around[np.uint64(gap["before"])], around[np.uint64(gap["after"])]
        there, onward = pace * come["min_in"], pace * go["min_out"]
        km = float(come["km_in"]) + go["km_out"] - gap["km"]
        if floor + per_km * km + per_drive * (there + onward - gap["drive"]) >= ceiling:
            continue
        if stop["ready"] > gap["load_by"] + LEEWAY:
            continue
        leave = max(gap["leave"], stop["ready"] + gap["lead"])
        extra, missed, begins = _extra(search, number, row, at, (leave, there, onward, km))
        extra += surcharge
        if instance.loads_vary and extra < ceiling:
            loads = work.gap_loads[number, at]
            extra += prices.overload * _added_overload(instance, kind, row, loads)
        if extra >= ceiling or (size and uniform(work.counts) < BLINK):
            continue
        slot, found = _list_place(work.places, found, extra)
        place = work.places[slot]
        place["vehicle"], place["at"], place["way"] = number, at, PLAIN
        place["sure"] = missed <= LEEWAY and trusts_the_screen(search, number)
        place["departure"] = begins + route["offset"]
        # No place that looks worse than a sure one would be priced in full.
        ceiling = _next_ceiling(work.places, found, extra if place["sure"] else ceiling)
    work.counts[STEPS] += 3 + size // 4 + fetched * len(instance.fits) // STOPS_PER_FETCH
    return found, ceiling


@inlined
def _screen_new_trips(
    search: Search, number: int, row: int, found: int, ceiling: float
) -> tuple[int, float]:
    """Like `_screen_gaps`, for a trip of the stop's own. It may follow any trip, or come first."""
    instance, route, work = search.instance, search.solution.routes[number], search.work
    carries = instance.types[instance.kinds[number]]["carries"]
    for at in range(-1 if route["size"] else 0, route["size"] + 1):
        way, gap_at = RELOAD_BEFORE if at >= 0 else RELOAD_AFTER, max(at, 0)
        if at >= 0 and instance.records.stops[work.gaps[number, at]["after"]]["is_order"]:
            continue
        if not (route["size"] or carries):
            continue
        detour = _with_reload(search, number, row, gap_at, way)
        extra, _, begins = _extra(search, number, row, gap_at, detour)
        if extra < ceiling:
            slot, found = _list_place(work.places, found, extra)
            place = work.places[slot]
            place["vehicle"], place["at"], place["way"] = number, gap_at, way
            place["sure"], place["departure"] = False, begins + route["offset"]
            ceiling = _next_ceiling(work.places, found, ceiling)
    return found, ceiling


@inner
def shortlist(search: Search, row: int, vehicles: int, ceiling: float) -> int:
    """Fill `places` with the best on the first so many `nearby` vehicles, and count them.

    A place that adds `ceiling` or more is of no interest.
    """
    instance, work, found = search.instance, search.work, 0
    work.counts[STEPS] += vehicles
    for number in work.nearby[:vehicles]:
        kind = instance.kinds[number]
        most_stops = instance.records.vehicles[kind]["max_stops"]
        if not instance.fits[row, kind] or search.solution.routes[number]["orders"] >= most_stops:
            continue
        surcharge = 0.0
        if not instance.loads_vary:
            added = _added_overload(instance, kind, row, work.gap_loads[number, 0])
            surcharge = search.prices.overload * added
        if surcharge < ceiling or not surcharge:
            found, ceiling = _screen_gaps(search, number, row, surcharge, found, ceiling)
        if instance.reload_at[row, kind] >= 0:
            found, ceiling = _screen_new_trips(search, number, row, found, ceiling)
    return found
