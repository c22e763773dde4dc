"""Joining travel times with stays: the stops as they are planned, and their scenarios."""

from dataclasses import replace

import numpy as np

from itt_core.intervals.learned import Learned
from itt_core.intervals.pooled.model import Pooled
from itt_core.intervals.stays.by_time import NO_EFFECTS
from itt_core.intervals.stays.habits import Habits
from itt_core.intervals.stays.pace import DRIVES, Pace, possible
from itt_core.intervals.stays.planned import sites_of, stay_factors, with_learned_stays
from itt_core.intervals.stays.quantiles import log_normal
from itt_core.intervals.stays.scenarios import DayTraffic
from itt_core.intervals.travel_times import TravelTimes
from itt_core.model.arrays import Floats
from itt_core.model.clock import Period
from itt_core.model.errors import InputError
from itt_core.model.scenarios import Traffic
from itt_core.model.stops import Stop, Stops


def habits_of(travel_times: TravelTimes, stops: Stops) -> Habits:
    """What the log shows besides drives. Other sources of travel times show nothing."""
    return travel_times.habits(stops) if isinstance(travel_times, Learned) else Habits()


def with_stays_planned(
    stops: Stops, served: tuple[Stop, ...], times: TravelTimes, habits: Habits, period: Period
) -> Stops:
    """The stops, with a mean stay for each of those `served` that has no service time."""
    if isinstance(times, Learned) and times.drives_include_stays:
        planned = [replace(stop, service_min=0.0, parking_min=0.0) for stop in served]
    elif habits.stays and served:
        effects = habits.stays.effects
        factor = effects.over_hours(period) * effects.on_day(period)
        planned = with_learned_stays(served, habits.stays, factor)
    else:
        return stops
    by_id = {stop.id: stop for stop in planned}
    return replace(stops, items=tuple(by_id.get(stop.id, stop) for stop in stops))


def whole_day_traffic(
    stops: Stops,
    times: TravelTimes,
    habits: Habits,
    period: Period,
    stay_spread: float | None,
    allowance: Floats,
) -> Traffic:
    """Scenarios of drives, halts and stays.

    `stay_spread` is assumed where the log has no stays. `allowance` is a factor on each leg.
    """
    if stay_spread is not None and not 0 <= stay_spread <= 2:
        raise InputError(
            f"The spread of stays is {stay_spread:g}. Give a share from 0 to 2, such as 0.4."
        )
    stays, effects = None, NO_EFFECTS
    if habits.stays:
        stays, effects = (
            stay_factors(stops.items, habits.stays, habits.calibration),
            habits.stays.effects,
        )
        effects = replace(effects, hours=effects.hours / effects.over_hours(period))
    elif stay_spread:
        stays = np.tile(log_normal(stay_spread), (len(stops), 1))
    if not isinstance(times, Learned):
        drives = times.traffic(stops, period.day)
        return drives if stays is None else DayTraffic(drives, np.arange(len(stops)), stays)

    model, covariance, day_variance = times.drives, habits.calibration.pace.covariance, 0.0
    if isinstance(model, Pooled):
        # The pooled model has slow days of its own, which the route's pace must not count again.
        day_variance = model.days.day_variance
        covariance = possible(covariance - np.diag([day_variance, 0]))
        model = replace(model, days=replace(model.days, paced=covariance[DRIVES, DRIVES]))
    site = sites_of(stops.items)
    return DayTraffic(
        model.traffic(stops, period.day),
        site,
        stays,
        effects,
        habits.halts,
        Pace(covariance),
        allowance * (site[:, None] != site),
        day_variance,
    )
