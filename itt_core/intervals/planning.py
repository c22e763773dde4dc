"""From stops and travel times to a day to plan."""

import math
from dataclasses import replace
from datetime import date

import numpy as np

from itt_core.intervals.allowance import Allowance
from itt_core.intervals.gaps import gap_notes
from itt_core.intervals.notes import break_note, stay_notes
from itt_core.intervals.stays.planned import sites_of
from itt_core.intervals.stays.scenarios import DayTraffic
from itt_core.intervals.travel_times import USUAL_QUANTILES, TravelTimes
from itt_core.intervals.whole_day import habits_of, whole_day_traffic, with_stays_planned
from itt_core.model.arrays import Floats
from itt_core.model.clock import DAY, Period, shift_end_after
from itt_core.model.day import fit_to_day, setup_notes, with_vehicles_places
from itt_core.model.fleet import Fleet
from itt_core.model.intervals import Quantiles
from itt_core.model.problem import Problem
from itt_core.model.stops import Stops

# A good tour is about this share of one that always drives to the nearest stop left.
_GOOD_OVER_GREEDY = 0.85
_SHORTEST_PERIOD = 30.0


def make_problem(
    stops: Stops,
    travel_times: TravelTimes,
    *,
    quantiles: Quantiles = USUAL_QUANTILES,
    start: float = 8 * 60,
    day: date | None = None,
    fleet: Fleet | None = None,
    two_way: bool | None = None,
    margin: float = 10.0,
    stay_spread: float | None = None,
) -> Problem:
    """A day to plan, with the intervals of the hours in which it will be driven.

    If the log shows stays, a stop with no service time gets its mean stay, and all stays vary as
    in the log. Otherwise they vary by `stay_spread`, a standard deviation as a share of the mean.
    """
    stops, fleet, on_the_day = fit_to_day(with_vehicles_places(stops, fleet), fleet, start)
    habits = habits_of(travel_times, stops)
    usual = with_stays_planned(stops, stops.customers, travel_times, habits, Period(day=day))
    period = driving_period(usual, travel_times, start=start, day=day, fleet=fleet)
    planned = with_stays_planned(stops, stops.customers, travel_times, habits, period)

    intervals = travel_times.intervals(planned, quantiles, period)
    allowance = Allowance.of(travel_times, stops).factors(intervals.mean)
    traffic = whole_day_traffic(stops, travel_times, habits, period, stay_spread, allowance)
    if isinstance(traffic, DayTraffic):
        intervals = replace(intervals, mean=intervals.mean * traffic.mean_factor)

    notes = [*on_the_day, *stay_notes(stops.customers, travel_times, habits, stay_spread)]
    notes += gap_notes(travel_times, period)
    notes += setup_notes(stops, fleet) if fleet else []
    if not (fleet and any(kind.break_min for kind in fleet.types)):
        notes += break_note(habits, "This plan has none: give the vehicles a break.")
    return Problem(
        planned,
        intervals,
        traffic,
        start=start,
        fleet=fleet,
        two_way=two_way,
        margin=margin,
        notes=tuple(notes),
    )


def driving_period(
    stops: Stops,
    travel_times: TravelTimes,
    *,
    start: float = 8 * 60,
    day: date | None = None,
    fleet: Fleet | None = None,
) -> Period:
    """An estimate of the hours on the road, made before there is a plan."""
    shifts = [kind for kind in fleet.types if kind.count] if fleet else []
    starts = [start if kind.shift_start is None else kind.shift_start for kind in shifts]
    first = min(starts, default=start)
    mean = travel_times.intervals(stops, period=Period(first, first + 4 * 60, day)).mean
    orders = stops.is_customer
    service, parking = (stops.column(name, 0)[orders] for name in ("service_min", "parking_min"))
    places = np.unique(sites_of(stops.customers))
    work = _GOOD_OVER_GREEDY * _greedy_tour_minutes(mean) + service.sum() + parking[places].sum()

    way_home = service + parking + mean[np.ix_(orders, ~orders)].min(axis=1)
    last_opens = np.max(stops.column("opens")[orders] + way_home, initial=-math.inf)
    last = max(first + work / _vehicles_needed(stops, fleet), last_opens)
    if fleet:
        # A fleet takes on more vehicles rather than run past its windows and shifts.
        last_closes = np.max(stops.column("closes")[orders] + way_home, initial=first)
        shifts_end = max(
            math.inf if kind.shift_end is None else shift_end_after(begins, kind.shift_end)
            for kind, begins in zip(shifts, starts, strict=True)
        )
        last = min(last, last_closes, shifts_end, max(depot.closes for depot in stops.depots))
    return Period(first, float(np.clip(last, first + _SHORTEST_PERIOD, first + DAY)), day)


def _vehicles_needed(stops: Stops, fleet: Fleet | None) -> int:
    if fleet is None:
        return 1
    loads = (
        sum(stop.delivered.get(unit, 0) for stop in stops.customers)
        / max(kind.limits_for(stops.units).get(unit) or math.inf for kind in fleet.types)
        for unit in stops.units
    )
    return min(max(math.ceil(max(loads, default=1)), 1), fleet.size)


def _greedy_tour_minutes(minutes: Floats) -> float:
    left = np.ones(len(minutes), dtype=bool)
    here, total = 0, 0.0
    for _ in range(len(minutes) - 1):
        left[here] = False
        nearest = int(np.where(left, minutes[here], np.inf).argmin())
        here, total = nearest, total + minutes[here, nearest]
    return total + minutes[here, 0]
