"""Putting stops back, each where it adds least: screened first, then priced by the full rules."""

from itt_core.compiling import inlined, inner, merged
from itt_core.solvers.fleet.kernels.gaps import measure_gaps
from itt_core.solvers.fleet.kernels.quotes import (
    Quote,
    Search,
    accept,
    priced,
    quote,
    refresh,
    with_overload,
)
from itt_core.solvers.fleet.kernels.ruin import touch
from itt_core.solvers.fleet.kernels.screening import shortlist
from itt_core.solvers.fleet.kernels.state import (
    BROKEN,
    IS_NEARBY,
    LEFT_OUT,
    PLAIN,
    RELOAD_BEFORE,
    STAMP,
    STEPS,
    TOUCHED,
    WAITING,
    Workspace,
)
from itt_core.solvers.random import below, uniform

# A stop is first tried on the routes of this many of its nearest neighbours.
NEIGHBOURS_ASKED = 30
# Which vehicles a stop is tried on, in turn until one takes it. On a budget, only the first.
NEARBY, ALL, IDLE = range(3)
NO_BUDGET = BROKEN / 2
# The share of steps whose first stop must open a new route, which seldom pays for one stop alone.
NEW_ROUTE_SHARE = 0.08


@inlined
def _list_vehicle(work: Workspace, count: int, vehicle: int) -> int:
    """Add a vehicle to the `count` in `nearby`, unless it is there, and return their number."""
    is_new = work.marks[IS_NEARBY, vehicle] != work.counts[STAMP]
    work.marks[IS_NEARBY, vehicle], work.nearby[count] = work.counts[STAMP], vehicle
    return count + is_new


@inlined
def _find_idle(search: Search, kind: int) -> None:
    """Note a usable vehicle of this type that has no route, or -1."""
    types, work = search.instance.types, search.work
    first, end, vehicle = types[kind]["first"], types[kind]["end"], work.idle[kind]
    for _ in range(end - first):
        vehicle = vehicle if first <= vehicle < end else first
        if work.usable[vehicle] and not search.solution.routes[vehicle]["size"]:
            work.idle[kind] = vehicle
            return
        vehicle += 1
    work.idle[kind] = -1


@inlined
def _list_vehicles(search: Search, row: int, which: int) -> int:
    """List the vehicles to try a stop on, always with an idle one of each type; count them."""
    instance, routes, work = search.instance, search.solution.routes, search.work
    work.counts[STAMP] += 1
    count = 0
    if which == NEARBY:
        for neighbour in instance.near[row, :NEIGHBOURS_ASKED]:
            if work.vehicle_of[neighbour] >= 0:
                count = _list_vehicle(work, count, work.vehicle_of[neighbour])
        for vehicle in work.touched[: work.counts[TOUCHED]]:
            count = _list_vehicle(work, count, vehicle)
    if which == ALL or (len(routes) <= NEIGHBOURS_ASKED // 2 and which == NEARBY):
        for vehicle in range(len(routes)):
            if routes[vehicle]["size"]:
                count = _list_vehicle(work, count, vehicle)
    for vehicle in work.idle:
        if vehicle >= 0:
            count = _list_vehicle(work, count, vehicle)
    work.counts[STEPS] += 12
    return count


@inlined
def with_stop(search: Search, vehicle: int, row: int, at: int, way: int) -> int:
    """Copy a route into `trial` with one more stop, and its reload if any. Return its new size."""
    rows, size = search.solution.rows[vehicle], search.solution.routes[vehicle]["size"]
    added = 1 if way == PLAIN else 2
    trial = search.work.trial
    for position in range(size):
        trial[position + added * (position >= at)] = rows[position]
    if way != PLAIN:
        trial[at] = trial[at + 1] = search.instance.reload_at[row, search.instance.kinds[vehicle]]
    trial[at + (way == RELOAD_BEFORE)] = row
    return size + added


@merged
def _insert(search: Search, row: int, budget: float, first_asked: int) -> float:
    """Put a stop in the cheapest lawful place within the budget, if any. Return what it adds."""
    instance, prices, solution, work = search.instance, search.prices, search.solution, search.work
    least, chosen, best = budget, -1, Quote(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for which in range(first_asked, IDLE + 1):
        found = shortlist(search, row, _list_vehicles(search, row, which), budget)
        for slot in range(found):
            place = work.places[slot]
            if place["extra"] >= least:
                break
            if place["sure"]:
                chosen = slot
                break
            vehicle, route = place["vehicle"], solution.routes[place["vehicle"]]
            trial = work.trial[: with_stop(search, vehicle, row, place["at"], place["way"])]
            quoted = quote(search, vehicle, trial, place["departure"])
            extra = with_overload(prices, quoted.cost, quoted.overload) - priced(prices, route)
            if quoted.cost < BROKEN and extra < least:
                least, chosen, best = extra, slot, quoted
        if chosen >= 0 or budget < NO_BUDGET or (which == ALL and not found):
            break
    if chosen < 0:
        return 0.0
    place = work.places[chosen]
    vehicle, route = place["vehicle"], solution.routes[place["vehicle"]]
    trial = work.trial[: with_stop(search, vehicle, row, place["at"], place["way"])]
    before = priced(prices, route)
    for position in range(place["at"], len(trial)):
        solution.rows[vehicle, position] = trial[position]
    route["size"], work.vehicle_of[row] = len(trial), vehicle
    touch(work, vehicle)
    if place["sure"]:
        refresh(search, vehicle)
    else:
        measure_gaps(instance, solution, work, vehicle, prices.stretch)
        accept(route, best)
    if vehicle == work.idle[instance.kinds[vehicle]]:
        _find_idle(search, instance.kinds[vehicle])
    return priced(prices, route) - before


@inlined
def _line_up(search: Search, by_priority: bool) -> None:
    """Sort the waiting stops by a rule picked at random, after their priority if asked."""
    instance, work = search.instance, search.work
    rule, waiting, keys = below(work.counts, 12), work.waiting, work.keys
    for at in range(work.counts[WAITING]):
        row = waiting[at]
        stop, key = instance.records.stops[row], uniform(work.counts)
        if rule < 3:
            size = 0.0
            for unit in range(len(instance.records.per_unit)):
                load = max(instance.records.demand[row, unit], instance.records.pickup[row, unit])
                size += load * instance.records.per_unit[unit]
            # Where room runs out, small orders first lets more of them be served.
            key = key * 1e-3 + (size if by_priority and not rule else -size)
        elif rule < 6:
            key = instance.around[0, row, 0]["min_in"] * (1.0 if rule == 5 else -1.0)
        elif rule == 6:
            key += stop["due"]
        elif rule == 7:
            key += stop["due"] - stop["opens"]
        key += 1e9 * stop["rank"] * by_priority
        slot = at
        while slot and keys[slot - 1] > key:
            keys[slot], waiting[slot] = keys[slot - 1], waiting[slot - 1]
            slot -= 1
        keys[slot], waiting[slot] = key, row


@inner
def recreate(search: Search, budget: float) -> None:
    """Insert the waiting stops, and give up at the first that has no place within the budget.

    While orders are left out, serving one more is worth any price, so every stop is tried.
    """
    work = search.work
    short_of_room = work.counts[LEFT_OUT] > 0
    _line_up(search, short_of_room)
    for kind in range(len(work.idle)):
        _find_idle(search, kind)
    asked = IDLE if not short_of_room and uniform(work.counts) < NEW_ROUTE_SHARE else NEARBY
    for row in work.waiting[: work.counts[WAITING]]:
        budget -= _insert(search, row, NO_BUDGET if short_of_room else budget, asked)
        asked = NEARBY
        if work.vehicle_of[row] < 0 and not short_of_room:
            return
