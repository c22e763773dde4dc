"""A first plan on fixed times, from PyVRP. It needs no compiling, but knows only hard windows."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from itt_core.model.arrays import Floats, Ints
from itt_core.solvers.fleet.day import NEVER, Day, Trip
from itt_core.solvers.fleet.rules import make_lawful, servable
from itt_core.solvers.limit import Limit

# PyVRP counts in whole hundredths of a minute and of a kilometre.
SCALE = 100
ITERATIONS_PER_WORK = 700
# Seconds per leg before PyVRP first asks whether to stop.
SETTING_UP_S = 4e-7
# Its default starts so high that a short search never dares to cross a window.
PENALTIES = pyvrp.PenaltyParams(solutions_between_updates=50, max_penalty=5_000)


class _Watcher(pyvrp.IteratedLocalSearchCallbacks):
    """Keeps the best lawful solution, or the latest while there is none."""

    def __init__(self, solution: pyvrp.Solution) -> None:
        self.solution = solution

    def on_iteration(
        self, current: pyvrp.Solution, _: object, best: pyvrp.Solution, *__: object
    ) -> None:
        self.solution = best if best.is_feasible() else current


def first_trips(
    day: Day, limit: Limit, seed: int, show: Callable[[Callable[[], list[Trip]]], None]
) -> list[Trip]:
    """Trips that keep every hard rule. `show` is often given a way to get those found so far."""
    rows = np.array([0, *(row for row in range(1, len(day.stops)) if servable(day, row))])
    if len(rows) == 1:
        return []
    _, first_vans, counts = np.unique(day.vans["kind"], return_index=True, return_counts=True)
    data = _problem_data(day, rows, first_vans, counts)
    watcher = _Watcher(_by_nearness(day, rows, data))

    def trips() -> list[Trip]:
        next_van, found = first_vans.copy(), []
        for route in watcher.solution.routes():
            stops = tuple(int(rows[visit.idx + 1]) for visit in route if visit.is_client())
            found.append(make_lawful(day, int(next_van[route.vehicle_type()]), stops))
            next_van[route.vehicle_type()] += 1
        return [trip for trip in found if trip.rows]

    # An iteration takes longer on more stops, and above all on longer routes.
    effort = (1 + len(rows) / 400 + len(rows) / len(day.vans) / 40) / ITERATIONS_PER_WORK

    def stop(best_cost: int) -> bool:
        show(trips)
        limit.spend(effort)
        return limit.reached()

    if limit.seconds_left < SETTING_UP_S * len(rows) ** 2:
        limit.mark_cut_short()
        return trips()
    params = pyvrp.SolveParams(pyvrp.IteratedLocalSearchParams(callbacks=watcher), PENALTIES)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PenaltyBoundWarning)
        pyvrp.solve(data, stop, seed, False, params=params, initial_solution=watcher.solution)
    return trips()


def _by_nearness(day: Day, rows: Ints, data: pyvrp.ProblemData) -> pyvrp.Solution:
    """Nearest-neighbour routes: PyVRP's own random start takes long to untangle, unstoppably."""
    stops, times = day.stops[rows], day.times[np.ix_(rows, rows)]
    free = np.arange(len(rows)) > 0
    routes: list[tuple[list[int], int]] = []
    for van, kind in zip(
        day.vans, np.unique(day.vans["kind"], return_inverse=True)[1], strict=True
    ):
        visits: list[int] = []
        here, clock, room = 0, van["start"], van["capacity"]
        while True:
            begins = np.maximum(clock + times[here], stops["opens"])
            back = begins + stops["service"] + times[:, 0]
            fits = (
                free & (begins <= stops["due"]) & (back <= van["end"]) & (stops["demand"] <= room)
            )
            if not fits.any():
                break
            here = int(np.where(fits, begins + times[here], np.inf).argmin())
            clock, room = begins[here] + stops["service"][here], room - stops["demand"][here]
            free[here] = False
            visits.append(here - 1)
        routes.append((visits, int(kind)))
    for turn, left in enumerate(np.flatnonzero(free)):
        routes[turn % len(routes)][0].append(int(left) - 1)
    routes = [(visits, kind) for visits, kind in routes if visits]
    return pyvrp.Solution(data, [pyvrp.Route(data, visits, kind) for visits, kind in routes])


def _problem_data(day: Day, rows: Ints, first_vans: Ints, counts: Ints) -> pyvrp.ProblemData:
    stops, vans, legs = day.stops[rows], day.vans[first_vans], np.ix_(rows, rows)
    dawn, heaviest = vans["start"].min(), stops["demand"].max()
    load_scale = 10.0 ** (3 - math.floor(math.log10(heaviest))) if heaviest else 1.0
    demand = _whole(stops["demand"] * load_scale)
    opens = _whole(np.maximum(stops["opens"] - dawn, 0) * SCALE)
    # A window that even a direct drive misses is moved to that drive's arrival.
    due = _whole(np.maximum(stops["due"] - dawn, day.times[0, rows]) * SCALE)
    service = _whole(stops["service"] * SCALE)
    clients = [
        pyvrp.Client(at, [demand[at]], [0], service[at], opens[at], due[at])
        for at in range(1, len(rows))
    ]
    money_scale = 100 / max(vans["per_min"].max(), vans["per_km"].max())
    kinds = [
        pyvrp.VehicleType(
            int(count),
            [round(min(van["capacity"] * load_scale, demand.sum()))],
            fixed_cost=round(van["fixed"] * money_scale * SCALE),
            tw_early=round((van["start"] - dawn) * SCALE),
            tw_late=round((max(van["end"] - van["break_min"], van["start"]) - dawn) * SCALE),
            start_late=0 if van["last_start"] < NEVER else None,
            unit_distance_cost=round(van["per_km"] * money_scale),
            unit_duration_cost=round(van["per_min"] * money_scale),
        )
        for van, count in zip(vans, counts, strict=True)
    ]
    km, times = (_whole(matrix[legs] * SCALE) for matrix in (day.km, day.times))
    np.fill_diagonal(km, 0)
    places = [pyvrp.Location(0, 0)] * len(rows)
    return pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], kinds, [km], [times])


def _whole(values: Floats) -> np.ndarray[Any, Any]:
    return np.rint(values).astype(np.int64)
