"""A simulated plan as `itt plan` and `itt evaluate` print it, in JSON or as text."""

from itt_core.advice import cautions
from itt_core.advice.facts import describe_simulation
from itt_core.cli.printing import print_table
from itt_core.evaluation.simulation import Outcome
from itt_core.evaluation.timetable import Itinerary, itineraries
from itt_core.figures.route_tables import routes_table, timetable_table, unserved_table
from itt_core.figures.tables import figures_of
from itt_core.model.clock import format_clock
from itt_core.model.fleet import ANYWHERE
from itt_core.project.scores import ScoredPlan
from itt_core.project.settings import Settings
from itt_core.project.state import Project
from itt_core.schedule.evaluate import on_mean_times


def plan_notes(project: Project, plan: ScoredPlan) -> list[str]:
    """All that is said beside the plan, apart from the rules that it breaks."""
    notes = (*plan.plan.notes, *cautions.warnings(plan), *cautions.notes(project, plan))
    return list(dict.fromkeys(notes))


def plan_document(outcome: Outcome) -> dict[str, object]:
    """The JSON keys that both commands have."""
    return {
        "routes": [_route_document(outcome, day) for day in itineraries(outcome)],
        "unserved": outcome.plan.unserved,
        "violations": outcome.violations,
        "simulated": {
            "days": outcome.days,
            "served": outcome.served,
            "service_level": outcome.service_level,
            "minutes": outcome.tour_time,
            "lateness": outcome.lateness,
            "cost": outcome.cost if outcome.problem.fleet else None,
            "overtime_chance": outcome.overtime_chance,
        },
    }


def print_plan(outcome: Outcome, settings: Settings) -> None:
    """Print the broken rules, the figures, the routes, the timetable and what is left out."""
    if outcome.violations:
        print("\nBroken rules", *(each.message for each in outcome.violations), sep="\n  ")
    if outcome.served:
        print(f"\n{describe_simulation(outcome)} ± is the 95% confidence interval.")
        for name, figure in figures_of(outcome, settings.currency).items():
            if figure:
                print(f"  {name}: {figure}")
        print_table("Routes", routes_table(outcome, settings.currency))
        print_table("Timetable", timetable_table(outcome, settings.promise_style))
    else:
        print("\nNo stop is served.")
    if outcome.plan.unserved:
        left = (f"{name}: {why}" for name, why in unserved_table(outcome).to_numpy())
        print("\nLeft out", *left, sep="\n  ")


def _route_document(outcome: Outcome, day: Itinerary) -> dict[str, object]:
    route, mean = day.route, on_mean_times(outcome.problem, day.route)
    times = zip(mean.arrival[:, 0], mean.service_start[:, 0], mean.leaving[:, 0], strict=True)
    rests = zip(mean.break_start[:, 0], mean.resting[:, 0], strict=True)
    return {
        "stops": route.stops,
        "departure": format_clock(route.departure),
        "vehicle": route.vehicle,
        "start": day.start.id,
        "end": day.end.id if day.end else ANYWHERE,
        "km": day.km if outcome.problem.km.any() else None,
        # The schedule's last visit is the route's end, which is not among its stops.
        "visits": [
            {"stop": stop, "arrival": arrival, "start": start, "departure": departure}
            for stop, (arrival, start, departure) in zip(route.stops, times, strict=False)
        ],
        "breaks": [{"start": start, "minutes": minutes} for start, minutes in rests if minutes],
        "leaves": route.departure,
        "back": mean.leaving[-1, 0],
    }
