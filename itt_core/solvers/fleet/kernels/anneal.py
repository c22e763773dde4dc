"""The annealing loop. It ranks plans as `schedule.objective` does: lawful, served, then cheap."""

import math

import numpy as np

from itt_core.compiling import inlined, inner, kernel, merged
from itt_core.compiling.reference import by_reference
from itt_core.solvers.fleet.kernels.gaps import measure_gaps
from itt_core.solvers.fleet.kernels.quotes import (
    Search,
    priced,
    refresh,
    settle,
    suggested_departure,
)
from itt_core.solvers.fleet.kernels.recreate import recreate
from itt_core.solvers.fleet.kernels.ruin import queue, ruin, tidy
from itt_core.solvers.fleet.kernels.state import (
    BROKEN,
    FITTING_STEPS,
    FROZEN,
    IS_CHANGED,
    IS_TOUCHED,
    LEFT_OUT,
    MOVABLE,
    STEPS,
    TOUCHED,
    UNSERVED,
    WAITING,
    Solution,
    Workspace,
)
from itt_core.solvers.random import uniform

# The rows of `Workspace.missing`.
TRIED, KEPT, BEST = range(3)


@inlined
def _copy_route(source: Solution, target: Solution, vehicle: int) -> None:
    """Copy one vehicle's stops and record."""
    target.routes[vehicle] = source.routes[vehicle]
    for at in range(source.routes[vehicle]["size"]):
        target.rows[vehicle, at] = source.rows[vehicle, at]


@inlined
def _copy_missing(work: Workspace, source: int, target: int) -> None:
    """Copy one plan's counts of unserved stops over another's."""
    for rank in range(work.missing.shape[1]):
        work.missing[target, rank] = work.missing[source, rank]


@inlined
def beats(missing: np.ndarray, cost: float, other_missing: np.ndarray, other_cost: float) -> bool:
    """Whether a plan is lawful and leaves out fewer stops, rank by rank, or as many for less."""
    if cost >= BROKEN / 2:
        return False
    for rank in range(len(missing)):
        if missing[rank] != other_missing[rank]:
            return missing[rank] < other_missing[rank]
    return cost < other_cost


@inlined
def _totals(search: Search, solution: Solution, vehicles: np.ndarray) -> tuple[float, int]:
    """What these vehicles' routes cost at the search's prices, and how many are overloaded."""
    cost, overloaded = 0.0, 0
    for vehicle in vehicles:
        route = solution.routes[vehicle]
        cost += priced(search.prices, route)
        overloaded += route["overload"] > 0
    return cost, overloaded


@merged
def _prepare(search: Search) -> None:
    """Price the routes that the search was given, and queue the stops that it may add.

    A route that breaks a rule is emptied, and its stops are queued too.
    """
    instance, prices, solution, work = search.instance, search.prices, search.solution, search.work
    for row in range(len(work.vehicle_of)):
        work.vehicle_of[row] = FROZEN
    work.counts[WAITING] = work.counts[TOUCHED] = work.counts[MOVABLE] = 0
    for row in work.left_out[: work.counts[LEFT_OUT]]:
        queue(work, row)
    for vehicle in range(len(solution.routes)):
        route, kind = solution.routes[vehicle], instance.kinds[vehicle]
        tidy(instance, solution, work, vehicle)
        measure_gaps(instance, solution, work, vehicle, prices.stretch)
        if route["size"]:
            route["offset"] = route["departure"] - suggested_departure(search, vehicle)
        else:
            route["put_off"] = instance.records.vehicles[kind]["break_put_off"]
        refresh(search, vehicle)
        settle(search, vehicle)
        broken = priced(prices, route) >= BROKEN
        for row in solution.rows[vehicle, : route["size"]]:
            work.vehicle_of[row] = vehicle
            if broken and instance.records.stops[row]["is_order"]:
                queue(work, row)
        if broken:
            route["size"] = 0
            refresh(search, vehicle)
    work.counts[LEFT_OUT] = 0
    for rank in range(work.missing.shape[1]):
        work.missing[KEPT, rank] = 0
    for row in range(len(work.vehicle_of)):
        if work.vehicle_of[row] != FROZEN and instance.records.stops[row]["is_order"]:
            work.movable[work.counts[MOVABLE]] = row
            work.counts[MOVABLE] += 1
    for row in work.waiting[: work.counts[WAITING]]:
        work.left_out[work.counts[LEFT_OUT]] = row
        work.counts[LEFT_OUT] += 1
        work.missing[KEPT, instance.records.stops[row]["rank"]] += 1


@inlined
def _count_missing(search: Search) -> None:
    """Count the unserved stops of the plan being tried, starting from the kept plan's."""
    work, stops = search.work, search.instance.records.stops
    _copy_missing(work, KEPT, TRIED)
    for row in work.waiting[: work.counts[WAITING]]:
        unserved = work.vehicle_of[row] < 0
        work.missing[TRIED, stops[row]["rank"]] += int(unserved) - int(work.is_left_out[row])


@inner
def _end_step(search: Search, kept: Solution, accepted: bool) -> None:
    """Make the plan that was tried the kept one, or else return to the kept one."""
    instance, prices, solution, work = search.instance, search.prices, search.solution, search.work
    waiting = work.waiting[: work.counts[WAITING]]
    for row in waiting:
        if not accepted or work.vehicle_of[row] < 0:
            work.vehicle_of[row] = UNSERVED
    for vehicle in work.touched[: work.counts[TOUCHED]]:
        work.marks[IS_TOUCHED, vehicle] = False
        if accepted:
            _copy_route(solution, kept, vehicle)
            work.marks[IS_CHANGED, vehicle] = True
            continue
        _copy_route(kept, solution, vehicle)
        measure_gaps(instance, solution, work, vehicle, prices.stretch)
        for row in solution.rows[vehicle, : solution.routes[vehicle]["size"]]:
            work.vehicle_of[row] = vehicle
    if accepted:
        _copy_missing(work, TRIED, KEPT)
        count = 0
        for row in work.left_out[: work.counts[LEFT_OUT]]:
            work.left_out[count] = row
            count += work.vehicle_of[row] == UNSERVED
        for row in waiting:
            unserved = work.vehicle_of[row] == UNSERVED
            work.left_out[count] = row
            count += unserved and not work.is_left_out[row]
            work.is_left_out[row] = unserved
        work.counts[LEFT_OUT] = count
    work.counts[WAITING] = work.counts[TOUCHED] = 0


@merged
def _try_step(search: Search, kept: Solution, allowance: float) -> tuple[bool, float, int]:
    """Rebuild the ruined plan. Return whether to keep it, and its added cost and overloaded routes.

    It is kept if it serves more, or as much for no more than `allowance` on top.
    """
    solution, work = search.solution, search.work
    for vehicle in work.touched[: work.counts[TOUCHED]]:
        refresh(search, vehicle)
        if solution.routes[vehicle]["cost"] >= BROKEN:
            return False, 0.0, 0
    ruined = work.touched[: work.counts[TOUCHED]]
    saved = _totals(search, kept, ruined)[0] - _totals(search, solution, ruined)[0]
    recreate(search, saved + allowance + search.prices.settling)
    _count_missing(search)
    touched, tried, before = (
        work.touched[: work.counts[TOUCHED]],
        work.missing[TRIED],
        work.missing[KEPT],
    )
    old_cost, old_overloaded = _totals(search, kept, touched)
    # Settling takes time, so a plan that is hopeless before it is given up.
    if not beats(
        tried,
        _totals(search, solution, touched)[0] - old_cost,
        before,
        allowance + search.prices.settling,
    ):
        return False, 0.0, 0
    for vehicle in touched:
        settle(search, vehicle)
    cost, overloaded = _totals(search, solution, touched)
    return (
        beats(tried, cost - old_cost, before, allowance),
        cost - old_cost,
        overloaded - old_overloaded,
    )


@kernel
def anneal(given: Search, temperature: float, steps: int) -> bool:
    """Add the `left_out` stops where they fit, and then spend `steps` of work on the solution.

    Returns whether a plan without overload was met. `best` is then the best of those.
    """
    search = by_reference(given)
    solution, kept, best, work = search.solution, search.kept, search.best, search.work
    _prepare(search)
    for row in range(len(work.is_left_out)):
        work.is_left_out[row] = work.vehicle_of[row] < 0 and work.vehicle_of[row] != FROZEN
    used = overloaded = 0
    for vehicle in range(len(solution.routes)):
        _copy_route(solution, kept, vehicle)
        work.marks[IS_CHANGED, vehicle] = True
        used += solution.routes[vehicle]["size"] > 0
        overloaded += solution.routes[vehicle]["overload"] > 0
    mean_size = max(work.counts[MOVABLE] - work.counts[LEFT_OUT], 1) / max(used, 1)
    # Costs count from the plan that the search was given.
    cost, best_cost = 0.0, BROKEN
    work.counts[STEPS] = work.counts[FITTING_STEPS] = 0
    while True:
        began = work.counts[STEPS]
        work.counts[STEPS] += 60
        accepted, added, more_overloaded = _try_step(
            search, kept, -temperature * math.log(uniform(work.counts))
        )
        _end_step(search, kept, accepted)
        if accepted:
            cost, overloaded = cost + added, overloaded + more_overloaded
        if not overloaded:
            work.counts[FITTING_STEPS] += work.counts[STEPS] - began
            if best_cost >= BROKEN or (
                accepted and beats(work.missing[KEPT], cost, work.missing[BEST], best_cost - 1e-9)
            ):
                best_cost = cost
                _copy_missing(work, KEPT, BEST)
                for vehicle in range(len(solution.routes)):
                    if work.marks[IS_CHANGED, vehicle]:
                        _copy_route(solution, best, vehicle)
                        work.marks[IS_CHANGED, vehicle] = False
        if work.counts[STEPS] >= steps or not work.counts[MOVABLE]:
            return best_cost < BROKEN
        ruin(search.instance, solution, work, mean_size)
