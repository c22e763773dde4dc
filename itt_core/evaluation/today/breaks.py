"""The break that a driver on the road still owes, as far as the pings tell."""

from dataclasses import dataclass, replace

from itt_core.evaluation.today.progress import RealVisit, RouteProgress
from itt_core.model.fleet import VehicleType
from itt_core.model.stops import Stops

# Standing for this share of a break's length, beyond any service, counts as the break.
_BREAK_SHARE = 0.8
# A break may begin this early, and one that is overdue by this long will not be taken.
_EARLY_MIN, _OVERDUE_MIN = 15.0, 90.0
# A driver whose break is due has begun it once the vehicle has stood this much too long.
_BEGUN_MIN = 4.0
_MOMENT = 0.01


@dataclass(frozen=True)
class BreakOwed:
    """A break that may begin from `soonest` on, and must by `latest` if there is such a time."""

    soonest: float
    latest: float | None
    has_begun: bool = False


def break_owed(
    stops: Stops, kind: VehicleType, progress: RouteProgress, began: float, now: float
) -> BreakOwed | None:
    """The next break of a driver who `began` work then; None if there is none left to take."""
    if not kind.break_min:
        return None
    hours = kind.break_after_hours
    since = began if hours else kind.break_from - _EARLY_MIN

    def spare(visit: RealVisit) -> float:
        service = sum(stops.items[row].service_min or 0.0 for row in visit.rows)
        return visit.departure - max(visit.arrival, since, began) - service

    over = [each for each in progress.visits if each is not progress.current]
    rests = [each.departure for each in over if spare(each) >= _BREAK_SHARE * kind.break_min]
    if hours:
        resumed = max([began, *rests])
        owed, is_due = BreakOwed(resumed, resumed + 60 * hours), now >= resumed + 30 * hours
    else:
        last = kind.break_until or kind.break_from
        if rests or began >= last or now > last + _OVERDUE_MIN:
            return None
        latest = None if kind.break_until is None else kind.break_until - kind.break_min
        owed, is_due = BreakOwed(kind.break_from, latest), now >= kind.break_from
    if is_due and (current := progress.current):
        opens = max((stops.items[row].opens for row in current.rows), default=current.arrival)
        working = replace(current, arrival=max(current.arrival, opens))
        if spare(working) >= _BEGUN_MIN:
            return replace(owed, has_begun=True)
        if spare(replace(current, departure=max(opens, now))) >= _BREAK_SHARE * kind.break_min:
            return BreakOwed(now, now + 60 * hours) if hours else None
    return owed


def with_break(kind: VehicleType, owed: BreakOwed | None, now: float) -> VehicleType:
    """The type with that break, for a route that begins now. One that has begun is not in it."""
    if owed is None or owed.has_begun:
        return kind if kind.break_after_hours else replace(kind, break_min=0.0)
    # A route that begins after its break's time would be given none.
    soonest = max(owed.soonest, now + _MOMENT)
    until = None if owed.latest is None else max(owed.latest, soonest) + kind.break_min
    return replace(kind, break_from=soonest, break_until=until, break_after_hours=None)
