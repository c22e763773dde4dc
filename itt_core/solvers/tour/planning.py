"""The ways in to the single tour, and what holds it to the same hard rules as a fleet.

The tour strategies price lateness and never forbid it. Where their tour breaks a hard rule, the
fleet search chooses the stops that can be served, and the strategy orders those.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from itt_core.model.errors import InputError
from itt_core.model.options import Progress, ignore_progress
from itt_core.model.plan import Plan, Regret, Route
from itt_core.model.problem import Problem
from itt_core.schedule.arithmetic import NEVER
from itt_core.schedule.records import records_of
from itt_core.schedule.retiming import retimed
from itt_core.schedule.violations import violations
from itt_core.solvers.run import Run
from itt_core.solvers.scenario import planning_times
from itt_core.solvers.tour.cheapest import first_tour
from itt_core.solvers.tour.loaders import load_with_windows, load_without_windows
from itt_core.solvers.tour.proof import held_karp
from itt_core.solvers.tour.regret.enumeration import ALWAYS_FITS
from itt_core.solvers.tour.regret.incumbent import measure
from itt_core.solvers.tour.strategies import TOUR_STRATEGIES
from itt_core.solvers.tour.tour_run import Solution, TourRun

STOPS_LEFT_OUT = (
    "No tour was found that serves every stop within the hard windows and the depot's hours. A "
    "search chose which to leave out, and regret compares only tours of the stops that are served."
)
ORDER_CHANGED = (
    "The strategy's own tour breaks a hard window or the depot's hours, so this is the cheapest "
    "order found that keeps them. Its regret is measured against a rival that may break them."
)


def solve_tour(run: Run) -> Plan:
    """Plan a tour by the run's strategy that keeps the hard rules on its planning times."""
    problem, limit = run.problem, run.limit
    customers = [stop.id for stop in problem.stops.customers]
    plan = _by_strategy(run, customers, 0.6 if _has_hard_rules(problem) else 1)
    if not _is_lawful(run, plan):
        plan = _within_hard_rules(run, plan)
    beyond_doubt = plan.proven and plan.regret is not None and plan.regret.proven
    return plan if beyond_doubt else replace(plan, notes=plan.notes + limit.notes)


def tour_regret(run: Run, route: Route) -> Regret:
    """The regret of a route, against a rival that serves the same stops and leaves when it does."""
    _check_route(run.problem, route)
    tour_run = _tour_run(run, route.stops, route.departure, 1)
    places = {stop_id: at for at, stop_id in enumerate(tour_run.ids)}
    tour = np.array([0, *(places[stop_id] for stop_id in route.stops), 0])
    return measure(tour_run, tour, tour_run.limit).as_regret(tour_run)


def _by_strategy(run: Run, served: Sequence[str], share: float) -> Plan:
    departure = retimed(run.problem, Route(tuple(served), run.problem.start)).departure
    return TOUR_STRATEGIES[run.strategy](_tour_run(run, served, departure, share))


def _tour_run(run: Run, served: Sequence[str], departure: float, share: float) -> TourRun:
    """A run on the depot and the stops `served`, with a share of the limit and its code loaded."""
    stops = run.problem.stops
    ids = (stops.depot.id, *sorted(served, key=stops.index))
    shared = (run.problem, run.strategy, run.options, run.limit, run.on_progress)
    tour_run = TourRun(*shared, ids=ids, departure=departure)
    searches_regret = run.strategy in ("regret", "exact") and len(ids) > ALWAYS_FITS
    if searches_regret or len(ids) > held_karp.MOST_STOPS:
        # Loading takes a moment, so there is a tour to keep if the user cancels meanwhile.
        tour = first_tour(tour_run, times := tour_run.intervals.mean)
        tour_run.offer_tour(Solution(tour, tour_run.cost(tour, times)))
        tour_run.load(load_with_windows if tour_run.windows else load_without_windows)
    tour_run.limit = run.limit.share(share)
    return tour_run


def _within_hard_rules(run: Run, plan: Plan) -> Plan:
    """The plan to give in place of the strategy's unlawful `plan`."""
    from itt_core.solvers.fleet import solve_fleet

    on_fixed_times = run.strategy in ("worst-case", "buffer") or (
        run.strategy == "pessimism" and run.options.budget is None
    )
    choosing = _amending_offers(run, strategy=run.strategy)
    strategy = run.strategy if on_fixed_times else "mean"
    chosen = solve_fleet(replace(choosing, strategy=strategy, limit=run.limit.share(0.5)))
    served, unserved = [stop for route in chosen.routes for stop in route.stops], chosen.unserved
    if not served:
        return Plan(strategy=run.strategy, routes=(), unserved=unserved)
    if unserved:
        plan = _by_strategy(_amending_offers(run, unserved=unserved), served, 0.7)
    if not _is_lawful(run, plan):
        route = replace(plan.routes[0], stops=tuple(served))
        bound = plan.regret.lower_bound if plan.regret else None
        regret = tour_regret(replace(run, strategy="", on_progress=ignore_progress), route)
        regret = replace(regret, lower_bound=bound and min(bound, regret.minutes))
        plan = Plan(strategy=run.strategy, routes=(route,), regret=regret, notes=(ORDER_CHANGED,))
    notes = (STOPS_LEFT_OUT, *plan.notes) if unserved else plan.notes
    return replace(plan, unserved=unserved, proven=False, notes=notes)


def _amending_offers(run: Run, **changes: Any) -> Run:
    """The same run, with the given fields changed in every plan that it offers."""

    def pass_on(progress: Progress) -> None:
        run.on_progress(replace(progress, best=progress.best and replace(progress.best, **changes)))

    return replace(run, on_progress=pass_on)


def _is_lawful(run: Run, plan: Plan) -> bool:
    times = planning_times(run.problem.intervals, run.strategy, run.options)
    return not _has_hard_rules(run.problem) or not violations(run.problem, plan.routes, times)


def _has_hard_rules(problem: Problem) -> bool:
    """Whether any order of the stops could be unlawful."""
    return bool((records_of(problem).stops["deadline"] < NEVER).any())


def _check_route(problem: Problem, route: Route) -> None:
    """A route may leave out a stop only where a hard rule could have forced it to."""
    visits = Counter(map(problem.stops.index, route.stops))
    least = 0 if _has_hard_rules(problem) else 1
    for row, stop in enumerate(problem.stops):
        if not problem.stops.is_customer[row]:
            if visits[row]:
                raise InputError(
                    f"The route lists the depot, {stop.id}. List only the stops between."
                )
        elif not least <= visits[row] <= 1:
            fault = f"is on the route {visits[row]} times" if visits[row] else "is not on the route"
            raise InputError(f"Stop {stop.id} {fault}. List every stop exactly once.")
