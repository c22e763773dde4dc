"""The cheapest plan that is on time as often as asked."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from itt_core.model.plan import Plan, Route
from itt_core.schedule.evaluate import on_mean_times
from itt_core.schedule.records import records_of
from itt_core.solvers.fleet import notes
from itt_core.solvers.fleet.chain import Candidate, fixed_times_chain, servable_rows
from itt_core.solvers.fleet.checking import VALUE_WORK, Checked, Checker
from itt_core.solvers.fleet.fixed_times import cheapest_plan
from itt_core.solvers.fleet.instance import (
    Instance,
    Itinerary,
    as_itineraries,
    as_routes,
    make_instance,
    smallness,
)
from itt_core.solvers.fleet.results import as_plan, offer
from itt_core.solvers.fleet.scenario_table import ScenarioTable, tabulate
from itt_core.solvers.fleet.target_search import TargetSearch
from itt_core.solvers.fleet.time_in_hand import time_in_hand, with_time_in_hand
from itt_core.solvers.limit import Limit
from itt_core.solvers.run import Run

# Travel times drawn for the table, and for one check of a plan, given one unit of work.
TABLE_VALUES, CHECK_VALUES = 1_500_000, 60_000
FEWEST_DAYS, MOST_DAYS = 200, 4_000
# The table reaches this far past the first plan's last return.
OVERRUN_MIN = 90.0
# The share of the work for plans on fixed times, and each such plan's share of what is left of it.
SMALL_DAY_FIXED, LARGE_DAY_FIXED = (0.4, (1 / 3, 1 / 2, 1.0)), (0.7, (0.1, 1.0))
# The search over scenarios has this share of the rest. What remains is for trying one more van.
SEARCH_SHARE = 0.85
# A solve checks about this many plans; they and the table take at most this share of its work.
CHECKS_MADE, MOST_OVERHEAD = 8, 0.6
# With the clock too short for this many checks, the search is not begun.
FEWEST_CHECKS = 4


def plan_to_target(run: Run, start: Sequence[Route], limit: Limit) -> Plan:
    """Hard rules hold on mean times; cost and service level are averaged over scenarios.

    As far as the fleet allows, every stop's expected arrival is inside its window.
    """
    problem = run.problem
    instance = make_instance(problem, problem.intervals.mean)
    if not len(servable_rows(instance)):
        return as_plan(run, instance, ())
    work = run.options.work or run.options.seconds
    days = int(np.clip(work * CHECK_VALUES // len(problem.stops), FEWEST_DAYS, MOST_DAYS))
    checker, fresh = Checker(problem, days, run.seed(1)), Checker(problem, days, run.seed(2))
    given = as_itineraries(problem, instance, start)
    fixed_share, shares = SMALL_DAY_FIXED if smallness(instance) == 1 else LARGE_DAY_FIXED
    starts = _on_fixed_times(run, instance, given, checker, limit.share(fixed_share), shares)
    if limit.seconds_left < FEWEST_CHECKS * checker.work:
        limit.mark_cut_short()
        filled = fixed_times_chain(instance).complete(starts[-1])
        return as_plan(run, instance, filled.itineraries, (notes.NO_TIME,))

    values = TABLE_VALUES * min(work, math.sqrt(work))
    overhead = (CHECKS_MADE * checker.work + values * VALUE_WORK) / (work * (1 - fixed_share))
    limit.spend(limit.work_left * min(overhead, MOST_OVERHEAD))
    driven = (on_mean_times(problem, each) for each in as_routes(problem, instance, starts[0]))
    until = max((each.leaving[-1, 0] for each in driven), default=problem.start) + OVERRUN_MIN
    search = _Search(run, tabulate(problem, until, values, run.seed(3), run.tick), checker, limit)
    starts += [given] * bool(given)
    best, checked = search.best(instance, starts, SEARCH_SHARE, partial(_offer, run, instance))

    routes, target = as_routes(problem, instance, best.itineraries), run.options.target
    reached = fresh.check(routes)
    out_of_reach = reached.level < target and checked.shortfall(target) > 0
    told = [notes.level(reached, bool(best.unserved), target, days, out_of_reach)]
    if routes and not problem.stops.has_deadlines:
        told.append(notes.margin(problem, routes, fresh, target))
    # Whoever goes on from a plan has settled the vehicles already.
    if out_of_reach and problem.fleet and not start:
        told.append(search.one_more_vehicle(routes, reached, len(best.unserved), fresh))
    return as_plan(run, instance, best.itineraries, tuple(told))


@dataclass(frozen=True, eq=False)
class _Search:
    run: Run
    table: ScenarioTable
    checker: Checker
    limit: Limit

    def best(
        self,
        instance: Instance,
        starts: Sequence[Sequence[Itinerary]],
        share: float,
        show: Callable[[Candidate], None],
    ) -> tuple[Candidate, Checked]:
        """Search with that share of the work, leaving the clock enough for the final checks."""
        whole, check_work = self.limit, self.checker.work
        # One check may be under way at the end, and then the fresh days are still to come.
        last_check = whole.deadline - max(3 * check_work, 0.05 * whole.seconds_left)
        last_round = last_check - max(check_work, 0.07 * whole.seconds_left)
        checking = Limit(1.0, last_check, whole)
        search = TargetSearch(instance, self.table, self.run.options.target, self.checker)
        search.anneal(
            starts, Limit(whole.work_left * share, last_round, whole), self.run.seed(4), show
        )

        def in_time() -> bool:
            self.run.tick()
            return not checking.reached()

        return search.finish(in_time)

    def one_more_vehicle(
        self, routes: Sequence[Route], before: Checked, unserved: int, fresh: Checker
    ) -> str:
        """What another vehicle would give, of the roomiest among the types that are all in use."""
        problem, fleet = self.run.problem, self.run.problem.fleet
        assert fleet
        used, capacity = Counter(route.vehicle for route in routes), records_of(problem).capacity
        wanted = [at for at, kind in enumerate(fleet.types) if used[kind.name] >= kind.count > 0]
        if not wanted:
            return notes.VEHICLES_IDLE
        if self.limit.seconds_left < FEWEST_CHECKS * fresh.work:
            self.limit.mark_cut_short()
            return notes.NO_TIME_FOR_A_VEHICLE
        extra = fleet.types[max(wanted, key=lambda at: capacity[at].tolist())]
        types = tuple(replace(kind, count=kind.count + (kind is extra)) for kind in fleet.types)
        larger = replace(problem, fleet=replace(fleet, types=types))
        instance = make_instance(larger, problem.intervals.mean)
        start = as_itineraries(larger, instance, routes)
        best, _ = self.best(instance, [start], 1.0, lambda _: self.run.tick())
        after = fresh.check(as_routes(larger, instance, best.itineraries))
        name = extra.name if len(types) > 1 else None
        return notes.one_more_vehicle(name, unserved - len(best.unserved), before, after)


def _offer(run: Run, instance: Instance, best: Candidate) -> None:
    offer(run, instance, best, f", about {1 - best.late / max(best.held, 1):.0%} on time")


def _on_fixed_times(
    run: Run,
    instance: Instance,
    start: Sequence[Itinerary],
    checker: Checker,
    limit: Limit,
    shares: Sequence[float],
) -> list[Sequence[Itinerary]]:
    """Plans that close in on the target by keeping time in hand before each window's end.

    They are far quicker to find than plans over scenarios. Each shows how much the next needs.
    """
    problem, wary = run.problem, instance
    starts: list[Sequence[Itinerary]] = []
    for share in shares if problem.stops.has_deadlines else (1.0,):
        if starts:
            routes = as_routes(problem, instance, starts[-1])
            wary = with_time_in_hand(instance, time_in_hand(checker, routes, run.options.target))
        found = cheapest_plan(
            wary, start, limit.share(share), run.seed(0), partial(offer, run, wary)
        )
        starts.append(found.itineraries)
        if limit.reached():
            break
    return starts
