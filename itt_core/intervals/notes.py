"""What a planner should know about the time at stops, before trusting an answer."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from itt_core.intervals.learned import Learned
from itt_core.intervals.stays.habits import Habits
from itt_core.intervals.stays.model import StayModel
from itt_core.intervals.stays.planned import sites_of
from itt_core.intervals.stays.quantiles import WEIGHTS
from itt_core.intervals.travel_times import TravelTimes
from itt_core.model.clock import format_clock
from itt_core.model.stops import Stop

# About how much the stays of a real fleet varied at one stop, as a share of their mean.
USUAL_STAY_SPREAD = 0.4
# Given service times are questioned if the log's stays differ by this share, on enough visits.
_NOTABLE_GAP, _ENOUGH_VISITS = 0.2, 20
_NOTABLE_HALTS, _NOTABLE_ERRANDS = 0.01, 0.25
_MOST_NAMED = 3
NO_STAYS = "so no time is allowed there. Add service times, or a log of pings."


def stay_notes(
    served: Sequence[Stop], times: TravelTimes, habits: Habits, stay_spread: float | None
) -> Iterator[str]:
    """What was assumed about the stays at the stops `served`, as they were given."""
    if not served:
        return
    if isinstance(times, Learned) and times.drives_include_stays:
        yield (
            "The log times each drive together with the stay after it, so travel times include "
            "the stays and no service time is added."
        )
    elif habits.stays:
        yield from _on_learned(served, habits.stays)
        if stay_spread not in (None, USUAL_STAY_SPREAD):
            yield "Stays vary as they do in the log, so the assumed spread of stays is not used."
    else:
        yield from _on_given(served, isinstance(times, Learned), stay_spread)
    if yards := [stop.label for stop in served if stop.id in habits.yards]:
        yield (
            f"Vehicles spend the night at {', '.join(yards[:_MOST_NAMED])}. If that is a yard and "
            "no customer, make it a depot or take it off the list."
        )
    if habits.halts.share >= _NOTABLE_HALTS:
        yield (
            f"Halts away from any stop add {60 * habits.halts.share:.0f} min to each hour of "
            "driving, as in the log. Routes planned here may have more or fewer."
        )
    if habits.errands >= _NOTABLE_ERRANDS:
        yield (
            f"In the log, vehicles make {habits.errands:.1f} errands a shift to places far off the "
            "way that are not on the list, such as a tip. No time is allowed for those: add them "
            "as stops, or as depots to reload at."
        )


def break_note(habits: Habits, outcome: str) -> Iterator[str]:
    """The drivers' habitual break, if they have one, followed by what became of it."""
    if habits.breaks:
        clock, minutes = habits.breaks.usual
        yield (
            f"In the log, {habits.breaks.share:.0%} of shifts have a break of about {minutes:.0f} "
            f"min near {format_clock(15 * round(clock / 15))}. {outcome}"
        )


def _on_learned(served: Sequence[Stop], model: StayModel) -> Iterator[str]:
    visits, learned = model.visits(served), model.minutes(served) @ WEIGHTS
    typed = np.array([stop.service_min is not None for stop in served])
    if (new := ~typed & (visits == 0)).any():
        basis = "places with orders of that size" if model.size else "other places"
        yield (
            f"The log has no visit to {new.sum():,} of the {len(served):,} stops. They are given "
            f"the stay seen at {basis}, {learned[new].mean():.0f} min on average."
        )
    yield from service_time_note(served, model)


def service_time_note(served: Sequence[Stop], model: StayModel) -> Iterator[str]:
    """Given service times that the log's stays contradict.

    Orders at one position add up to one stay. Doors that share a place of the log are left out,
    since it does not show whether one stay served one of them or all.
    """
    doors = pd.DataFrame(
        {
            "place": model.rows_of(served),
            "visits": model.visits(served),
            "learned": model.minutes(served) @ WEIGHTS,
            "service": np.array([stop.service_min for stop in served], dtype=float),
            "parking": [stop.parking_min for stop in served],
        }
    ).groupby(sites_of(served))
    compared = doors.first().assign(service=doors["service"].sum(skipna=False))
    compared = compared.drop_duplicates("place", keep=False).dropna().query("visits > 0")
    if compared["visits"].sum() < _ENOUGH_VISITS:
        return
    given, real = (compared["service"] + compared["parking"]).mean(), compared["learned"].mean()
    if abs(given - real) > _NOTABLE_GAP * real:
        yield (
            f"The service times on the list average {given:.1f} min, while vehicles stayed "
            f"{real:.1f} min at those stops. The list's are used: clear them to use the log's."
        )


def _on_given(served: Sequence[Stop], has_log: bool, stay_spread: float | None) -> Iterator[str]:
    blank = sum(stop.service_min is None and not stop.parking_min for stop in served)
    source = "The log shows no stays and the list" if has_log else "The list"
    if blank:
        which = "any stop" if blank == len(served) else f"{blank:,} of the {len(served):,} stops"
        yield f"{source} gives no service time for {which}, {NO_STAYS}"
    if not any(stop.service_min or stop.parking_min for stop in served):
        return
    if stay_spread:
        yield f"Service times are assumed to vary by {stay_spread:.0%} (one standard deviation)."
    else:
        yield (
            "Service times are taken as exact. Real stays vary, so promises will hold less often "
            f"than shown: set a spread of stays, such as {USUAL_STAY_SPREAD}, or add pings."
        )
