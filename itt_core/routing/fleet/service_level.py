"""The cheapest plan that is on time as often as asked."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from itt_core.model.fleet import Fleet
from itt_core.model.plan import Plan, Route
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes
from itt_core.model.schedule import deadlines, drive
from itt_core.routing.fleet.chain import Found
from itt_core.routing.fleet.day import Day, Trip, as_routes, make_day
from itt_core.routing.fleet.first_plan import first_trips
from itt_core.routing.fleet.pricing import Seeker, Tried
from itt_core.routing.fleet.rules import make_lawful
from itt_core.routing.fleet.run import Run
from itt_core.routing.fleet.table import Table, tabulate
from itt_core.routing.fleet.trial import Result, Trial
from itt_core.routing.limit import Limit

FIRST_BUFFER = 1.2
# Travel times drawn for the table, and for one check of a plan, per unit of work.
TABLE_VALUES, CHECK_VALUES = 600_000, 50_000
FEWEST_DAYS, MOST_DAYS = 200, 4_000
NOT_COMPILED = (
    "The search over scenarios was still being compiled, which happens once after installing, so "
    "this plan only allows a flat buffer. Plan again in a minute."
)


def plan_to_target(run: Run) -> Plan:
    """Hard rules hold on mean times; cost and service level are averaged over scenarios."""
    problem, work = run.problem, run.options.work or run.options.seconds
    day = make_day(problem, problem.intervals.mean)
    days = int(np.clip(work * CHECK_VALUES // len(day.stops), FEWEST_DAYS, MOST_DAYS))
    check, fresh = (Trial(problem, days, run.seed(2, at)) for at in (0, 1))
    trips = _buffered_trips(run, day)
    if not trips:
        return run.plan(day, trips)
    if not run.compiled(run.limit):
        reached = _reached(run, fresh, as_routes(problem, day, trips))
        return run.plan(day, trips, (NOT_COMPILED, reached))

    until = _last_return(problem, as_routes(problem, day, trips)) + 90
    table = tabulate(problem.traffic, day, until, work * TABLE_VALUES, run.seed(3), run.tick)
    run.limit.spend(0.1 * run.limit.work)
    best = _search(run, problem, day, table, trips, check, 0.8)
    routes = as_routes(problem, day, best.found.trips)
    notes = [_reached(run, fresh, routes)]
    if fresh(routes).level < run.options.target and best.shortfall and _has_due_times(problem):
        notes.append(_one_more_van(run, day, table, best, check, fresh))
    return run.plan(day, best.found.trips, tuple(notes))


def _buffered_trips(run: Run, day: Day) -> list[Trip]:
    buffered = day._replace(times=day.times * FIRST_BUFFER)
    trips = first_trips(
        buffered, run.limit.share(0.05), run.seed(0), lambda found: run.offer(day, found)
    )
    return trips or first_trips(day, run.limit.share(0.05), run.seed(0), lambda _: run.tick())


def _search(
    run: Run,
    problem: Problem,
    day: Day,
    table: Table,
    trips: Sequence[Trip],
    check: Trial,
    share: float,
) -> Tried:
    """Search with that share of the work, leaving the clock enough for the final checks."""
    main = problem is run.problem
    target = run.options.target if _has_due_times(problem) else 0.0
    seeker = Seeker(day, table, target, lambda found: check(as_routes(problem, day, found)))

    def show(best: Found) -> None:
        if main:
            run.offer(
                day, lambda: best.trips, f", about {seeker.level(best):.0%} on time" * bool(target)
            )
        run.tick()

    seconds = run.limit.seconds_left
    limit = Limit(run.limit.work_left * share, time.monotonic() + 0.8 * seconds, run.limit)
    plans = seeker.seek(trips, limit, (run.seed(4, 0), run.seed(4, 1)), show)

    def in_time() -> bool:
        run.tick()
        if run.limit.seconds_left > 0.08 * seconds:
            return True
        run.limit.mark_cut_short()
        return False

    return seeker.finish(plans, in_time)


def _has_due_times(problem: Problem) -> bool:
    return any(stop.window_end is not None for stop in problem.stops.customers)


def _last_return(problem: Problem, routes: Sequence[Route]) -> float:
    mean = FixedTimes(problem.intervals.mean)
    return max(float(drive(problem, route, mean).arrival[-1, 0]) for route in routes)


def _reached(run: Run, fresh: Trial, routes: Sequence[Route]) -> str:
    problem, target, level = run.problem, run.options.target, fresh(routes).level
    reached = (
        f"{_percent(level)} of stops are on time on {fresh.scenarios.count:,} fresh simulated days"
    )
    if not _has_due_times(problem):
        overrun = np.concatenate(
            [
                drive(problem, route, fresh.scenarios).service_start[:-1]
                - deadlines(problem, route)[:, None]
                for route in routes
            ]
        )
        margin = max(
            math.ceil(problem.margin + np.quantile(overrun, target, method="higher") - 1e-6), 0
        )
        return (
            f"No stop has a time to be served by, so this is the cheapest plan found. With a margin "
            f"of {problem.margin:g} min, {reached}. For {target * 100:g}%, promise each stop its "
            f"arrival on mean times plus {margin} min."
        )
    if level >= target:
        return f"{reached}; the target is {target * 100:g}%."
    return f"The target of {target * 100:g}% is out of reach: in the best plan found, {reached}."


def _one_more_van(run: Run, day: Day, table: Table, best: Tried, check: Trial, fresh: Trial) -> str:
    problem, before = run.problem, fresh(as_routes(run.problem, day, best.found.trips))
    if len(best.found.trips) < len(day.vans):
        return (
            "One more van would not help, as some already stand idle. "
            "Start earlier, widen the tightest windows or lower the target."
        )
    if run.limit.reached():
        return "There was no time left to see what one more van would give. Allow more seconds."
    van = int(np.lexsort((day.vans["start"], -day.vans["capacity"]))[0])
    larger = day._replace(vans=np.insert(day.vans, van, day.vans[van]))
    trips = [trip._replace(van=trip.van + (trip.van >= van)) for trip in best.found.trips]
    more = _search(run, replace(problem), larger, table, trips, check, 1.0)
    after = fresh(as_routes(problem, larger, more.found.trips))
    if after.level < before.level + 0.001:
        return "One more van would not help. Start earlier, widen the tightest windows or lower the target."
    name = (
        f" ({problem.fleet.types[day.vans['kind'][van]].name})"
        if problem.fleet and len(problem.fleet.types) > 1
        else ""
    )
    change = after.money - before.money
    cost = (
        f"{abs(change):,.0f}{'' if problem.fleet else ' min'} {'more' if change >= 0 else 'less'}"
    )
    return f"One more van{name} would give {_percent(after.level)} on time (simulated), for {cost} a day."


def _percent(level: float) -> str:
    """Rounded down, so that a miss never reads as the target."""
    return f"{math.floor(level * 1000 + 1e-9) / 10:.1f}%"
