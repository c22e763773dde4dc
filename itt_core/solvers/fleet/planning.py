"""The strategies that plan a fleet."""

from collections.abc import Sequence
from dataclasses import replace

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.plan import Plan, Route
from itt_core.schedule.objective import Score, unserved_priorities
from itt_core.schedule.violations import violations
from itt_core.solvers.fleet.annealing import enough_work
from itt_core.solvers.fleet.chain import load_search
from itt_core.solvers.fleet.fixed_times import cheapest_plan
from itt_core.solvers.fleet.instance import as_itineraries, make_instance
from itt_core.solvers.fleet.regret import fleet_regret
from itt_core.solvers.fleet.results import as_plan, offer
from itt_core.solvers.fleet.service_level import plan_to_target
from itt_core.solvers.limit import Limit
from itt_core.solvers.run import Run
from itt_core.solvers.scenario import planning_times

ESTIMATED = "A fleet's regret is an estimate: a better rival may exist, so it may be higher."


def solve_fleet(run: Run, start: Sequence[Route] = ()) -> Plan:
    """Serve as many orders as possible, by priority, at the least cost the strategy allows.

    The search goes on from the routes in `start`. Without a fleet there is one vehicle.
    """
    problem = run.problem
    if run.strategy == "pessimism" and run.options.budget is not None:
        raise InputError(
            "A budget of legs that go wrong applies to a single tour, not to a fleet. "
            "Leave it out and set the pessimism from 0 to 1."
        )
    if not problem.stops.customers:
        return Plan(strategy=run.strategy, routes=(), proven=True)
    run.load(load_search)
    limit = run.limit
    limit.work = min(limit.work, enough_work(problem))
    if run.strategy == "service-level":
        plan = plan_to_target(run, start, limit)
    elif run.strategy == "hmu":
        plan = _least_regret_of_two(run, start, limit)
    else:
        plan = _on_times(
            run, planning_times(problem.intervals, run.strategy, run.options), start, limit
        )
    return replace(plan, notes=plan.notes + limit.notes)


def _on_times(run: Run, times: Floats, start: Sequence[Route], limit: Limit) -> Plan:
    instance = make_instance(run.problem, times)
    first = as_itineraries(run.problem, instance, start)
    best = cheapest_plan(
        instance, first, limit, run.seed(0), lambda each: offer(run, instance, each)
    )
    return as_plan(run, instance, best.itineraries)


def _least_regret_of_two(run: Run, start: Sequence[Route], whole: Limit) -> Plan:
    """The paper's HMU: the better of the plans on midpoints and on upper times, regret as cost."""
    problem, scored = run.problem, []
    for times, share in ((problem.intervals.midpoint, 0.5), (problem.intervals.upper, 1.0)):
        limit = whole.share(share)
        plan = _on_times(run, times, start, limit.share(0.65))
        regret = fleet_regret(run, plan.routes, limit)
        left_out = unserved_priorities(problem, (s for route in plan.routes for s in route.stops))
        score = Score(len(violations(problem, plan.routes)), left_out, 0.0, regret.minutes)
        scored.append((score, replace(plan, regret=regret, notes=(ESTIMATED,))))
    return min(scored, key=lambda pair: pair[0])[1]
