"""Telling what a vehicle stood still for: to serve a stop, to halt, to take a break, or to park."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from itt_core.gps.brief_visits import is_brief, is_driven_to
from itt_core.model.arrays import Bools, Floats
from itt_core.model.stops import Stops

SERVICE, HALT, PARKED = "service", "halt", "parked"

# A vehicle that stands this long has ended its shift.
NIGHT_MIN = 4 * 60
# Standing this much longer than a place needs ends a driven route, unless it is the usual break.
PARKED_MIN = 60.0
# A break lasts this long, and begins this many minutes into a shift.
_BREAK_MIN, _BREAK_AFTER_MIN = (20.0, 120.0), (120.0, 480.0)
# Breaks are a habit if this share of full shifts have one. Otherwise they count as halts.
_HABIT_SHARE, _FULL_SHIFT_MIN = 0.6, 5 * 60
# Visits to unknown places are halts only while they are few. Many are one-off customers.
_MOST_HALTS = 0.2
# A window held in the past if no more than this share of visits had ended before it opened.
_MOST_BEFORE_OPENING = 0.1
_MINUTE = pd.Timedelta(minutes=1)


def respected_openings(visits: pd.DataFrame, stops: Stops) -> dict[str, float]:
    """When each window opens, for the stops at which the log shows vehicles waiting for it."""
    opening = {stop.id: stop.opens for stop in stops.customers if stop.window_start is not None}
    opens = visits["label"].map(opening).astype(float)
    came = _clock(visits["arrival"])
    early, gone = came < opens, came + visits["stay_min"] < opens
    shares = pd.DataFrame({"early": early, "gone": gone}).groupby(visits["label"]).mean()
    kept = (shares["gone"] <= _MOST_BEFORE_OPENING) & (shares["early"] > 2 * shares["gone"])
    return {stop_id: opening[stop_id] for stop_id in shares.index[kept]}


def with_activities(visits: pd.DataFrame, openings: Mapping[str, float]) -> pd.DataFrame:
    """The table of `visits_in_order`, with what each visit was for.

    `activity` is SERVICE, HALT or PARKED, and `shift` numbers the vehicles' working days. A stay
    is split into `wait_min` for a window, `break_min` for the drivers' habitual break, `halt_min`
    that nobody planned, and `service_min`. An `errand` is a short call far off the way, like a tip.
    """
    wait = (visits["label"].map(openings).astype(float) - _clock(visits["arrival"])).to_numpy()
    wait = np.where((wait > 0) & (wait < visits["stay_min"]), wait, 0)
    stay = visits["stay_min"].to_numpy() - wait
    night = stay >= NIGHT_MIN
    shift = _shifts(visits, night)

    place = visits["place"].to_numpy()
    usual, spread = _usual_stays(np.where(night, np.nan, stay), place)
    # A scan shows no stay, and yet is a delivery wherever it was made.
    scanned = visits["scanned"].to_numpy()
    brief = is_brief(usual) & ~scanned
    errand = is_driven_to(visits, place, brief)
    halt = _halts(visits, brief & ~errand, night) & ~scanned
    needed = np.where(halt, 0, usual)
    unusual = (stay - needed >= _BREAK_MIN[0]) & (stay > needed * np.maximum(np.exp(3 * spread), 2))
    extra = np.where(halt | unusual, stay - needed, 0)

    rested = _breaks(visits, shift, np.where(night, 0, extra))
    parked = night | ((extra > PARKED_MIN) & ~rested)
    return visits.assign(
        activity=np.select([parked, halt], [PARKED, HALT], SERVICE),
        shift=shift,
        errand=errand,
        wait_min=wait,
        break_min=extra * rested,
        halt_min=np.where(halt & ~rested & ~parked, extra, 0),
        service_min=np.where(halt | parked, np.nan, np.where(rested, needed, stay)),
    )


def _clock(times: pd.Series) -> pd.Series:
    return (times - times.dt.normalize()) / _MINUTE


def _shifts(visits: pd.DataFrame, night: Bools) -> np.ndarray:
    """A new shift begins with each vehicle, each night's stay and each long gap in the log."""
    unseen = (visits["arrival"] - visits["departure"].shift()) / _MINUTE >= NIGHT_MIN
    return (night | unseen | (visits["vehicle"] != visits["vehicle"].shift())).to_numpy().cumsum()


def _usual_stays(stay: Floats, place: np.ndarray) -> tuple[Floats, Floats]:
    """For each visit, its place's median stay and robust spread of log stays.

    Places with few visits take those of the whole log.
    """
    log_stay = pd.Series(np.log(np.maximum(stay, 0.1)))
    regular = (place >= 0) & (log_stay.groupby(place).transform("count") >= 3)
    usual = log_stay.groupby(place).transform("median").where(regular, log_stay.dropna().median())
    miss = 1.4826 * (log_stay - usual).abs()
    common = miss.groupby(regular).transform("median")
    spread = np.fmax(miss.groupby(place).transform("median").where(regular), common)
    return np.exp(usual.to_numpy()), spread.to_numpy()


def _halts(visits: pd.DataFrame, in_passing: Bools, night: Bools) -> Bools:
    """Visits to places that are no stop: rare ones, and regular ones that are made `in_passing`."""
    unnamed = (visits["label"] == "").to_numpy() & ~night & visits["stay_min"].notna().to_numpy()
    rare = unnamed & (visits["place"] < 0).to_numpy()
    if rare.sum() > _MOST_HALTS * len(visits):
        return np.zeros(len(visits), dtype=bool)
    return rare | (unnamed & in_passing)


def _breaks(visits: pd.DataFrame, shift: np.ndarray, extra: Floats) -> Bools:
    """Each shift's longest pause near its middle, if most full shifts have one."""
    began = visits["departure"].groupby(shift).transform("min")
    into_shift = (visits["arrival"] - began) / _MINUTE
    fits = into_shift.between(*_BREAK_AFTER_MIN) & pd.Series(extra).between(*_BREAK_MIN)
    longest = pd.Series(extra)[fits].groupby(shift[fits]).idxmax()
    full_shifts = (into_shift.groupby(shift).max() >= _FULL_SHIFT_MIN).sum()
    rested = np.zeros(len(visits), dtype=bool)
    rested[longest.to_numpy(int)] = len(longest) >= max(_HABIT_SHARE * full_shifts, 3)
    return rested
