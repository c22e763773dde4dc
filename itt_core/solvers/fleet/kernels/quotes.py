"""Pricing a route by the full rules, and keeping its record in step with its stops."""

from typing import NamedTuple

import numpy as np

from itt_core.compiling import inlined, inner
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.timing import Driver, best_timing, first_departure, follow, visit_at
from itt_core.solvers.fleet.instance import Instance
from itt_core.solvers.fleet.kernels.gaps import driver_of, measure_gaps
from itt_core.solvers.fleet.kernels.scenarios import over_scenarios
from itt_core.solvers.fleet.kernels.state import BROKEN, STEPS, Prices, Solution, Workspace
from itt_core.solvers.fleet.scenario_table import ScenarioTable

# A very fast day takes this share of the planning times.
FAST_DAY = 0.6


class Search(NamedTuple):
    """What every part of the search is given. `table` is empty on fixed times.

    A step changes `solution`, and returns it to `kept` if the change is turned down.
    """

    instance: Instance
    table: ScenarioTable
    prices: Prices
    solution: Solution
    kept: Solution
    best: Solution
    work: Workspace


class Quote(NamedTuple):
    """What a route would cost, with its timing. The fields are those of a ROUTE record."""

    cost: float
    money: float
    late: float
    overdue: float
    overload: float
    departure: float
    put_off: float


@inlined
def _last_departure(driver: Driver, rows: np.ndarray) -> float:
    """The minute from which leaving later saves no waiting, even on a very fast day."""
    latest, lead = 0.0, 0.0
    for at in range(len(rows)):
        visit = visit_at(driver, rows, at)
        lead += FAST_DAY * visit.drive
        opens = max(driver.records.stops[visit.row]["reopens"], visit.goods_ready)
        latest, lead = max(latest, np.floor(opens - lead)), lead + FAST_DAY * visit.stay
    return min(latest, driver.records.vehicles[driver.kind]["latest"])


@inner
def quote(search: Search, vehicle: int, rows: np.ndarray, leaving: float) -> Quote:
    """Price a route. Over scenarios it departs near `leaving`, if the rules allow."""
    instance, table, prices, solution, work = (
        search.instance,
        search.table,
        search.prices,
        search.solution,
        search.work,
    )
    driver, scenarios = driver_of(instance, work, vehicle), work.lanes.shape[1]
    work.counts[STEPS] += (len(rows) + 3) * (5 + scenarios // 12)
    if not scenarios:
        timed = best_timing(driver, rows, prices.late)
        cost = BROKEN if timed.broken else timed.cost + prices.late * timed.lateness
        return Quote(
            cost, timed.cost, 0.0, timed.lateness, timed.overload, timed.departure, timed.put_off
        )
    departure = min(np.rint(leaving), _last_departure(driver, rows))
    departure = max(departure, first_departure(driver, rows))
    timed = follow(driver, rows, departure, solution.routes[vehicle]["put_off"])
    if timed.broken:
        timed = best_timing(driver, rows, 1.0)
        if timed.broken:
            return Quote(BROKEN, BROKEN, 0.0, 0.0, 0.0, departure, timed.put_off)
        timed = follow(driver, rows, timed.departure, timed.put_off)
    money, late, risk, overdue = over_scenarios(
        driver, table, work.lanes, rows, timed, instance.margin
    )
    cost = money + prices.late * risk + prices.overdue * overdue
    return Quote(cost, money, late, overdue, timed.overload, timed.departure, timed.put_off)


@inlined
def accept(route: np.void, quoted: Quote) -> None:
    """Write a quote into a route's record."""
    route["cost"], route["money"], route["late"], route["overdue"] = quoted[:4]
    route["overload"], route["departure"], route["put_off"] = quoted[4:]
    route["estimated"] = False


@inlined
def with_overload(prices: Prices, cost: float, overload: float) -> float:
    """A cost with the price of an overload on top."""
    return cost + prices.overload * overload


@inlined
def priced(prices: Prices, route: np.void) -> float:
    """What a route costs the search."""
    return with_overload(prices, route["cost"], route["overload"])


@inlined
def trusts_the_screen(search: Search, vehicle: int) -> bool:
    """Whether the screen's cost of the vehicle's route is right, but for a rounded departure."""
    instance, work = search.instance, search.work
    whole = work.gaps[vehicle, search.solution.routes[vehicle]["size"] + 1]
    exact = instance.types[instance.kinds[vehicle]]["screen_is_exact"] and not work.lanes.shape[1]
    return bool(exact) and whole["head"][1] <= TOLERANCE


@inlined
def suggested_departure(search: Search, vehicle: int) -> float:
    """When the screen would have the vehicle's day begin."""
    return search.work.gaps[vehicle, search.solution.routes[vehicle]["size"] + 1]["head"][2]


@inner
def refresh(search: Search, vehicle: int) -> None:
    """Bring a route's gaps and cost up to date after its stops changed, as cheaply as is safe."""
    instance, prices, solution, work = search.instance, search.prices, search.solution, search.work
    route = solution.routes[vehicle]
    estimate = measure_gaps(instance, solution, work, vehicle, prices.stretch)
    if not route["size"] or estimate >= BROKEN or trusts_the_screen(search, vehicle):
        route["cost"] = route["money"] = estimate
        route["late"] = route["overdue"] = 0.0
        route["estimated"] = route["size"] > 0
    else:
        leaving = suggested_departure(search, vehicle) + route["offset"]
        accept(route, quote(search, vehicle, solution.rows[vehicle, : route["size"]], leaving))


@inner
def settle(search: Search, vehicle: int) -> None:
    """Put a route to the full rules. Over scenarios, move its departure downhill."""
    route = search.solution.routes[vehicle]
    rows = search.solution.rows[vehicle, : route["size"]]
    if not len(rows) or route["cost"] >= BROKEN:
        return
    if route["estimated"]:
        accept(route, quote(search, vehicle, rows, 0.0))
    if not search.work.lanes.shape[1]:
        return
    step, failures = 1.0, 0
    while failures < 2:
        quoted = quote(search, vehicle, rows, route["departure"] + step)
        if quoted.cost < route["cost"] - TOLERANCE:
            accept(route, quoted)
            step, failures = 2 * step, 0
        elif abs(step) > 1:
            step = np.sign(step)
        else:
            step, failures = -step, failures + 1
    route["offset"] = route["departure"] - suggested_departure(search, vehicle)
