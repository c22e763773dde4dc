"""The cheapest plan that is on time as often as asked."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from itt_core.model.plan import Plan
from itt_core.model.problem import Problem
from itt_core.model.scenarios import FixedTimes
from itt_core.schedule.evaluate import drive
from itt_core.solvers.fleet import notes
from itt_core.solvers.fleet.chain import Found
from itt_core.solvers.fleet.day import Day, Trip, as_routes, make_day, smallness
from itt_core.solvers.fleet.first_plan import first_trips
from itt_core.solvers.fleet.fixed_times import improve
from itt_core.solvers.fleet.pricing import Seeker
from itt_core.solvers.fleet.reserve import reserve_for, with_reserve
from itt_core.solvers.fleet.rules import refill, servable
from itt_core.solvers.fleet.run import Run
from itt_core.solvers.fleet.table import Table, tabulate
from itt_core.solvers.fleet.trial import VALUE_WORK, Trial, Tried
from itt_core.solvers.limit import Limit

FIRST_BUFFER = 1.2
# Travel times drawn for the table, and for one check of a plan, given one unit of work.
TABLE_VALUES, CHECK_VALUES = 1_500_000, 60_000
FEWEST_DAYS, MOST_DAYS = 200, 4_000
# The table reaches this far past the first plan's last return.
OVERRUN_MIN = 90.0
# Shares of the work left. What the search leaves is for trying one more van.
FIRST_SHARE, FIXED_SHARE, SEARCH_SHARE = 0.05, 0.45, 0.85
# A solve checks about this many plans; they and the table take at most this share of its work.
CHECKS_MADE, MOST_OVERHEAD = 8, 0.6
# With the clock too short for this many checks, the search is not begun.
FEWEST_CHECKS = 4
BUFFERS_TRIED = 5
# A small day first tries this many flat buffers, from mean times on and in steps of this size.
STARTS, START_STEP = 3, 0.14


def plan_to_target(run: Run) -> Plan:
    """Hard rules hold on mean times; cost and service level are averaged over scenarios.

    As far as the fleet allows, every stop's expected arrival is inside its window.
    """
    problem, wary = run.problem, with_reserve(run.problem)
    day = make_day(problem, problem.intervals.mean)
    if not any(servable(day, row) for row in range(1, len(day.stops))):
        return run.plan(day, ())
    work = min(run.options.work or math.inf, run.options.seconds)
    days = int(np.clip(work * CHECK_VALUES // len(day.stops), FEWEST_DAYS, MOST_DAYS))
    check, fresh = Trial(wary, days, run.seed(1)), Trial(problem, days, run.seed(2))
    compiled = run.compiled
    trips = _buffered(run, day, FIRST_BUFFER, run.limit.share(FIRST_SHARE))
    if run.limit.seconds_left < FEWEST_CHECKS * check.work:
        run.limit.mark_cut_short()
        told = notes.no_time(FIRST_BUFFER)
        return run.plan(day, refill(day, trips, run.limit.share(0.5)), (told,))
    if not compiled:
        return _explained(run, day, _best_buffer(run, day, check), fresh, None)

    # A large day needs most of its work for the scenarios.
    fixed_share = FIXED_SHARE * smallness(day) ** 2
    starts = _starts(run, day, trips, check, run.limit.share(fixed_share))
    values = TABLE_VALUES * min(work, math.sqrt(work))
    overhead = (CHECKS_MADE * check.work + values * VALUE_WORK) / (work * (1 - fixed_share))
    run.limit.spend(run.limit.work_left * min(overhead, MOST_OVERHEAD))
    until = _last_return(problem, day, starts[-1]) + OVERRUN_MIN
    search = _Search(run, tabulate(wary.traffic, day, until, values, run.seed(3), run.tick), check)
    best = search(day, starts, SEARCH_SHARE, lambda found: _offer(run, day, found))
    return _explained(run, day, best, fresh, search)


@dataclass(frozen=True, eq=False)
class _Search:
    run: Run
    table: Table
    check: Trial

    def __call__(
        self,
        day: Day,
        starts: Sequence[Sequence[Trip]],
        share: float,
        show: Callable[[Found], None],
    ) -> Tried:
        """Search with that share of the work, leaving the clock enough for the final checks."""
        whole = self.run.limit
        # One check may be under way at the end, and then the fresh days are still to come.
        last_check = whole.deadline - max(3 * self.check.work, 0.05 * whole.seconds_left)
        last_round = last_check - max(self.check.work, 0.07 * whole.seconds_left)
        annealing = Limit(whole.work_left * share, last_round, whole)
        checking = Limit(1.0, last_check, whole)
        seeker = Seeker(day, self.table, self.run.options.target, self.check)
        seeker.seek(starts, annealing, self.run.seed(4), show)

        def in_time() -> bool:
            self.run.tick()
            return not checking.reached()

        return seeker.finish(in_time)


def _offer(run: Run, day: Day, found: Found) -> None:
    level = 1 - found.late / max(found.held, 1)
    run.offer(day, lambda: found.trips, f", about {level:.0%} on time")


def _buffered(run: Run, day: Day, factor: float, limit: Limit) -> Sequence[Trip]:
    slower = day._replace(times=day.times * factor)
    return first_trips(slower, limit, run.seed(0), lambda trips: run.offer(day, trips))


def _starts(
    run: Run, day: Day, trips: Sequence[Trip], check: Trial, limit: Limit
) -> list[Sequence[Trip]]:
    """Plans on flat buffers that close in on the target. They are far quicker to search for."""
    starts: list[Sequence[Trip]] = []
    factor, step = 1.0, START_STEP
    for left in range(STARTS if smallness(day) == 1 else 1, 0, -1):
        slower = day._replace(times=day.times * factor)
        starts.append(improve(run, slower, trips, limit.share(1 / left), partial(run.offer, day)))
        if left == 1 or limit.reached():
            break
        met = not check(day, starts[-1]).shortfall(run.options.target)
        step /= 2 if met else 1
        factor = max(factor - step, 1.0 + step / 2) if met else factor + step
    return starts


def _best_buffer(run: Run, day: Day, check: Trial) -> Tried:
    """Without the compiled search: close in on the flat buffer that just meets the target."""
    target, limit = run.options.target, run.limit.share(0.6)
    tried: list[Tried] = []
    factor, step = FIRST_BUFFER, FIRST_BUFFER - 1
    for left in range(BUFFERS_TRIED, 0, -1):
        turn = limit.share(1 / left)
        trips = _buffered(run, day, factor, turn.share(0.6))
        tried.append(check(day, refill(day, trips, turn)))
        if limit.reached() or run.limit.seconds_left < 3 * check.work:
            break
        if any(not each.shortfall(target) for each in tried):
            step /= 2
        factor += step if tried[-1].shortfall(target) else -step
    return min(tried, key=lambda each: each.rank(target))


def _last_return(problem: Problem, day: Day, trips: Sequence[Trip]) -> float:
    driven = (
        drive(problem, each, FixedTimes(day.times)) for each in as_routes(problem, day, trips)
    )
    return max((each.arrival[-1, 0] for each in driven), default=day.vans["start"].max())


def _explained(run: Run, day: Day, best: Tried, fresh: Trial, search: _Search | None) -> Plan:
    problem, target, reached = run.problem, run.options.target, fresh(day, best.trips)
    out_of_reach = reached.level < target and best.shortfall(target) > 0
    told = [notes.level(reached, target, fresh.scenarios.count, out_of_reach)]
    if reserve_for(problem) and not best.shortfall(target):
        told.append(notes.reserve(reserve_for(problem)))
    if best.trips and not problem.stops.has_deadlines:
        told.append(notes.margin(problem, as_routes(problem, day, best.trips), fresh, target))
    if out_of_reach and search:
        told.append(_one_more_van(search, day, reached, fresh))
    return run.plan(day, best.trips, tuple(told))


def _one_more_van(search: _Search, day: Day, before: Tried, fresh: Trial) -> str:
    """What another of the roomiest kind of van would give, among the kinds that are all in use."""
    vans, run = day.vans, search.run
    idle = np.delete(vans["kind"], [trip.van for trip in before.trips])
    wanted = np.flatnonzero(~np.isin(vans["kind"], idle))
    if not len(wanted):
        return notes.VANS_IDLE
    if run.limit.seconds_left < FEWEST_CHECKS * fresh.work:
        run.limit.mark_cut_short()
        return notes.NO_TIME_FOR_A_VAN
    van = min(wanted, key=lambda van: (-vans["capacity"][van], vans["start"][van]))
    larger = day._replace(vans=np.insert(vans, van, vans[van]))
    trips = [trip._replace(van=trip.van + int(trip.van >= van)) for trip in before.trips]
    after = fresh(larger, search(larger, [trips], 1.0, lambda _: run.tick()).trips)
    return notes.one_more_van(run.problem, vans["kind"][van], before, after)
