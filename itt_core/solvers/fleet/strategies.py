"""The strategies that plan a fleet."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.plan import Plan
from itt_core.solvers.compiling import NOT_COMPILED
from itt_core.solvers.fleet.day import make_day
from itt_core.solvers.fleet.fixed_times import cheapest_trips
from itt_core.solvers.fleet.regret import estimate_regret
from itt_core.solvers.fleet.run import Run
from itt_core.solvers.fleet.service_level import plan_to_target
from itt_core.solvers.limit import Limit

ESTIMATED = "A fleet's regret is an estimate: a better rival may exist, so it may be higher."


def plan_fleet(run: Run) -> Plan:
    if run.strategy not in _STRATEGIES:
        raise InputError(
            f"Strategy {run.strategy} cannot plan a fleet. Choose one of: {', '.join(_STRATEGIES)}."
        )
    if not run.problem.stops.customers:
        return Plan(strategy=run.strategy, routes=(), proven=True)
    plan = _STRATEGIES[run.strategy](run)
    caveats = run.limit.notes if run.compiled else (NOT_COMPILED,)
    return replace(plan, notes=plan.notes + caveats)


def _on_times(run: Run, times: Floats, limit: Limit | None = None) -> Plan:
    day = make_day(run.problem, times)
    return run.plan(day, cheapest_trips(run, day, limit or run.limit, partial(run.offer, day)))


def _pessimism(run: Run) -> Plan:
    if run.options.budget is not None:
        raise InputError(
            "A budget of legs that go wrong applies to a single tour, not to a fleet. "
            "Leave it out and set the pessimism from 0 to 1."
        )
    intervals, share = run.problem.intervals, run.options.pessimism
    return _on_times(run, intervals.lower + share * (intervals.upper - intervals.lower))


def _hmu(run: Run) -> Plan:
    """The midpoint plan or the upper plan: the one that serves more, then has less regret."""
    intervals, stops = run.problem.intervals, run.problem.stops
    ranked = []
    for times, share in ((intervals.midpoint, 0.5), (intervals.upper, 1.0)):
        limit = run.limit.share(share)
        plan = _on_times(run, times, limit.share(0.65))
        regret = estimate_regret(run, plan.routes, limit)
        left_out = sorted((stops[each.stop].priority for each in plan.unserved), reverse=True)
        ranked.append(
            ((left_out, regret.minutes), replace(plan, regret=regret, notes=(ESTIMATED,)))
        )
    return min(ranked, key=lambda pair: pair[0])[1]


_STRATEGIES: dict[str, Callable[[Run], Plan]] = {
    "mean": lambda run: _on_times(run, run.problem.intervals.mean),
    "worst-case": lambda run: _on_times(run, run.problem.intervals.upper),
    "pessimism": _pessimism,
    "hmu": _hmu,
    "buffer": lambda run: _on_times(run, run.problem.intervals.mean * run.options.buffer),
    "service-level": plan_to_target,
}
