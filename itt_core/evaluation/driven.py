"""Do promises hold on the routes that were really driven, on days the model has not seen?"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from itt_core.evaluation.arrivals import ArrivalModel, PromisedRoute, quantiles_of
from itt_core.evaluation.coverage import CLAIMS, ENOUGH_DAYS, interval_score
from itt_core.evaluation.estimates import Estimate, ratio_of
from itt_core.gps.activities import respected_openings, with_activities
from itt_core.gps.driven import driven_routes, passages
from itt_core.gps.sequence import visits_in_order
from itt_core.intervals.learned import Learned
from itt_core.intervals.log import usable_legs
from itt_core.intervals.notes import service_time_note
from itt_core.model.arrays import Bools, Floats
from itt_core.model.stops import MAX_STOPS, Stop, Stops

ENOUGH_ARRIVALS = 100
_MOST_ROUTES, _DAYS, _LEGS_THAT_HELP = 400, 400, 20_000
_MINUTE = pd.Timedelta(minutes=1)


@dataclass(frozen=True)
class WindowCoverage:
    """How windows that claim a share did. `late` is the share that was served after its window.

    `width` and the interval `score` are minutes. `low` and `high` bound `real` with 95% confidence.
    """

    claimed: float
    real: float
    late: float
    width: float
    score: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class DrivenTest:
    """A row of `arrivals` per promise made, with times in minutes after its route's midnight.

    The columns are `route, position, visit, vehicle, day, stop, real, mean`. `bounds` holds each
    promise's window as arrival x claim x (earliest, latest). `warnings` says where the log
    contradicts the service times that the promises rest on.
    """

    arrivals: pd.DataFrame
    bounds: Floats
    warnings: tuple[str, ...] = ()

    @property
    def routes(self) -> int:
        return self.arrivals["route"].nunique()

    @property
    def visits(self) -> int:
        """How many real arrivals there are. Routes overlap, so each may have several promises."""
        return self.arrivals["visit"].nunique()

    @property
    def days(self) -> int:
        return self.arrivals["day"].nunique()

    @property
    def is_conclusive(self) -> bool:
        return self.days >= ENOUGH_DAYS and self.visits >= ENOUGH_ARRIVALS

    @property
    def rows(self) -> list[WindowCoverage]:
        return [self.coverage(claimed) for claimed in CLAIMS] if len(self.arrivals) else []

    def coverage(self, claimed: float = 0.9) -> WindowCoverage:
        earliest, latest = self.bounds[:, CLAIMS.index(claimed)].T
        real = self.arrivals["real"].to_numpy()
        held = self._by_day((earliest <= real) & (real <= latest))
        late, width = float(np.mean(real > latest)), float(np.mean(latest - earliest))
        score = interval_score(earliest, latest, real, claimed)
        return WindowCoverage(claimed, held.value, late, width, score, held.low, held.high)

    def with_margin(self, minutes: float) -> "DrivenTest":
        """The same arrivals, promised as the mean time plus or minus a fixed margin."""
        window = self.arrivals["mean"].to_numpy()[:, None, None] + np.array([-minutes, minutes])
        return replace(self, bounds=np.broadcast_to(window, self.bounds.shape))

    def by(self, groups: pd.Series) -> dict[object, "DrivenTest"]:
        """The test split by a label for each arrival, in the labels' order."""
        rows = self.arrivals.groupby(groups, observed=True).indices
        return {
            key: DrivenTest(self.arrivals.iloc[at], self.bounds[at]) for key, at in rows.items()
        }

    def _by_day(self, held: Bools) -> Estimate:
        """Routes overlap and share their day's traffic, so the day is the independent unit."""
        day = pd.factorize(self.arrivals["day"])[0]
        share = ratio_of(np.bincount(day, held).astype(float), np.bincount(day).astype(float))
        return Estimate(share.value, *np.clip([share.low, share.high], 0, 1).tolist())


def check_driven(
    times: Learned, later: pd.DataFrame, stops: Stops, stay_spread: float | None = None
) -> DrivenTest:
    """Promise every route driven in the legs `later`, from `times` fitted to the days before.

    Today's windows count only where the log shows that vehicles waited for them. Arrivals at a
    depot are no promise to anyone, and are left out.
    """
    openings = respected_openings(times.visits, stops)
    visits = later_visits(times, later, openings)
    if visits.empty or (driven := passages(visits)).empty:
        columns = ["route", "position", "visit", "vehicle", "day", "stop", "real", "mean"]
        return DrivenTest(pd.DataFrame(columns=columns), np.empty((0, len(CLAIMS), 2)))

    start, end = driven["start"].to_numpy(), driven["end"].to_numpy()
    rows = [
        np.append(start[route.start], end[route][: MAX_STOPS // 2])
        for route in driven_routes(driven["run"].to_numpy(), _MOST_ROUTES)
    ]
    stop_at = stops_visited(visits.iloc[np.unique(np.concatenate(rows))], stops, openings)
    routes = [
        PromisedRoute(tuple(stop_at[row] for row in each), visits["departure"].iloc[each[0]])
        for each in rows
    ]
    model = ArrivalModel(stops, times, stay_spread, _DAYS)
    levels = 0.5 + np.outer(CLAIMS, [-0.5, 0.5])
    forecasts = {
        number: (starts.mean(axis=1), quantiles_of(starts, levels))
        for number, starts in model.starts(routes)
    }
    mean, bounds = map(np.concatenate, zip(*map(forecasts.get, range(len(routes))), strict=True))
    arrivals = _arrivals(visits, rows).assign(mean=mean)
    promised = ~arrivals["stop"].isin([depot.id for depot in stops.depots]).to_numpy()
    stays = None if times.drives_include_stays else model.habits.stays
    warnings = tuple(service_time_note(stops.customers, stays)) if stays and stops.customers else ()
    return DrivenTest(arrivals[promised].reset_index(drop=True), bounds[promised], warnings)


def later_visits(times: Learned, later: pd.DataFrame, openings: dict[str, float]) -> pd.DataFrame:
    """The visits at the ends of the legs `later`, with their activities.

    A few later days cannot tell a regular place from a chance halt, so the days before help.
    """
    earlier = times.legs.nlargest(_LEGS_THAT_HELP, "departure")
    visits = visits_in_order(pd.concat([earlier, usable_legs(later)], ignore_index=True))
    if visits.empty:
        return visits
    leg = (visits["leg"] - len(earlier)).clip(lower=-1)
    visits = with_activities(visits, openings).assign(leg=leg)
    return visits[(leg >= 0) | (leg.shift(-1) >= 0)].reset_index(drop=True)


def stops_visited(
    visits: pd.DataFrame, stops: Stops, openings: dict[str, float]
) -> dict[int, Stop]:
    """The stop of each visit, by its index. A place that is not on the list becomes a stop."""
    known = {stop.id: stop if stop.id in openings else _without_window(stop) for stop in stops}
    found = {}
    for row, label, place, lat, lon in visits[["label", "place", "lat", "lon"]].itertuples():
        stop_id = label or (f"place {place}" if place >= 0 else f"visit {row}")
        position = {"lat": lat, "lon": lon} if np.isfinite(lat + lon) else {}
        found[row] = known[stop_id] = known.get(stop_id) or Stop(id=stop_id, **position)
    return found


def _without_window(stop: Stop) -> Stop:
    return replace(stop, window_start=None, window_end=None, window_start_2=None, window_end_2=None)


def _arrivals(visits: pd.DataFrame, rows: list[np.ndarray]) -> pd.DataFrame:
    """A row for each visit of each route but its first, with the real start of service."""
    lengths = [len(each) - 1 for each in rows]
    visit = np.concatenate([each[1:] for each in rows])
    served = visits.iloc[visit].reset_index(drop=True)
    left = visits["departure"].iloc[np.repeat([each[0] for each in rows], lengths)]
    midnight = left.dt.normalize().reset_index(drop=True)
    return pd.DataFrame(
        {
            "route": np.repeat(np.arange(len(rows)), lengths),
            "position": np.concatenate([1 + np.arange(length) for length in lengths]),
            "visit": visit,
            "vehicle": served["vehicle"],
            "day": midnight.dt.date,
            "stop": served["label"],
            "real": (served["arrival"] - midnight) / _MINUTE + served["wait_min"],
        }
    )
