"""The best places for one stop, with every other stop left on its vehicle and in its order.

A plan has about as many places as stops, which is too many to simulate. So all places are put in
order by their detour and the lateness that it would cause, the most promising are driven on mean
times, and the best of those are simulated and judged like any plan.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from itt_core.evaluation.editing.moves import (
    AS_PUNCTUAL,
    Place,
    Simulate,
    all_routes,
    inserted,
    move_stop,
    tidied,
    without,
)
from itt_core.evaluation.simulation import Outcome
from itt_core.model.arrays import Floats
from itt_core.model.pins import Pins
from itt_core.model.plan import Plan, Route
from itt_core.model.problem import Problem
from itt_core.schedule.evaluate import on_mean_times, path_of
from itt_core.schedule.objective import Score, daily_cost, judge
from itt_core.schedule.retiming import retimed
from itt_core.schedule.violations import violations

# How many visits are driven on mean times, and how many simulated, to find one stop's places.
# While too few places keep the rules, the driving goes on up to the second number.
_DRIVEN_VISITS, _MOST_DRIVEN_VISITS, _SIMULATED_VISITS = 600, 4000, 160
_FEWEST_LAWFUL, _MOST_SIMULATED = 3, 8
# In sorting the places, a minute late counts as this many minutes of detour.
_LATE_MINUTE = 10.0


@dataclass(frozen=True)
class Offer:
    """A place for a stop, and the plan with the stop there, on the simulated days."""

    place: Place
    outcome: Outcome


def best_places(
    problem: Problem,
    plan: Plan,
    stop: str,
    simulate: Simulate,
    target: float,
    *,
    count: int = 3,
    route: int | None = None,
    pins: Pins | None = None,
) -> list[Offer]:
    """The best `count` places by the judge, best first; with `route`, only in that route.

    A place that breaks a rule is offered only where none was found that does not. A plan that
    misses the on-time `target` is only held to what it reaches, since one stop cannot mend it.
    Of places that cost the same to the nearest unit, the more punctual comes first. A route that
    is pinned is offered only if it is asked for.
    """
    if (level := simulate(plan).service_level.value) < target:
        target = level - AS_PUNCTUAL
    routes = [without(each, stop) for each in all_routes(problem, plan)]
    free = [at for at, each in enumerate(routes) if not (pins and pins.holds(each))]
    wanted = free if route is None else [route]
    tried = _on_mean_times(problem, routes, stop, _in_turn(problem, routes, stop, wanted))
    if not tried:
        return []
    ranked = sorted(tried, key=tried.__getitem__)
    ranked = [place for place in ranked if tried[place][0] == tried[ranked[0]][0]]
    longest = max(len(each.stops) for each in routes) + 1
    most = max(count, min(_SIMULATED_VISITS // longest, _MOST_SIMULATED))
    offers = [
        Offer(place, simulate(move_stop(problem, plan, stop, place, simulate)))
        for place in ranked[:most]
    ]
    scores = {each.place: judge(problem, each.outcome.schedules, target) for each in offers}
    least = min(scores.values()).cost

    def rank(offer: Offer) -> tuple[Score, float]:
        score = scores[offer.place]
        return replace(score, cost=round(score.cost - least)), -offer.outcome.service_level.value

    return sorted(sorted(offers, key=lambda each: scores[each.place]), key=rank)[:count]


def _in_turn(problem: Problem, routes: list[Route], stop: str, wanted: list[int]) -> list[Place]:
    """All places by promise, but the best of each route first: the nearest may all be full."""
    guesses = {
        place: guess for at in wanted for place, guess in _guesses(problem, routes[at], at, stop)
    }
    seen, first = Counter[tuple[int, bool]](), {}
    for place in sorted(guesses, key=guesses.__getitem__):
        first[place] = not seen[place.route, bool(place.reload)]
        seen[place.route, bool(place.reload)] += 1
    places = list(first)
    # The few most promising go ahead even of those, in case the work runs out early.
    return [
        *places[:_MOST_SIMULATED],
        *sorted(places[_MOST_SIMULATED:], key=lambda p: not first[p]),
    ]


def _guesses(problem: Problem, route: Route, at: int, stop: str) -> Iterator[tuple[Place, float]]:
    """Each place in one route, with a rough price in minutes. Breaks and rules are ignored."""
    order, row, times = problem.stops[stop], problem.stops.index(stop), problem.intervals.mean
    schedule = on_mean_times(problem, route)
    origins, rows, starts = schedule.origins, schedule.rows, schedule.service_start[:, 0]
    arrival = np.append(route.departure, schedule.leaving[:-1, 0]) + times[origins, row]
    start = np.maximum(arrival, order.opens)
    onward = times[row, rows] * (origins != rows if route.stops else 1)  # an open end is no drive
    delay = start + (order.service_min or 0) + onward - starts
    spare = np.array([problem.stops.items[each].closes for each in rows]) - starts
    late = np.maximum(start - order.closes, 0) + np.maximum(
        delay - _slack(spare, schedule.waiting[:, 0]), 0
    )
    price = times[origins, row] + onward - times[origins, rows] + _LATE_MINUTE * late
    yield from ((Place(at, position), float(each)) for position, each in enumerate(price))
    if problem.fleet and route.stops and (vehicle := problem.fleet[route.vehicle]).reload:
        depots = vehicle.reload_at or [depot.id for depot in problem.stops.depots]
        last, end = path_of(problem, route)[-2:]
        for depot in depots:
            via = problem.stops.index(depot)
            trip = times[last, via] + times[via, row] + times[row, end] - times[last, end]
            yield Place(at, len(route.stops), depot), float(trip)


def _slack(spare: Floats, waiting: Floats) -> Floats:
    """How much later each visit can start before it, or one after it, is later than it was."""
    waited = waiting.cumsum()
    return np.minimum.accumulate((np.maximum(spare, 0) + waited)[::-1])[::-1] - waited


def _on_mean_times(
    problem: Problem, routes: list[Route], stop: str, places: list[Place]
) -> dict[Place, tuple[int, float, float]]:
    """The rules broken, minutes late and cost that each place adds, for as many as work allows."""

    def figures(route: Route) -> Floats:
        if not route.stops:
            return np.zeros(3)
        schedule = on_mean_times(problem, route)
        cost = daily_cost(problem, [schedule])[0]
        return np.array([len(violations(problem, [route])), schedule.lateness.sum(), cost])

    visits = 0
    added: dict[Place, tuple[int, float, float]] = {}
    before: dict[int, Floats] = {}
    for place in places:
        route = routes[place.route]
        enough = sum(broken <= 0 for broken, *_ in added.values()) >= _FEWEST_LAWFUL
        if visits > (_DRIVEN_VISITS if enough else _MOST_DRIVEN_VISITS):
            break
        visits += len(route.stops) + 1
        if place.route not in before:
            before[place.route] = figures(retimed(problem, tidied(problem, route)))
        after = figures(retimed(problem, tidied(problem, inserted(route, stop, place))))
        broken, late, cost = (after - before[place.route]).tolist()
        added[place] = (round(broken), max(round(late, 1), 0), cost)
    return added
