"""What a project's figures rest on, in plain sentences."""

from collections.abc import Sequence

import numpy as np

from itt_core.evaluation.simulation import Outcome
from itt_core.model.clock import format_clock
from itt_core.model.fleet import VehicleType
from itt_core.model.geo import DETOUR
from itt_core.model.intervals import Basis
from itt_core.model.plan import Plan, Route
from itt_core.model.problem import Problem
from itt_core.project.derived import log_inputs
from itt_core.project.legs import typical_interval
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project, Purpose
from itt_core.project.words import METHOD_NAMES, counted, day_text, listed, money, regret_text


def describe_loaded(project: Project) -> str:
    """What the project has to go on, or what it still needs."""
    legs, stops = project.dataset.legs, project.stops
    if legs is None and stops is None:
        return "Add a GPS log and a stop list to begin."
    if legs is None:
        given = project.dataset.table is not None
        rest = "an interval table" if given else "no log, so travel times are assumed"
        return f"{counted(len(project.all_stops), 'stop')} and {rest}."
    days = legs["departure"].dt.normalize().nunique()
    drives = f"{counted(len(legs), 'drive')} on {counted(days, 'day')}"
    if stops is None:
        return f"{drives}. Now add a stop list, or have one proposed."
    ends = log_inputs(project).matched[["origin", "destination"]].drop_duplicates()
    driven = ends.isin(stops.ids).all(axis=1) & (ends["origin"] != ends["destination"])
    return (
        f"{drives}, and {counted(len(stops), 'stop')}. Of the {len(stops) * (len(stops) - 1):,} "
        f"legs between them, {driven.sum():,} have observations."
    )


def describe_typical_leg(project: Project, problem: Problem) -> str:
    lower, upper = typical_interval(problem)
    span = f"a typical leg takes {lower:.0f} to {upper:.0f} minutes"
    if project.dataset.table is not None:
        return f"By your table, {span}."
    levels = project.settings.quantiles
    source = "Assumed, not measured" if project.dataset.legs is None else "Estimated from the log"
    return f"{source}: {span} on {levels.upper - levels.lower:.0%} of drives."


def describe_missing_plans(project: Project) -> str:
    if project.stops is None:
        return "There is nothing to plan yet: add a stop list."
    if project.results_for(Purpose.PLANS):
        return "The plans are out of date: the stops or the vehicles have changed. Solve again."
    return f"{counted(len(project.days_stops.customers), 'stop')} to serve, and no plan yet."


def describe_plan(plan: ScoredPlan, currency: str) -> str:
    outcome, routes = plan.outcome, plan.plan.routes
    stops = counted(sum(len(route.stops) for route in routes), "stop")
    on_time = f"{outcome.service_level.value:.1%} on time"
    if outcome.problem.fleet:
        cost = money(plan.price, currency)
        return f"{stops} with {counted(len(routes), 'vehicle')}, for {cost} a day: {on_time}."
    return f"{stops} in {plan.price:,.0f} minutes on an average day: {on_time}."


def route_lines(problem: Problem, routes: Sequence[Route]) -> list[str]:
    depot = problem.stops.depot.id
    paths = ([depot, *route.stops, depot] for route in routes)
    return [" → ".join(problem.stops[stop].label for stop in path) for path in paths]


def describe_basis(problem: Problem) -> str:
    bases = problem.intervals.basis[~np.eye(len(problem.stops), dtype=bool)]
    kinds = zip(*np.unique(bases, return_counts=True), strict=True)
    parts = [f"{Basis(basis).label} ({counted(count, 'leg')})" for basis, count in kinds]
    return f"Basis of the intervals: {', '.join(parts) or 'there are no legs'}."


def describe_proof(problem: Problem, plan: Plan) -> str:
    """Whether the plan is proven best by its own rule, and what is known of its regret."""
    best = "Proven best by its rule."
    if plan.strategy == "hmu":
        best = "Proven the better of the midpoint tour and the worst-case tour."
    sentences = [best if plan.proven else "Not proven best."]
    if regret := plan.regret:
        sentences.append(f"Regret: {regret_text(regret)}.")
        if regret.lower_bound is not None and regret.minutes - regret.lower_bound >= 0.05:
            gap = 1 - regret.lower_bound / regret.minutes
            sentences.append(f"No tour has under {regret.lower_bound:.1f} (gap {gap:.0%}).")
        if problem.stops.has_windows:
            sentences.append("With windows, that is the paper's figure and no guarantee.")
    return " ".join(sentences)


def describe_service_level(problem: Problem) -> str:
    if problem.stops.has_deadlines:
        return "On time means that service starts by the end of the stop's window."
    return f"On time means within {problem.margin:g} minutes of the arrival on mean times."


def describe_simulation(outcome: Outcome) -> str:
    return f"Simulated on {outcome.days:,} days. {describe_service_level(outcome.problem)}"


def describe_data(project: Project) -> list[str]:
    """Where the travel times come from, and what was left out."""
    dataset, settings = project.dataset, project.settings
    origin = dataset.origin
    if dataset.table is not None:
        return [
            f"Travel times are taken as given in {listed(origin.files)}. Simulated times stay "
            "inside each interval, and legs vary independently."
        ]
    if dataset.legs is None:
        return [
            f"There is no log. All travel times are assumed: {settings.speed_kmh:g} km/h, "
            f"varying by {settings.spread:.0%}."
        ]
    days = dataset.legs["departure"].dt.normalize()
    span = f", {day_text(days.min())} to {day_text(days.max())}" if len(days) else ""
    return [
        f"The {'generated ' * origin.generated}log has {counted(origin.rows, 'row')} of "
        f"{origin.kind}, giving {counted(len(days), 'drive')} on "
        f"{counted(days.nunique(), 'day')}{span}.",
        *(f"Left out, {count:,}: {reason}." for reason, count in origin.dropped),
        *origin.notes,
    ]


def assumptions(project: Project, outcome: Outcome) -> list[str]:
    problem, settings = outcome.problem, project.settings
    day = f"{settings.day:%A} {day_text(settings.day)}" if settings.day else "an ordinary weekday"
    found = [
        f"The plan is for {day}, from {format_clock(problem.start)}.",
        describe_simulation(outcome),
    ]
    if project.dataset.table is None:
        levels = settings.quantiles
        found.append(
            f"Intervals run from the {levels.lower:.0%} to the {levels.upper:.0%} quantile"
            + ", with other levels for some types of leg" * bool(levels.by_type)
            + "."
        )
    if project.dataset.legs is not None:
        found.append(f"Method: {METHOD_NAMES[settings.method]}. Future days are like past ones.")
        if settings.log_filter != type(settings.log_filter)():
            found.append("Only drives that pass the planner's filters were used.")
    found.append("Service times do not vary. An early vehicle waits; a late one serves at once.")
    if problem.fleet:
        found += [_describe_vehicle(kind, settings.currency) for kind in problem.fleet.types]
        found.append(f"Kilometres are estimated as {DETOUR:g} times the straight line.")
    return found


def _describe_vehicle(kind: VehicleType, currency: str) -> str:
    limits = [
        f"capacity {kind.capacity:g}" if kind.capacity is not None else "",
        f"back by {format_clock(kind.shift_end)}" if kind.shift_end is not None else "",
        f"a break of {kind.break_min:g} minutes" if kind.break_min else "",
    ]
    return (
        f"{', '.join(filter(None, [f'{kind.count} × {kind.name}', *limits]))}. Each costs, in "
        f"{currency}, {kind.cost_per_vehicle:g} a day if used, {kind.cost_per_hour:g} an hour "
        f"and {kind.cost_per_km:g} a km."
    )
