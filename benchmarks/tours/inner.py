"""The inner tour search alone, with no proof, beside OR-Tools' guided local search."""

from collections.abc import Callable
from statistics import median

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.harness import print_table, timed
from benchmarks.tour_instances import as_problem, published, read_tsplib, read_tsptw, run_on
from itt_core.model.arrays import Floats
from itt_core.model.stops import Stop, Stops
from itt_core.solvers.tour.cheapest import first_tour
from itt_core.solvers.tour.search.local_search import make_search, search_tour
from itt_core.solvers.tour.tour_run import Solution

CLOSE = 0.005
SEEDS = 9
PEER_SECONDS = 20
WINDOWS_SECONDS = 10
LATENESS_FACTOR = 1000
# The files with windows have up to four decimals.
TICKS = 10_000


def without_windows() -> None:
    print_table(
        f"Time to come within {CLOSE:.1%} of the optimum, set-up included, each on one thread "
        f"(target: 20 times sooner). Ours is the median and the slowest of {SEEDS} seeds.",
        ("Instance", "Ours, ms", "Slowest, ms", "Guided local search, ms", "Times sooner"),
        (_race(name, optimum) for name, optimum in published("tsp", "atsp").items()),
    )


def with_windows() -> None:
    print_table(
        f"Gap to the best known travel time after {WINDOWS_SECONDS} s (target: within 1%). As in "
        f"the published values, waiting is free. A minute late counts as {LATENESS_FACTOR} in "
        "both gaps. Ours uses two threads, and guided local search its one.",
        ("Instance", "Best known", "Ours", "Guided local search"),
        (_windows_row(name, best) for name, best in published("tsptw").items()),
    )


def _race(name: str, optimum: float) -> tuple[object, ...]:
    times, target = read_tsplib(name), optimum * (1 + CLOSE)
    run = run_on(as_problem(times, times), PEER_SECONDS)

    def search(seed: int) -> float:
        start, symmetric = first_tour(run, times), np.array_equal(times, times.T)
        found = make_search(times, None, symmetric, seed)
        return found.improve(times, start, 1e6, target, run.limit).cost

    runs = [timed(lambda: search(seed)) for seed in range(SEEDS)]  # noqa: B023
    ours = [seconds if cost <= target else np.inf for cost, seconds in runs]
    cost, peer = timed(lambda: _guided(times, PEER_SECONDS, target))
    over = "" if cost <= target else "over "
    cells = f"{median(ours) * 1e3:.2f}", f"{max(ours) * 1e3:.2f}", f"{over}{peer * 1e3:,.0f}"
    return name, *cells, f"{over}{peer / median(ours):,.0f}"


def _windows_row(name: str, best: float) -> tuple[object, ...]:
    times, opens, closes = read_tsptw(name)
    stops = (
        Stop(id=str(row), window_start=start, window_end=end, lateness_factor=LATENESS_FACTOR)
        for row, (start, end) in enumerate(zip(opens, closes, strict=True))
    )
    run = run_on(as_problem(times, times, Stops(tuple(stops))), WINDOWS_SECONDS)
    run.windows = run.timing = run.timing._replace(waiting_factor=np.zeros(len(times)))
    start = Solution(first_tour(run, times), np.inf)
    found = search_tour(run, times, start, run.limit, np.inf, lambda best: None)

    def add_windows(model: pywrapcp.RoutingModel, transit: int) -> None:
        horizon = int((opens.max() + times.max(axis=1).sum()) * TICKS)
        model.AddDimension(transit, horizon, horizon, True, "clock")
        clock = model.GetDimensionOrDie("clock")
        for row in range(len(times)):
            index = row or model.End(0)
            clock.CumulVar(index).SetMin(int(opens[row] * TICKS))
            clock.SetCumulVarSoftUpperBound(index, int(closes[row] * TICKS), LATENESS_FACTOR)

    peer = _guided(times * TICKS, WINDOWS_SECONDS, 0, add_windows) / TICKS
    return name, best, *(f"{round(cost / best - 1, 4) + 0:+.2%}" for cost in (found.cost, peer))


def _guided(
    times: Floats,
    seconds: int,
    target: float,
    add_windows: Callable[[pywrapcp.RoutingModel, int], None] | None = None,
) -> float:
    """The cost that OR-Tools reaches, stopping at `target`."""
    manager = pywrapcp.RoutingIndexManager(len(times), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    transit = model.RegisterTransitMatrix(np.rint(times).astype(int).tolist())
    model.SetArcCostEvaluatorOfAllVehicles(transit)
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    if add_windows:
        add_windows(model, transit)
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.local_search_metaheuristic = guided
    settings.time_limit.FromSeconds(seconds)

    def stop_if_close() -> None:
        if model.CostVar().Max() <= target:
            model.solver().FinishCurrentSearch()

    model.AddAtSolutionCallback(stop_if_close)
    found = model.SolveWithParameters(settings)
    return found.ObjectiveValue() if found else np.inf
