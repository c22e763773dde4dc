"""What a project's figures rest on, in plain sentences."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from itt_core.advice.cautions import assumed_speed, labelled
from itt_core.evaluation.simulation import Outcome
from itt_core.model.clock import format_clock
from itt_core.model.fleet import VehicleType
from itt_core.model.geo import DETOUR
from itt_core.model.intervals import Basis
from itt_core.model.plan import Plan, Route
from itt_core.model.problem import Problem
from itt_core.model.stops import Stops
from itt_core.project.derived import log_inputs
from itt_core.project.legs import typical_interval
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project, Purpose
from itt_core.project.words import (
    METHOD_NAMES,
    counted,
    day_text,
    listed,
    load_text,
    money,
    regret_text,
    share_text,
    window_text,
)
from itt_core.schedule.evaluate import path_of


def describe_loaded(project: Project) -> str:
    """What the project has to go on, or what it still needs."""
    legs, stops = project.dataset.legs, project.stops
    if legs is None and stops is None:
        return "Add a GPS log and a stop list to begin."
    if legs is None:
        given = project.dataset.table is not None
        rest = "an interval table" if given else "no log, so travel times are assumed"
        return f"{_stops_and_depots(project.all_stops)}, with {rest}."
    days = legs["departure"].dt.normalize().nunique()
    drives = f"{counted(len(legs), 'drive')} on {counted(days, 'day')}"
    if stops is None:
        return f"{drives}. Now add a stop list, or have one proposed."
    ends = log_inputs(project).matched[["origin", "destination"]].drop_duplicates()
    driven = ends.isin(stops.ids).all(axis=1) & (ends["origin"] != ends["destination"])
    return (
        f"{drives}; {_stops_and_depots(stops)}. Of the {len(stops) * (len(stops) - 1):,} "
        f"legs between them, {driven.sum():,} were driven at least once."
    )


def _stops_and_depots(stops: Stops) -> str:
    return f"{counted(len(stops.customers), 'stop')} and {counted(len(stops.depots), 'depot')}"


def describe_typical_leg(project: Project, problem: Problem) -> str:
    """How long a typical leg takes, and where that figure comes from."""
    lower, upper = typical_interval(problem)
    span = f"a typical leg takes {lower:.0f} to {upper:.0f} minutes"
    if project.dataset.table is not None:
        return f"By your table, {span}."
    levels = project.settings.quantiles
    source = "Assumed, not measured" if project.dataset.legs is None else "Estimated from the log"
    return f"{source}: {span} on {levels.upper - levels.lower:.0%} of drives."


def describe_missing_plans(project: Project) -> str:
    """Why there is no plan to show."""
    if project.stops is None:
        return "There is nothing to plan yet: add a stop list."
    if project.results_for(Purpose.PLANS):
        return "The plans are out of date: the stops or the vehicles have changed. Solve again."
    return f"{counted(len(project.days_stops.customers), 'stop')} to serve, and no plan yet."


def describe_plan(plan: ScoredPlan, currency: str) -> str:
    """A plan's size, cost and punctuality, and whether it is fit to drive."""
    outcome, routes = plan.outcome, plan.plan.routes
    if not outcome.served:
        return "This plan serves no stop."
    orders = len(outcome.problem.stops.customers)
    stops = f"{outcome.served:,} of " * (outcome.served < orders) + counted(orders, "stop")
    on_time = labelled(f"{share_text(outcome.service_level.value)} on time", plan)
    if outcome.problem.fleet:
        cost = money(plan.price, currency)
        return f"{stops} with {counted(len(routes), 'vehicle')}, for {cost} a day: {on_time}."
    return f"{stops} in {plan.price:,.0f} minutes on an average day: {on_time}."


def route_lines(problem: Problem, routes: Sequence[Route]) -> list[str]:
    """Each route in words, from its start to its end."""
    paths = (groupby(path_of(problem, route)) for route in routes)
    return [" → ".join(problem.stops.items[row].label for row, _ in path) for path in paths]


def describe_basis(problem: Problem) -> str:
    """How many legs have an interval that is observed, estimated, given or assumed."""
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
    """What "on time" means for this day."""
    if problem.stops.has_deadlines:
        return "On time means that service starts by the end of the stop's window."
    return f"On time means at most {problem.margin:g} minutes later than the arrival on mean times."


def describe_simulation(outcome: Outcome) -> str:
    """How the plan's figures were made."""
    return f"Simulated on {outcome.days:,} days. {describe_service_level(outcome.problem)}"


def describe_data(project: Project) -> list[str]:
    """Where the travel times come from, and what was left out."""
    dataset = project.dataset
    origin = dataset.origin
    if dataset.table is not None:
        return [
            f"Travel times are taken as given in {listed(origin.files)}. Simulated times stay "
            "inside each interval, and legs vary independently."
        ]
    if dataset.legs is None:
        return [assumed_speed(project)]
    days = dataset.legs["departure"].dt.normalize()
    span = f", {day_text(days.min())} to {day_text(days.max())}" if len(days) else ""
    dropped = listed([f"{reason} ({count:,})" for reason, count in origin.dropped])
    return [
        f"The {'generated ' * origin.generated}log has {counted(origin.rows, 'row')} of "
        f"{origin.kind}, giving {counted(len(days), 'drive')} on "
        f"{counted(days.nunique(), 'day')}{span}.",
        *[f"Left out: {dropped}."] * bool(dropped),
        *origin.notes,
    ]


def assumptions(project: Project, outcome: Outcome) -> list[str]:
    """The settings and simplifications behind a plan's figures, for the report."""
    problem, settings = outcome.problem, project.settings
    day = f"{settings.day:%A} {day_text(settings.day)}" if settings.day else "an ordinary weekday"
    own_shifts = problem.fleet and all(kind.shift_start is not None for kind in problem.fleet.types)
    since = "" if own_shifts else f", from {format_clock(problem.start)}"
    found = [
        f"The plan is for {day}{since}.",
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
    found.append("An early vehicle waits; a late one serves at once.")
    if problem.intervals.km is None and problem.km.any():
        found.append(f"Kilometres are estimated as {DETOUR:g} times the straight line.")
    return found


def vehicle_limits(kind: VehicleType) -> list[str]:
    """A vehicle type's capacity, hours, break and abilities, as phrases for a list."""
    rest = f"from {format_clock(kind.break_from)}"
    if kind.break_after_hours is not None:
        rest = f"within every {kind.break_after_hours:g} hours of work"
    elif kind.break_until is not None:
        rest = f"between {format_clock(kind.break_from)} and {format_clock(kind.break_until)}"
    phrases = [
        kind.limits and f"capacity {load_text(kind.limits, ' and ')}",
        (shift := window_text(kind.shift_start, kind.shift_end))
        and f"{'done' if kind.shift_start is None else 'shift'} {shift}",
        kind.max_hours and f"at most {kind.max_hours:g} hours",
        kind.max_stops and f"at most {counted(kind.max_stops, 'stop')}",
        kind.break_min and f"a break of {kind.break_min:g} minutes {rest}",
        kind.reload and "may reload",
        kind.has and f"has {listed(kind.has)}",
        kind.speed_factor != 1 and f"drives at {kind.speed_factor:.0%} of the usual speed",
    ]
    return [phrase for phrase in phrases if isinstance(phrase, str) and phrase]
