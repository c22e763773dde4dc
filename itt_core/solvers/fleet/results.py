"""From what the search found to a plan: at the end, and on the way for a user who cancels."""

from collections.abc import Sequence

from itt_core.model.plan import Plan, Unserved
from itt_core.solvers.fleet.chain import Candidate
from itt_core.solvers.fleet.instance import Instance, Itinerary, as_routes, unserved_rows
from itt_core.solvers.fleet.reasons import explain_unserved
from itt_core.solvers.run import Run

_UNFINISHED = "Not placed: the search was stopped before it had finished. Solve again."


def as_plan(
    run: Run, instance: Instance, itineraries: Sequence[Itinerary], notes: tuple[str, ...] = ()
) -> Plan:
    """The finished plan, with a reason for each order that it leaves out."""
    return Plan(
        strategy=run.strategy,
        routes=as_routes(run.problem, instance, itineraries),
        unserved=explain_unserved(run.problem, instance, itineraries),
        notes=notes,
    )


def offer(run: Run, instance: Instance, best: Candidate, remark: str = "") -> None:
    """Make `best` the plan to keep if the user cancels."""
    problem = run.problem

    def make_plan() -> Plan:
        left_out = (problem.stops.ids[row] for row in unserved_rows(instance, best.itineraries))
        unserved = tuple(Unserved(stop, _UNFINISHED) for stop in left_out)
        routes = as_routes(problem, instance, best.itineraries)
        return Plan(strategy=run.strategy, routes=routes, unserved=unserved)

    used = f"{len(best.itineraries)} of {problem.fleet.size} vehicles" if problem.fleet else ""
    left_out = f", {len(best.unserved)} left out" * bool(best.unserved)
    run.offer(make_plan, f"Best so far: {used or f'{best.money:,.0f} min'}{remark}{left_out}")
