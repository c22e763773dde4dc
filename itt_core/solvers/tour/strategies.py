"""The strategies for a single tour. Each serves every stop of its run, at the paper's soft cost."""

from collections.abc import Callable
from dataclasses import replace

from itt_core.model.arrays import Floats
from itt_core.model.plan import Plan
from itt_core.solvers.scenario import planning_times
from itt_core.solvers.tour.budget import cheapest_within_budget
from itt_core.solvers.tour.cheapest import cheapest_tour
from itt_core.solvers.tour.regret.enumeration import ALWAYS_FITS, MAY_FIT
from itt_core.solvers.tour.regret.incumbent import measure
from itt_core.solvers.tour.regret.least_regret import MOSTLY_PROOF, MOSTLY_SEARCH, hmu, least_regret
from itt_core.solvers.tour.tour_run import Solution, TourRun

_TOO_LARGE_TO_PROVE = (
    f"With time windows, the least regret can always be proven for up to {ALWAYS_FITS} stops, "
    f"counting the depot, and up to {MAY_FIT} if the windows leave few tours to choose from. "
    "This is the best tour that the search found."
)
_BUDGET_WITH_WINDOWS = (
    "With time windows, the legs taken to go wrong are the tour's least certain ones, and the "
    "tour is the best of those tried. Other legs going wrong may cost more."
)


def _on_fixed_times(run: TourRun, times: Floats | None = None) -> Plan:
    if times is None:
        times = planning_times(run.intervals, run.strategy, run.options)
    return _with_regret(run, cheapest_tour(run, times, run.limit.share(0.55), None, run.offer_tour))


def _with_regret(run: TourRun, best: Solution) -> Plan:
    """Finish a strategy that does not aim at regret, by spending what is left on measuring it."""
    run.offer_tour(best)
    regret = measure(run, best.tour, run.limit).as_regret(run)
    return replace(run.plan(best.tour), regret=regret, proven=best.proven)


def _buffer(run: TourRun) -> Plan:
    # Without windows a common factor cannot change the order, and leaving it out keeps ties alike.
    return _on_fixed_times(run, None if run.windows else run.intervals.mean)


def _pessimism(run: TourRun) -> Plan:
    budget = run.options.budget
    if budget is None:
        return _on_fixed_times(run)
    if not 0 < budget < run.size:
        return _on_fixed_times(run, run.intervals.upper if budget else run.intervals.lower)
    plan = _with_regret(run, cheapest_within_budget(run, budget, run.limit.share(0.75)))
    if run.windows:
        return replace(plan, proven=run.size <= 2, notes=(_BUDGET_WITH_WINDOWS,))
    return plan


def _hmu(run: TourRun) -> Plan:
    incumbent, proven = hmu(run, run.limit)
    return replace(incumbent.plan(), proven=proven)


def _exact(run: TourRun) -> Plan:
    incumbent = least_regret(run, MOSTLY_PROOF)
    too_large = run.windows and run.size > ALWAYS_FITS and not incumbent.gap_closed
    return replace(incumbent.plan(), notes=(_TOO_LARGE_TO_PROVE,) if too_large else ())


TOUR_STRATEGIES: dict[str, Callable[[TourRun], Plan]] = {
    "mean": _on_fixed_times,
    "worst-case": _on_fixed_times,
    "buffer": _buffer,
    "pessimism": _pessimism,
    "hmu": _hmu,
    "regret": lambda run: least_regret(run, MOSTLY_SEARCH).plan(),
    "exact": _exact,
}
