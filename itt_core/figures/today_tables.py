"""The tables of a day on the road."""

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from itt_core.advice.today import promises_kept
from itt_core.evaluation.today.forecast import Forecast, StopStatus
from itt_core.evaluation.today.progress import RouteProgress
from itt_core.evaluation.today.replanning import Proposal, prospect
from itt_core.project.settings import Settings
from itt_core.project.today import Today
from itt_core.project.words import chance_text, clock_text, money, window_text, windows_text


def stops_table(today: Today, stops: Iterable[StopStatus], level: float) -> pd.DataFrame:
    """A row per stop: what happened or is expected, against its window and its promise."""
    day, rows = today.forecast, []
    for each in stops:
        stop, promise = day.problem.stops[each.stop], today.promises.get(each.stop)
        is_ahead, held = each.status == "ahead", math.isfinite(each.due)
        earliest, expected, latest = each.window(level) if is_ahead else (None, each.arrival, None)
        kept = each.chance_within(promise.start, promise.end) if promise else None
        rows.append(
            {
                "Stop": day.problem.stops.caption(each.stop),
                "Vehicle": day.routes[each.route].name,
                "Status": each.status.capitalize(),
                "Arrived or expected": clock_text(expected),
                "New window": window_text(earliest, latest),
                "Due": windows_text(stop) or window_text(None, each.due),
                "On time": _verdict(each, each.on_time) if held else "",
                "Promised": window_text(promise.start, promise.end) if promise else "",
                "Promise kept": "" if kept is None else _verdict(each, kept),
            }
        )
    table = pd.DataFrame(rows)
    return table.loc[:, table.ne("").any()]


def vehicles_table(day: Forecast) -> pd.DataFrame:
    """A row per route: where its vehicle is, how far it has come, and when it will be done."""
    rows = []
    for number, each in enumerate(day.routes):
        statuses = [stop.status for stop in day.stops if stop.route == number]
        schedule = day.schedules.get(number)
        slower = day.rest.slowdown.get(number, math.nan) - 1 if day.rest else math.nan
        rows.append(
            {
                "Vehicle": each.name,
                "Tracker": each.sighting.vehicle if each.sighting else "No pings yet",
                "Last ping": clock_text(each.sighting.last if each.sighting else None),
                "Where": whereabouts(day, each),
                "Served": f"{statuses.count('served')} of {len(statuses)}",
                "Pace": _pace_text(slower) if each.has_left else "",
                "Done at": clock_text(float(np.median(schedule.leaving[-1])) if schedule else None),
            }
        )
    return pd.DataFrame(rows)


def whereabouts(day: Forecast, progress: RouteProgress) -> str:
    stops, current = day.problem.stops, progress.current
    if not progress.has_left:
        if progress.route.departure > day.now:
            return f"Leaves at {clock_text(progress.route.departure)}"
        return "Has not left" if progress.sighting else "Not seen"
    if current:
        place = f"At {stops.items[current.rows[0]].label}" if current.rows else "Standing"
        return f"{place} since {clock_text(current.arrival)}"
    return f"Driving to {stops[progress.stops_ahead[0]].label}" if progress.ahead else "Returning"


def gain_table(today: Today, proposal: Proposal, settings: Settings) -> pd.DataFrame:
    """What to expect of the stops ahead, as the routes are and as they are proposed."""

    def figures(day: Forecast) -> dict[str, str]:
        ahead, (kept, told) = prospect(day), promises_kept(today, day)
        return {
            "Late stops": f"{ahead.late:.1f}",
            "Lateness": f"{ahead.lateness:,.0f} min",
            **({"Promises kept": f"{kept:.1f} of {told:,}"} if told else {}),
            "Work left": f"{ahead.minutes:,.0f} min",
            "Distance left": f"{ahead.km:,.1f} km",
            **({"Cost left": money(ahead.cost, settings.currency)} if day.problem.fleet else {}),
        }

    days = {"As planned": proposal.before, "Replanned": proposal.after}
    return pd.DataFrame([{"Routes": name, **figures(day)} for name, day in days.items()])


def changes_table(proposal: Proposal) -> pd.DataFrame:
    """The stops whose expected time or vehicle changes, in their new order."""
    day, before, rows = proposal.after, {s.stop: s for s in proposal.before.stops}, []
    for new in day.having("ahead"):
        old = before[new.stop]
        was, now = (clock_text(float(np.median(each.starts))) for each in (old, new))
        vehicles = dict.fromkeys(day.routes[each.route].name for each in (old, new))
        if was != now or old.route != new.route:
            rows.append(
                {
                    "Stop": day.problem.stops.caption(new.stop),
                    "Expected": f"{was} → {now}",
                    "On time": f"{chance_text(old.on_time)} → {chance_text(new.on_time)}",
                    "Vehicle": " → ".join(vehicles),
                }
            )
    table = pd.DataFrame(rows)
    return table.loc[:, table.ne("").any()]


def _verdict(stop: StopStatus, chance: float) -> str:
    return chance_text(chance) if stop.status == "ahead" else "Yes" if chance else "No"


def _pace_text(slower: float) -> str:
    if math.isnan(slower):
        return ""
    return (
        f"{abs(slower):.0%} {'slower' if slower > 0 else 'faster'}"
        if abs(slower) >= 0.02
        else "As usual"
    )
