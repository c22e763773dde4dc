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
BLINK = 0.01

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
    search: Search, number: int, row: int, at: int, detour: Detour, ceiling: float
) -> tuple[float, float, float]:
    """What a detour adds, or BROKEN if it is forbidden or sure to add `ceiling` or more.

    Also returns the minutes by which the route then misses windows, and when it should begin.
    """
    instance, prices, solution, work = search.instance, search.prices, search.solution, search.work
    stop, vehicle = instance.records.stops[row], instance.records.vehicles[instance.kinds[number]]
    route, gap = solution.routes[number], work.gaps[number, at]
    leave, there, onward, km = detour
    stay = stop["service_min"] + stop["parking_min"] * (min(there, onward) > 0)
    per_minute = vehicle["cost_per_hour"] / 60
    busier = prices.stretch * (there + onward - gap["drive"]) + stay
    extra = vehicle["cost_per_km"] * km
    if extra + per_minute * (busier - route["idle"]) >= ceiling:
        return BROKEN, 0.0, 0.0
    start = max(leave + there, stop["opens"])
    if start > stop["deadline"] + LEEWAY or start + stay + onward > gap["reach"]:
        return BROKEN, 0.0, 0.0
    work.counts[STEPS] += 1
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
        return (
            extra + vehicle["cost_per_vehicle"] + vehicle["cost_per_km"] * gap["km"],
            missed,
            begins,
        )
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


@inner
def shortlist(search: Search, row: int, vehicles: int) -> int:
    """Fill `places` with the best on the first so many `nearby` vehicles, and count them."""
    instance, prices, solution, work = search.instance, search.prices, search.solution, search.work
    stop, places, found, worst = instance.records.stops[row], work.places, 0, BROKEN
    for number in work.nearby[:vehicles]:
        kind, route, gaps = instance.kinds[number], solution.routes[number], work.gaps[number]
        vehicle, size = instance.records.vehicles[kind], route["size"]
        work.counts[STEPS] += 2
        if not instance.fits[row, kind] or route["orders"] >= vehicle["max_stops"]:
            continue
        surcharge = 0.0
        if not instance.loads_vary:
            surcharge = prices.overload * _added_overload(
                instance, kind, row, work.gap_loads[number, 0]
            )
        if surcharge >= worst:
            continue
        work.counts[STEPS] += size // 3
        around, pace = instance.around[instance.types[kind]["roads"], row], vehicle["pace"]
        trusted = trusts_the_screen(search, number)
        for at in range(size + 1):
            gap = gaps[at]
            if gap["leave"] > stop["deadline"] + LEEWAY:
                break
            # Most gaps are at the wrong time of day, which shows without looking up any leg.
            late = max(gap["leave"] - stop["due"], stop["opens"] - gap["tail"][3])
            if (
                prices.screened * late > worst
                or stop["opens"] > gap["reach"]
                or stop["ready"] > gap["load_by"] + LEEWAY
            ):
                continue
            come, go = around[gap["before"]], around[gap["after"]]
            leave = max(gap["leave"], stop["ready"] + gap["lead"])
            km = float(come["km_in"]) + go["km_out"] - gap["km"]
            detour = (leave, pace * come["min_in"], pace * go["min_out"], km)
            ceiling = worst - surcharge * (not instance.loads_vary) if size else BROKEN
            extra, missed, begins = _extra(search, number, row, at, detour, ceiling)
            if extra >= worst:
                continue
            if instance.loads_vary:
                surcharge = prices.overload * _added_overload(
                    instance, kind, row, work.gap_loads[number, at]
                )
            if extra + surcharge >= worst or (size and uniform(work.counts) < BLINK):
                continue
            slot, found = _list_place(places, found, extra + surcharge)
            place = places[slot]
            place["vehicle"], place["at"], place["way"] = number, at, PLAIN
            place["sure"], place["departure"] = (
                trusted and missed <= LEEWAY,
                begins + route["offset"],
            )
            # No place that looks worse than a sure one would be priced in full.
            worst = place["extra"] if place["sure"] else worst
            worst = min(worst, places[found - 1]["extra"]) if found == SHORTLIST else worst

        # A new trip may follow any trip, or come first.
        for at in range(-1, size + 1 if instance.reload_at[row, kind] >= 0 else -1):
            way, gap_at = RELOAD_BEFORE if at >= 0 else RELOAD_AFTER, max(at, 0)
            if at >= 0 and instance.records.stops[gaps[at]["after"]]["is_order"]:
                continue
            if not size and (at < 0 or not instance.types[kind]["carries"]):
                continue
            detour = _with_reload(search, number, row, gap_at, way)
            extra, _, begins = _extra(search, number, row, gap_at, detour, worst)
            if extra < worst:
                slot, found = _list_place(places, found, extra)
                place = places[slot]
                place["vehicle"], place["at"], place["way"] = number, gap_at, way
                place["sure"], place["departure"] = False, begins + route["offset"]
                worst = min(worst, places[found - 1]["extra"]) if found == SHORTLIST else worst
    return found
