"""Taking a plan apart: strings of stops near one another (Christiaens and Vanden Berghe 2020)."""

import numpy as np

from itt_core.compiling import inlined, inner
from itt_core.schedule.records import WELCOME
from itt_core.solvers.fleet.instance import Instance
from itt_core.solvers.fleet.kernels.state import (
    CENTRE,
    IS_TOUCHED,
    LEFT_OUT,
    MOVABLE,
    REMOVED,
    TOUCHED,
    UNSERVED,
    WAITING,
    Solution,
    Workspace,
)
from itt_core.solvers.random import below, uniform

MEAN_REMOVED = 12
LONGEST_STRING = 10
# The share of steps in which two vehicles first exchange the ends of their routes.
CROSS_SHARE = 0.1
# The share of steps that first dissolve a whole route, if it has at most so many stops.
DISSOLVE_SHARE, LONGEST_DISSOLVED = 0.05, 20
# The chance that a step ruins another area than the last did. Staying keeps the area's legs in the
# processor's cache.
MOVING_ON = 0.15
# So many stops that were left out get another try in each step: nearby ones, and as many others.
RETRIED = 4


@inlined
def touch(work: Workspace, vehicle: int) -> None:
    """Note that a vehicle's route changes in this step."""
    if not work.marks[IS_TOUCHED, vehicle]:
        work.marks[IS_TOUCHED, vehicle] = True
        work.touched[work.counts[TOUCHED]] = vehicle
        work.counts[TOUCHED] += 1


@inlined
def queue(work: Workspace, row: int) -> None:
    """Let a stop wait to be put on a route."""
    work.vehicle_of[row], work.waiting[work.counts[WAITING]] = REMOVED, row
    work.counts[WAITING] += 1


@inlined
def _position(rows: np.ndarray, row: int) -> int:
    """Where a stop is on its route."""
    at = 0
    while rows[at] != row:
        at += 1
    return at


@inlined
def _remove_string(
    instance: Instance, solution: Solution, work: Workspace, row: int, longest: float
) -> None:
    """Remove consecutive stops around `row`. Half the time, spare some in their middle."""
    vehicle, random = work.vehicle_of[row], work.counts
    rows, size = solution.rows[vehicle], solution.routes[vehicle]["size"]
    removed = min(1 + below(random, min(size, longest)), size)
    spared = 0
    if 1 < removed < size and uniform(random) < 0.5:
        spared = 1 + below(random, uniform(random) * (size - removed))
    span, at = removed + spared, _position(rows, row)
    lowest, highest = max(0, at - span + 1), min(at, size - span)
    kept = first = lowest + below(random, highest - lowest + 1)
    first_spared = first + 1 + below(random, removed - 1)
    for at in range(first, size):
        stays = at >= first + span or first_spared <= at < first_spared + spared
        if not stays and instance.records.stops[rows[at]]["is_order"]:
            queue(work, rows[at])
        elif stays or uniform(random) < 0.7:
            rows[kept] = rows[at]
            kept += 1
    solution.routes[vehicle]["size"] = kept
    touch(work, vehicle)


@inlined
def _dissolve(instance: Instance, solution: Solution, work: Workspace, vehicle: int) -> None:
    """Remove a whole route, so that its neighbours or another vehicle may take it over."""
    for row in solution.rows[vehicle, : solution.routes[vehicle]["size"]]:
        if instance.records.stops[row]["is_order"]:
            queue(work, row)
    solution.routes[vehicle]["size"] = 0
    touch(work, vehicle)


@inlined
def _cross(instance: Instance, solution: Solution, work: Workspace, row: int) -> int:
    """Join `row` to a neighbour's route, split its route, or change its vehicle.

    Returns the other vehicle, which takes the rest of the route in exchange for its own.
    """
    one, random, rows, routes = work.vehicle_of[row], work.counts, solution.rows, solution.routes
    cut = _position(rows[one], row) + 1
    if uniform(random) < 0.7:
        neighbour = instance.near[row, below(random, min(20, instance.near.shape[1]))]
        other = work.vehicle_of[neighbour]
        other_cut = _position(rows[other], neighbour) if other >= 0 else 0
    else:
        other, other_cut = below(random, len(routes)), 0
        if instance.kinds[other] != instance.kinds[one] and uniform(random) < 0.7:
            cut = 0
    if other < 0 or other == one or not work.usable[other]:
        return one
    tail, other_tail = routes[one]["size"] - cut, routes[other]["size"] - other_cut
    for at in range(max(tail, other_tail)):
        given, taken = rows[one, cut + min(at, tail)], rows[other, other_cut + min(at, other_tail)]
        if at < other_tail:
            rows[one, cut + at], work.vehicle_of[taken] = taken, one
        if at < tail:
            rows[other, other_cut + at], work.vehicle_of[given] = given, other
    routes[one]["size"], routes[other]["size"] = cut + other_tail, other_cut + tail
    return other


@inlined
def _nearest_depot(instance: Instance, kind: int, before: int, after: int) -> int:
    """The depot to reload at between two stops."""
    times, best, least = instance.times[instance.types[kind]["roads"]], -1, np.inf
    for depot in instance.depots:
        detour = times[before, depot] + times[depot, after]
        if instance.records.refusal[depot, kind] == WELCOME and detour < least:
            best, least = depot, detour
    return best


@inner
def tidy(instance: Instance, solution: Solution, work: Workspace, vehicle: int) -> None:
    """Take out needless reloads and what the vehicle may not serve. At times, change a depot."""
    rows, kind, stops = solution.rows[vehicle], instance.kinds[vehicle], instance.records.stops
    kept, reload = 0, -1
    unloads_first = instance.types[kind]["carries"]
    for row in rows[: solution.routes[vehicle]["size"]]:
        if not stops[row]["is_order"]:
            reload = row if instance.records.refusal[row, kind] == WELCOME else reload
        elif not instance.fits[row, kind]:
            queue(work, row)
        else:
            if reload >= 0 and (kept or unloads_first):
                if kept and len(instance.depots) > 1 and uniform(work.counts) < 0.5:
                    reload = _nearest_depot(instance, kind, rows[kept - 1], row)
                rows[kept] = reload
                kept += 1
            rows[kept], reload = row, -1
            kept += 1
    solution.routes[vehicle]["size"] = kept


@inner
def ruin(instance: Instance, solution: Solution, work: Workspace, mean_size: float) -> None:
    """Remove a string from each of a few routes around a random stop, and retry unserved stops."""
    random = work.counts
    if uniform(random) < MOVING_ON or work.counts[CENTRE] >= work.counts[MOVABLE]:
        work.counts[CENTRE] = below(random, work.counts[MOVABLE])
    centre = work.movable[work.counts[CENTRE]]
    one = other = work.vehicle_of[centre]
    if one >= 0 and uniform(random) < CROSS_SHARE:
        other = _cross(instance, solution, work, centre)
    elif (
        one >= 0
        and solution.routes[one]["size"] <= LONGEST_DISSOLVED
        and uniform(random) < DISSOLVE_SHARE
    ):
        _dissolve(instance, solution, work, one)
    longest = min(LONGEST_STRING, mean_size)
    strings, retries = 1 + below(random, 4 * MEAN_REMOVED / (1 + longest) - 1), RETRIED
    # With very few routes, several strings must come from the same one.
    few_routes = work.counts[MOVABLE] - work.counts[LEFT_OUT] < 2.5 * mean_size
    for row in instance.near[centre]:
        vehicle = work.vehicle_of[row]
        if vehicle >= 0 and (few_routes or not work.marks[IS_TOUCHED, vehicle]):
            _remove_string(instance, solution, work, row, longest)
            strings -= 1
        elif vehicle == UNSERVED and retries:
            queue(work, row)
            retries -= 1
        if not strings:
            break
    for _ in range(min(RETRIED, 2 * work.counts[LEFT_OUT])):
        row = work.left_out[below(random, work.counts[LEFT_OUT])]
        if work.vehicle_of[row] == UNSERVED:
            queue(work, row)
    if one != other:
        touch(work, one)
        touch(work, other)
    if one != other or instance.loads_vary:
        for vehicle in work.touched[: work.counts[TOUCHED]]:
            tidy(instance, solution, work, vehicle)
