"""What has to be said beside a plan, wherever it is shown or handed over."""

import numpy as np

from itt_core.evaluation.simulation import Outcome
from itt_core.intervals.notes import NO_STAYS
from itt_core.intervals.on_roads import OnRoads
from itt_core.model.fleet import VehicleType
from itt_core.model.geo import distance_m
from itt_core.model.intervals import Basis
from itt_core.project.derived import travel_times
from itt_core.project.new_day import WORKING_DAY_H, has_assumed_fleet
from itt_core.project.scores import ScoredPlan
from itt_core.project.settings import Settings
from itt_core.project.state import Project
from itt_core.project.stays import logged_fleet
from itt_core.project.words import clock_text, counted, hours_text, listed, windows_text
from itt_core.readers.stop_lists.depots import first_row_note, signs_of_an_order
from itt_core.schedule.records import kind_of, vehicle_types
from itt_core.schedule.violations import route_names

# A route is called too long from here on, unless the planner has set its hours.
WORKING_DAY = 60 * WORKING_DAY_H
# Overtime that is rarer than this is shown as a figure, but not warned of.
FREQUENT_OVERTIME = 0.05
_MOST_VIOLATIONS, _MOST_NAMED = 5, 3
# The default speed is a town's, and too slow for stops that lie this far from a depot.
_OUT_OF_TOWN_KM = 12
_COSTS = {"cost_per_vehicle": "a day", "cost_per_hour": "an hour", "cost_per_km": "a km"}


def label(plan: ScoredPlan) -> str:
    """`out of date, breaks 2 rules`, to put after the plan's name. Empty for a sound plan."""
    broken = len(plan.outcome.violations)
    is_stale = bool(plan.changed) or plan.replanned_at is not None
    parts = ["out of date"] * is_stale + [f"breaks {counted(broken, 'rule')}"] * bool(broken)
    return ", ".join(parts)


def labelled(name: str, plan: ScoredPlan) -> str:
    """The name, followed by the plan's label in brackets if it has one."""
    return f"{name} ({mark})" if (mark := label(plan)) else name


def faults(plan: ScoredPlan, route: int | None = None) -> list[str]:
    """Why the plan is not fit to drive as it is. With `route`, that route's violations lead."""
    found = []
    if plan.changed:
        found.append(
            f"Out of date: this plan was made before a change to {listed(plan.changed)}. "
            "Its figures are those of the old routes on today's settings. Plan again."
        )
    if plan.replanned_at is not None:
        found.append(
            "Out of date: these are the morning's routes, and a replan was accepted at "
            f"{clock_text(plan.replanned_at)}. The Today page has driver sheets for the new ones."
        )
    if broken := plan.outcome.violations:
        shown = sorted(broken, key=lambda each: each.route != route)[:_MOST_VIOLATIONS]
        rest = [f"And {len(broken) - len(shown):,} more."] * (len(broken) > len(shown))
        lead = f"This plan breaks {counted(len(broken), 'rule')}."
        found.append(" ".join([lead, *(each.message for each in shown), *rest]))
    return found


def warnings(plan: ScoredPlan) -> list[str]:
    """What a planner should weigh although it breaks no rule, such as overtime or late stops."""
    outcome = plan.outcome
    return [*long_routes(outcome), *_overtime(outcome), *_mostly_late(outcome), *_no_stays(outcome)]


def doubts(project: Project) -> list[str]:
    """The assumptions that could make any plan of the day wrong, and that the planner can end."""
    found = [*project.reading.warnings]
    if project.stops and project.reading.depot_assumed and signs_of_an_order(project.stops):
        found.append(first_row_note(project.stops))
    if project.dataset.is_empty:
        found.append(assumed_speed(project))
    if fleet := project.settings.fleet:
        found += project.fleet_reading.warnings
        if has_assumed_fleet(project):
            found.append(
                f"The fleet is assumed: {counted(fleet.size, 'van')} for any load and up to "
                f"{WORKING_DAY_H:g} hours, at typical costs. Enter your own under Vehicles on "
                "the Data page."
            )
        found += _assumed_costs(project)
    return found


def notes(project: Project, plan: ScoredPlan) -> list[str]:
    """All that was assumed or ignored: the `doubts`, and then the `small_print`."""
    return [*doubts(project), *small_print(project, plan)]


def small_print(project: Project, plan: ScoredPlan) -> list[str]:
    """What else was assumed or ignored in reading the files and in setting up the day."""
    found = [*plan.outcome.problem.notes, *project.dataset.origin.notes, *project.day_notes]
    is_long_tour = plan.outcome.problem.fleet is None and long_routes(plan.outcome)
    if is_long_tour and (seen := logged_fleet(project)):
        found.append(f"On a usual day, the log shows {seen.count} vehicles on the road.")
    said = [*doubts(project), *_no_stays(plan.outcome)]
    return [note for note in dict.fromkeys(found) if note not in said]


def assumed_speed(project: Project) -> str:
    """What travel times rest on in a project that has neither a log nor a table."""
    if isinstance(times := travel_times(project), OnRoads):
        return times.assumption
    return (
        f"There is no log. All travel times are assumed: {project.settings.speed_kmh:g} km/h, "
        f"varying by {project.settings.spread:.0%}.{_too_slow(project)}"
    )


def _too_slow(project: Project) -> str:
    """A further sentence if a town's speed is assumed for a day that leads out of town."""
    stops = project.stops
    if project.settings.speed_kmh != Settings.speed_kmh or not (stops and stops.has_positions):
        return ""
    lat, lon = np.array([(each.lat, each.lon) for each in stops.customers]).reshape(-1, 2).T
    metres = np.min([distance_m(lat, lon, d.lat or 0, d.lon or 0) for d in stops.depots], axis=0)
    if not len(metres) or (km := np.median(metres) / 1000) < _OUT_OF_TOWN_KM:
        return ""
    return (
        f" That is a speed for town streets, but half of the stops are {km:.0f} km or more from "
        "the depot, so times and costs are likely far too high. Set your own on the Travel times "
        "page."
    )


def _assumed_costs(project: Project) -> list[str]:
    """The costs that a fleet file lacks and nobody has entered. They would pass for real ones."""
    reading, fleet = project.fleet_reading, project.settings.fleet
    if not (reading.file and fleet):
        return []
    given = {role for _, role in reading.columns}
    assumed = [
        f"{getattr(VehicleType, cost):g} {per}"
        for cost, per in _COSTS.items()
        if cost not in given
        and all(getattr(kind, cost) == getattr(VehicleType, cost) for kind in fleet.types)
    ]
    return [
        f"Costs that {reading.file} lacks are assumed, in {project.settings.currency}: "
        f"{listed(assumed)}. Enter your own under Vehicles on the Data page."
    ] * bool(assumed)


def long_routes(outcome: Outcome) -> list[str]:
    """A warning if a vehicle with no limit on its hours works for longer than a working day."""
    problem = outcome.problem
    too_long = {}
    for name, each in zip(
        route_names(problem, outcome.plan.routes), outcome.schedules, strict=True
    ):
        kind = vehicle_types(problem)[kind_of(problem, each.route.vehicle)]
        if kind.shift_end is None and kind.max_hours is None and each.duration.mean() > WORKING_DAY:
            too_long[name] = float(each.duration.mean())
    if not too_long:
        return []
    longest = max(too_long, key=too_long.__getitem__)
    hours = f"takes {hours_text(too_long[longest])}, which is longer than a working day"
    if problem.fleet is None:
        return [f"The tour {hours}. Plan a fleet, and set when its shift ends, to share the work."]
    others = f", as do {len(too_long) - 1} more" * (len(too_long) > 1)
    return [
        f"The route of {longest} {hours}{others}. No end of shift is set: set one, or a longest "
        "working time, to share the work among the vehicles."
    ]


def _no_stays(outcome: Outcome) -> list[str]:
    """Stops that take no time make a real day far too short. A table may well include the stays."""
    problem = outcome.problem
    is_table = (problem.intervals.basis == Basis.GIVEN).all()
    return [note for note in problem.notes if note.endswith(NO_STAYS) and not is_table]


def _overtime(outcome: Outcome) -> list[str]:
    chance = outcome.overtime_chance
    if chance is None or chance.value < FREQUENT_OVERTIME:
        return []
    minutes = [each.overtime for each in outcome.schedules]
    worst = max(range(len(minutes)), key=lambda at: minutes[at].mean())
    name = route_names(outcome.problem, outcome.plan.routes)[worst]
    usual = max(round(minutes[worst][minutes[worst] > 0].mean()), 1)
    return [
        f"There is overtime on {chance.value:.0%} of simulated days. {name} has most: "
        f"{counted(usual, 'minute')} on average when it runs over."
    ]


def _mostly_late(outcome: Outcome) -> list[str]:
    """A soft window that is usually missed breaks no rule, and may hide in a good average."""
    stops, levels = outcome.problem.stops, outcome.service_level_per_stop
    late = [stop for stop in levels if levels[stop].value < 0.5 and stops.has_deadlines]
    if not late:
        return []
    late.sort(key=lambda stop: levels[stop].value)
    names = [f"{stops[stop].label} ({windows_text(stops[stop])})" for stop in late[:_MOST_NAMED]]
    names += [f"{len(late) - len(names):,} more"] * (len(late) > len(names))
    return [
        f"Late on most days: {listed(names)}. Agree another time, start earlier or add a vehicle."
    ]
