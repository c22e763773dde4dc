"""The sentences about a day on the road."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from itt_core.advice.recommendation import recommendation
from itt_core.evaluation.today.forecast import Forecast, StopStatus
from itt_core.evaluation.today.replanning import Proposal, prospect
from itt_core.project.derived import problem_of
from itt_core.project.memory import remembered
from itt_core.project.scores import ScoredPlan, outcome_of
from itt_core.project.state import Project
from itt_core.project.today import Today, promises_of
from itt_core.project.words import RISKY, clock_text, counted, day_text, listed, money

# A tracker that has sent nothing for this long is remarked on.
_SILENT_MIN = 30.0
# Pings this far apart can miss a whole stay.
_SPARSE_MIN = 2.0
# A silence on the move that lasts this long can hide one.
_BLIND_MIN = 10.0
_MOST_NAMES = 3


@remembered(4)
def as_handed_over(project: Project) -> Project:
    """The project with the plan that is followed and its promises, if it has any plan.

    Where none was handed over, that is the recommended one.
    """
    result = project.handed_over
    if project.promises or project.tracking.closed:
        return project
    if result:
        plan = ScoredPlan(result, outcome_of(project, problem_of(project), result.plan))
    elif found := recommendation(project):
        plan = found.pick
    else:
        return project
    return replace(project, handed_over=plan.result, promises=promises_of(project, plan))


def describe_plan(project: Project, now: float = math.inf) -> str:
    """Which plan is followed at that time."""
    handed = project.handed_over
    plan = f"“{handed.name}” as handed over" if handed else "the recommended plan"
    times = [clock_text(r.at) for r in project.tracking.replans if r.at <= now]
    replanned = f", replanned at {listed(times)}" * bool(times)
    return f"The day is held against {plan}{replanned}."


def likely_late(day: Forecast) -> list[StopStatus]:
    """The stops ahead that are more likely late than not, the surest first."""
    return sorted((s for s in day.having("ahead") if s.on_time < 0.5), key=lambda s: s.on_time)


def at_risk(day: Forecast) -> list[StopStatus]:
    return [each for each in day.having("ahead") if each.on_time < RISKY]


def headline(today: Today) -> str:
    """Where the day stands, and who is likely to be late."""
    day = today.forecast
    served, skipped, ahead = (len(day.having(each)) for each in ("served", "skipped", "ahead"))
    others = [f"{skipped:,} skipped"] * bool(skipped) + [f"{ahead:,} ahead"] * bool(ahead)
    state = listed([f"{served:,} of {counted(len(day.stops), 'stop')} served", *others])
    late, risky = likely_late(day), at_risk(day)
    if late:
        names = _some([day.problem.stops[each.stop].label for each in late])
        outlook = f"Likely to be late: {names}."
    elif risky:
        outlook = f"None is likely to be late, but {len(risky):,} could be."
    else:
        outlook = "All that are ahead should be on time." if ahead else "The routes are done."
    return f"{day_text(today.day)}, {clock_text(day.now)}: {state}. {outlook}"


def warnings(today: Today) -> Iterator[str]:
    """What the pings leave in doubt."""
    day = today.forecast
    unseen = [r.name for r in day.routes if not r.sighting and r.route.departure + 15 < day.now]
    if unseen:
        yield (
            f"No vehicle in the pings has served a stop of {_some(unseen)}. The forecast there "
            "assumes that it leaves now. Check that its tracker is among the pings."
        )
    gaps = {r.name: r.sighting.ping_gap for r in day.routes if r.sighting and r.has_left}
    if sparse := [name for name, gap in gaps.items() if gap >= _SPARSE_MIN]:
        yield (
            f"The pings of {_some(sparse)} are up to {max(gaps.values()):.0f} minutes apart. A "
            "stop that was served between them may show as ahead or skipped, and its route as "
            "later than it is. Export a ping at least every minute."
        )
    for each in day.routes:
        seen = each.sighting
        if seen and each.skipped and seen.blind >= _BLIND_MIN and each.name not in sparse:
            yield (
                f"{each.name} drove on for {seen.blind:.0f} minutes without a ping. A stop that "
                "shows as skipped may have been served then."
            )
        if seen and each.ahead and each.has_left and day.now - seen.last >= _SILENT_MIN:
            yield (
                f"{each.name} has sent no ping since {clock_text(seen.last)}. It is taken to be "
                "standing where it was then, so it may be further on than shown."
            )


def notes(project: Project, today: Today) -> Iterator[str]:
    """What was assumed or left out."""
    day, settings = today.forecast, project.settings
    yield (
        "A stop is served once a vehicle stands there for "
        f"{settings.visit_rules.min_stay_s / 60:g} minutes, or less where stays are short, and "
        "skipped if it has gone on without."
    )
    if day.days:
        yield (
            f"Times ahead are simulated on {day.days.count:,} days, at each vehicle's pace so far, "
            f"and their windows hold on {settings.confidence:.0%} of them."
        )
    if not day.problem.stops.has_deadlines:
        yield (
            "No order has a window, so on time means at most "
            f"{day.problem.margin:g} minutes after the planned time."
        )
    if left_out := len(day.problem.stops.customers) - len(day.stops):
        yield f"Not tracked: {counted(left_out, 'order')} on the list but in no route."
    if today.idle:
        yield f"In the pings but on no route: {_some(today.idle)}."


def promises_kept(today: Today, day: Forecast) -> tuple[float, int]:
    """How many of the promises to stops ahead are expected to hold, and how many there are."""
    told = [(s, today.promises[s.stop]) for s in day.having("ahead") if s.stop in today.promises]
    return sum(stop.chance_within(each.start, each.end) for stop, each in told), len(told)


def describe_replan(today: Today, proposal: Proposal, currency: str) -> str:
    """What the new routes gain, on the same simulated days as the present ones."""
    if not proposal.changed:
        return "Keep the routes: no other order of the stops ahead was found that gains anything."
    old, new = prospect(proposal.before), prospect(proposal.after)
    # Rounded first, so that the differences are those of the figures shown beside them.
    minutes, cost = round(new.minutes) - round(old.minutes), round(new.cost) - round(old.cost)
    before, after = (promises_kept(today, day)[0] for day in (proposal.before, proposal.after))
    price = f" Fewer of the morning's promises hold: {after:.1f} in place of {before:.1f}."
    price *= round(after, 1) < round(before, 1)
    work = f"{abs(minutes):,.0f} min {'more' if minutes > 0 else 'less'} work"
    if proposal.before.problem.fleet:
        work += f" ({'+' if cost > 0 else '−'}{money(abs(cost), currency)})"
    names = _some([proposal.before.routes[number].name for number in proposal.changed])
    if not proposal.before.problem.stops.has_deadlines:
        return (
            f"New routes for {names} take {work}. No order has a window, so they are the cheapest "
            f"found: expect {new.late:.1f} stops later than planned, in place of {old.late:.1f}."
            f"{price}"
        )
    return (
        f"New routes for {names}: expect {new.late:.1f} late stops in place of {old.late:.1f}, "
        f"{new.lateness:,.0f} min of lateness in place of {old.lateness:,.0f}, and {work}.{price}"
    )


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMES
    return listed([*names[:_MOST_NAMES], f"{more:,} more"] if more > 1 else names)
