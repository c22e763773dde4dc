"""Real later days as scenarios, so that a plan can be driven on days it has never seen."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from itt_core.evaluation.later_stays import stay_factors_on
from itt_core.gps.activities import respected_openings, with_activities
from itt_core.gps.driven import passages
from itt_core.gps.sequence import visits_in_order
from itt_core.intervals import TravelTimes
from itt_core.intervals.log import usable_legs
from itt_core.intervals.pooled.shape import deviation, ratio
from itt_core.intervals.travel_times import Predictor
from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.model.clock import DAY, Period, format_clock
from itt_core.model.errors import InputError
from itt_core.model.scenarios import Scenarios, uniform_draws
from itt_core.model.stops import Stops
from itt_core.schedule.evaluate import Schedule

FILL_RULE = (
    "A borrowed delay is that of a real drive of the later days: "
    "one on the same leg if that was driven often, else one from around that time of "
    "that day. A stop takes its real stay of that day, or else another real stay."
)

# The median, and one standard deviation either side of it.
_LEVELS = np.array([0.16, 0.5, 0.84])
_LEAST_LOG_SPREAD = 0.02
# A filled leg borrows from one of at least this many drives, so no single drive decides a tour.
_DONORS = 8
# More minutes than any log spans, so that leg * _SPAN + minute sorts by leg and then by time.
_SPAN = 1e8


@dataclass(frozen=True)
class LegCounts:
    """Replayed legs that took a real drive's time, and those filled in by `FILL_RULE`."""

    real: int
    filled: int


@dataclass(frozen=True, eq=False)
class Replay(Scenarios):
    """A scenario for each of `days` and start offset, with the offsets varying fastest.

    The log's drives are held in order of `departures`, in minutes after the first day's midnight,
    as are the scenarios' `zeros`. A drive's `surprise` is how far it lay from the fitted median,
    in fitted standard deviations; `day_surprise` is the mean of that over its day.
    `by_leg` sorts the drives by leg and time, which `keys` then holds. `stays` are the factors on
    the planned stays, as stop x scenario.
    """

    days: tuple[date, ...]
    stops: Stops
    predictor: Predictor
    tolerance: float
    zeros: Floats
    departures: Floats
    durations: Floats
    surprise: Floats
    day_surprise: Floats
    by_leg: Ints
    keys: Floats
    stays: Floats
    count: int

    def stay_factor(self, row: int | Ints, start: Floats) -> Floats:
        return self.stays[row]

    def minutes(self, origin: int | Ints, destination: int | Ints, departure: Floats) -> Floats:
        leg, when = self._locate(origin, destination, departure)
        drive, real = self._nearest(leg, when)
        moves = np.not_equal(origin, destination)[..., None]
        minutes = self.durations[drive] * moves
        if (missing := ~real & moves).any():
            luck = uniform_draws(0, origin, destination, self.count)
            scenario = np.nonzero(missing)[-1]
            surprise = self._borrow(leg[missing], when[missing], scenario, luck[missing])
            minutes[missing] = self._apply(surprise, leg[missing], when[missing])
        return minutes

    def count_legs(self, *schedules: Schedule) -> LegCounts:
        """How the legs of schedules driven on this replay were timed, over all scenarios."""
        real = total = 0
        for schedule in schedules:
            if schedule.route.stops:
                departures = schedule.arrival - schedule.travel
                located = self._locate(schedule.origins, schedule.rows, departures)
                real += int(self._nearest(*located)[1].sum())
                total += departures.size
        return LegCounts(real, total - real)

    def _locate(
        self, origin: int | Ints, destination: int | Ints, departure: Floats
    ) -> tuple[Ints, Floats]:
        leg = np.asarray(origin * len(self.stops) + destination)[..., None]
        legs, when = np.broadcast_arrays(leg, self.zeros + departure)
        return legs, when

    def _nearest(self, leg: Ints, when: Floats) -> tuple[Ints, Bools]:
        """The drive on each leg nearest in time, and whether it is near enough."""
        wanted = leg * _SPAN + when
        after = np.minimum(np.searchsorted(self.keys, wanted), len(self.keys) - 1)
        before = np.maximum(after - 1, 0)
        nearest = np.where(wanted - self.keys[before] <= self.keys[after] - wanted, before, after)
        return self.by_leg[nearest], np.abs(self.keys[nearest] - wanted) <= self.tolerance

    def _borrow(self, leg: Ints, when: Floats, scenario: Ints, luck: Floats) -> Floats:
        """The surprise of another real drive.

        One on the same leg carries the model's error on that leg, which a planner would otherwise
        be rewarded for exploiting; its own day's slowness is swapped for that of this day.
        """
        midnight = np.round(self.zeros[scenario] / DAY) * DAY
        first, end = np.searchsorted(self.departures, [midnight, midnight + DAY])
        centred = np.searchsorted(self.departures, when) - _DONORS // 2
        start = np.maximum(np.minimum(centred, end - _DONORS), first)
        neighbour = start + (luck * np.minimum(end - start, _DONORS)).astype(np.int64)

        first, end = np.searchsorted(self.keys, [leg * _SPAN, (leg + 1) * _SPAN])
        picked = first + (luck * (end - first)).astype(np.int64)
        twin = self.by_leg[np.minimum(picked, len(self.keys) - 1)]
        moved = self.surprise[twin] - self.day_surprise[twin] + self.day_surprise[neighbour]
        return np.where(end - first >= _DONORS, moved, self.surprise[neighbour])

    def _apply(self, surprise: Floats, leg: Ints, when: Floats) -> Floats:
        origin, destination = np.divmod(leg, len(self.stops))
        departure = np.datetime64(self.days[0]) + (when * 60).astype("timedelta64[s]")
        median, below, above = _yardstick(self.predictor(origin, destination, departure, _LEVELS))
        return median * ratio(surprise * np.where(surprise < 0, below, above))


def replay(
    later_legs: pd.DataFrame,
    stops: Stops,
    travel_times: TravelTimes,
    period: Period,
    *,
    offsets: Sequence[float] = (0.0,),
    tolerance: float = 60.0,
) -> Replay:
    """The later days that are like the planned one and whose log covers its hours.

    Each leg takes the time of the drive on it nearest in time, if one left within `tolerance`
    minutes. `travel_times`, fitted on earlier days, only carries a real delay over from one leg
    or hour to another. Each of `offsets`, in minutes, replays every day that much later.
    """
    legs = usable_legs(later_legs)
    days = _days_like(legs["departure"], period)
    stays = np.ones((len(stops), len(days) * len(offsets)))
    if len(visits := visits_in_order(legs)):
        visits = with_activities(visits, respected_openings(visits, stops))
        stays = stay_factors_on(days.repeat(len(offsets)), visits, stops)
        legs = _with_halts(legs, visits)
    legs = legs.sort_values("departure", kind="stable")
    # A night shift runs on into the next date, so those drives are kept too.
    day_of = legs["departure"].dt.normalize()
    overnight = (legs["departure"] - pd.Timedelta(minutes=period.end + tolerance)).dt.ceil("D")
    legs = legs[day_of.isin(days) | overnight.isin(days) & (overnight < day_of)]

    minute = pd.Timedelta(minutes=1)
    departures = ((legs["departure"] - days[0]) / minute).to_numpy()
    durations = legs["duration_s"].to_numpy(float) / 60
    median, below, above = _yardstick(travel_times.predict(stops, legs, _LEVELS))
    miss = deviation(np.log(durations / np.where(median > 0, median, durations)))
    surprise = miss / np.where(miss < 0, below, above)

    origin, destination = (
        pd.Index(stops.ids).get_indexer(legs[end]) for end in ("origin", "destination")
    )
    leg = np.where((origin >= 0) & (destination >= 0), origin * len(stops) + destination, -1)
    by_leg = np.argsort(leg, kind="stable")
    return Replay(
        days=tuple(days.date),
        stops=stops,
        predictor=travel_times.predictor(stops),
        tolerance=tolerance,
        zeros=np.add.outer(((days - days[0]) / minute).to_numpy(), offsets).ravel(),
        departures=departures,
        durations=durations,
        surprise=surprise,
        day_surprise=pd.Series(surprise).groupby(departures // DAY).transform("mean").to_numpy(),
        by_leg=by_leg,
        keys=(leg * _SPAN + departures)[by_leg],
        stays=stays,
        count=len(days) * len(offsets),
    )


def _with_halts(legs: pd.DataFrame, visits: pd.DataFrame) -> pd.DataFrame:
    """The legs, with the two on either side of an unplanned halt joined into one."""
    halted = passages(visits).query("leg < 0")
    halted["duration_s"] -= 60 * halted["break_min"]
    parts = [
        visits["leg"][start + 1 : end + 1] for start, end in halted[["start", "end"]].to_numpy()
    ]
    whole = legs.iloc[np.setdiff1d(np.arange(len(legs)), np.concatenate([[-1], *parts]))]
    return pd.concat([whole, usable_legs(halted)]) if len(halted) else legs


def _yardstick(quantiles: Floats) -> tuple[Floats, Floats, Floats]:
    """Each trip's fitted median, and its usual `deviation` below and above that."""
    steps = np.diff(np.log(np.maximum(quantiles, 1e-9)))
    below, above = np.maximum(steps, _LEAST_LOG_SPREAD).T
    return quantiles[:, 1], below, deviation(above)


def _days_like(departures: pd.Series, period: Period) -> pd.DatetimeIndex:
    """Weekdays or weekend days, as planned, with drives in most hours of the period.

    A fleet's days end at different times, so "most" is half the hours and three quarters of
    those of the fullest day.
    """
    since_start = departures - pd.Timedelta(minutes=period.start)
    day, hour = since_start.dt.normalize(), since_start.dt.hour
    hours = np.ceil((period.end - period.start) / 60)
    alike = (hour < hours) & ((day.dt.day_of_week >= 5) == period.is_weekend)
    covered = hour[alike].groupby(day[alike]).nunique()
    days = covered.index[(covered >= hours / 2) & (covered >= 0.75 * covered.max())]
    days = days[days.isin(departures.dt.normalize())]
    if days.empty:
        kind = "weekend day" if period.is_weekend else "weekday"
        raise InputError(
            f"The log has no later {kind} with drives from "
            f"{format_clock(period.start)} to {format_clock(period.end)} to replay the plan on. "
            "Choose an earlier split date, or plan for a day and hours that the log covers."
        )
    return pd.DatetimeIndex(days)
