"""A stop list and a fleet fitted to each other and to the day on which they are planned."""

import math
from dataclasses import replace
from itertools import combinations

from itt_core.model.clock import DAY, format_clock, shift_end_after
from itt_core.model.errors import InputError
from itt_core.model.fleet import ANYWHERE, Fleet, VehicleType
from itt_core.model.geo import distance_m, position_in
from itt_core.model.loads import conversion
from itt_core.model.stops import Stop, Stops

# A vehicle whose start is a position this near a depot starts at that depot.
_AT_THE_DEPOT_M = 100.0
# With no shift end, goods that are ready within this time of the start are not the last night's.
_USUAL_SHIFT_MIN = 8 * 60


def with_vehicles_places(stops: Stops, fleet: Fleet | None) -> Stops:
    """The list with a row for each start or end that the fleet gives as a position."""
    rows: dict[str, Stop] = {}
    for kind in fleet.types if fleet else ():
        for role, place in (("Start", kind.start), ("End", kind.end)):
            if place and _listed_id(place, stops) not in stops.ids and (at := position_in(place)):
                name = f"{role} of {kind.name}"
                rows.setdefault(place, Stop(id=place, name=name, lat=at[0], lon=at[1]))
    return Stops((*stops, *rows.values()), (*stops.terminals, *rows)) if rows else stops


def fit_to_day(
    stops: Stops, fleet: Fleet | None, start: float
) -> tuple[Stops, Fleet | None, tuple[str, ...]]:
    """Put times after midnight on the next day, and mark the vehicles' starts and ends.

    Returns the stops, the fleet, and notes on what was assumed. Doing it twice changes nothing.
    """
    first, last, terminals = start, 0.0, stops.terminals
    if fleet:
        types = (_overnight(_with_listed_ids(kind, stops), start) for kind in fleet.types)
        fleet = replace(fleet, types=tuple(types))
        first = min(_shift_start(kind, start) for kind in fleet.types)
        last = max(kind.shift_end or 0.0 for kind in fleet.types)
        terminals = fleet.terminals
        _check_places(stops, fleet)
    items = tuple(_on_the_next_day(stop, first, last) for stop in stops)
    moved = sum(new is not old for new, old in zip(items, stops, strict=True))
    if moved or terminals != stops.terminals:
        stops = Stops(items, terminals)
    notes = [
        f"The day starts at {format_clock(first)}, so the earlier times of {moved} of the stops "
        "were taken to be on the next day."
    ] * bool(moved)
    return (
        stops,
        fleet,
        (*notes, *(_fleet_notes(stops, fleet, start) if fleet else _tour_notes(stops))),
    )


def _with_listed_ids(kind: VehicleType, stops: Stops) -> VehicleType:
    """The vehicle type with its places spelled as on the stop list."""
    start, end, *depots = (
        each and _listed_id(each, stops) for each in (kind.start, kind.end, *kind.reload_at)
    )
    return replace(kind, start=start, end=end, reload_at=tuple(filter(None, depots)))


def _listed_id(place: str, stops: Stops) -> str:
    """The id of the row that a place means, or of the depot at its position; else the place."""
    if (found := stops.find(place)) or not (at := position_in(place)):
        return found or place
    placed = (depot for depot in stops.depots if depot.lat is not None and depot.lon is not None)
    metres = {each.id: float(distance_m(each.lat or 0, each.lon or 0, *at)) for each in placed}
    near = (depot for depot in metres if metres[depot] <= _AT_THE_DEPOT_M)
    return min(near, key=metres.__getitem__, default=place)


def _shift_start(kind: VehicleType, start: float) -> float:
    return start if kind.shift_start is None else kind.shift_start


def is_tomorrow(time: float, first: float, last: float = 0.0) -> bool:
    """Whether a time before the day's `first` is nearer on the next day, or inside its shifts."""
    return time < first and (first - time > DAY / 2 or time + DAY <= last)


def _overnight(kind: VehicleType, start: float) -> VehicleType:
    begins = _shift_start(kind, start)
    end = None if kind.shift_end is None else shift_end_after(begins, kind.shift_end)
    until = None if kind.break_until is None else shift_end_after(kind.break_from, kind.break_until)
    later = DAY * is_tomorrow(until or kind.break_from, begins, end or 0.0)
    until = None if until is None else until + later
    return replace(kind, shift_end=end, break_from=kind.break_from + later, break_until=until)


def _on_the_next_day(stop: Stop, first: float, last: float) -> Stop:
    later = [DAY * is_tomorrow(closes, first, last) for _, closes in stop.windows]
    closes = max(window[1] + by for window, by in zip(stop.windows, later, strict=True))
    until = min(last or first + _USUAL_SHIFT_MIN, closes)
    ready_later = stop.ready is not None and 0 < stop.ready < min(first, until - DAY)
    if not any(later) and not ready_later:
        return stop
    windows = sorted((a + by, b + by) for (a, b), by in zip(stop.windows, later, strict=True))
    if len(windows) > 1 and windows[1][0] < windows[0][1]:
        return stop
    names = ("window_start", "window_end", "window_start_2", "window_end_2")
    times = [time if math.isfinite(time) else None for window in windows for time in window]
    ready = None if stop.ready is None else stop.ready + DAY * ready_later
    return replace(stop, ready=ready, **dict(zip(names, times, strict=False)))  # type: ignore[arg-type]


def _check_places(stops: Stops, fleet: Fleet) -> None:
    depots = {stop.id for stop in stops.depots}
    for stop_id in fleet.terminals:
        if stop_id not in stops.ids:
            raise InputError(
                f"A vehicle starts or ends at {stop_id}, which is not on the stop list. "
                "Add it as a row, or correct the fleet."
            )
    for kind in fleet.types:
        if kind.start == ANYWHERE:
            raise InputError(f"{kind.name} may end anywhere, but needs a start. Give a stop's id.")
        if unknown := sorted(set(kind.reload_at) - depots):
            raise InputError(
                f"{kind.name} reloads at {unknown[0]}, which is not a depot. "
                "Mark its row as a depot, or correct the fleet."
            )


def _fleet_notes(stops: Stops, fleet: Fleet, start: float) -> list[str]:
    notes = _load_notes(stops, fleet) + _unknown_types(stops, fleet)
    for kind in fleet.types:
        at_a_time = kind.break_min and kind.break_after_hours is None
        if at_a_time and (kind.break_until or kind.break_from) <= _shift_start(kind, start):
            notes.append(
                f"{kind.name} starts after its break's time, {format_clock(kind.break_from)}, "
                "so no break is planned."
            )
    for stop in (stops[stop_id] for stop_id in fleet.terminals):
        if stop not in stops.depots and (stop.delivered or stop.collected):
            notes.append(f"{stop.label} is a vehicle's start or end, so its load is not planned.")
    return notes


def setup_notes(stops: Stops, fleet: Fleet) -> list[str]:
    """What the planner may not expect of the vehicles as they are set up."""
    notes = [note for kind in fleet.types for note in _idle_settings(kind)]
    away = [k.name for k in fleet.types if k.start and stops[k.start] not in stops.depots]
    if away and any(amount for stop in stops.customers for amount in stop.delivered.values()):
        notes.append(
            f"{', '.join(away)} start{'s' * (len(away) == 1)} away from any depot, so the first "
            "load is taken to be on board already."
        )
    return notes


def _idle_settings(kind: VehicleType) -> list[str]:
    """What a vehicle type says that has no effect, or not the one that is likely meant."""
    span = math.inf if kind.break_until is None else kind.break_until - kind.break_from
    has_break_time = kind.break_until is not None or kind.break_after_hours is not None
    found = {
        "has a time for a break but no minutes of it, so none is planned": has_break_time
        and not kind.break_min,
        "has a break that is longer than its span, so the break ends after it": kind.break_min
        > span,
        "has a time or a place to reload but may not reload, so it makes one trip": not kind.reload
        and (kind.reload_min or kind.reload_at),
    }
    return [f"{kind.name} {said}." for said, holds in found.items() if holds]


def _load_notes(stops: Stops, fleet: Fleet) -> list[str]:
    """Loads that no capacity limits, and capacities that limit nothing."""
    limited, units = [kind for kind in fleet.types if kind.limits], stops.units
    amounts = (
        x for stop in stops.customers for x in (*stop.delivered.values(), *stop.collected.values())
    )
    if limited and not any(amounts):
        return ["The vehicles have a capacity, but no order has a load, so it limits nothing."]
    notes = []
    if len(units) > 1 and "" not in units and any(set(kind.limits) == {""} for kind in limited):
        notes.append(f"A capacity with no unit was taken to limit the loads in {units[0]}.")
    notes += [
        f"Loads in {one} and in {other} are not added up: each may fill a vehicle. Use one unit."
        for one, other in combinations(units, 2)
        if conversion(one, other)
    ]
    for unit in units:
        if free := [kind.name for kind in limited if unit not in kind.limits_for(units)]:
            load = f"loads in {unit}" if unit else "loads without a unit"
            where = "any vehicle" if len(free) == len(fleet.types) else ", ".join(free)
            notes.append(f"No capacity is given for {load}, so any amount fits on {where}.")
    return notes


def _unknown_types(stops: Stops, fleet: Fleet) -> list[str]:
    named = dict.fromkeys(name for stop in stops for name in (*stop.vehicles, *stop.barred))
    unknown = [name for name in named if not any(k.is_among([name]) for k in fleet.types)]
    note = f"Stops allow or bar vehicles that are not in the fleet: {', '.join(unknown[:10])}."
    return [note] * bool(unknown)


def _tour_notes(stops: Stops) -> list[str]:
    if any(stop.needs or stop.vehicles or stop.barred for stop in stops):
        return ["A single tour has no vehicle type, so skills and allowed vehicles were ignored."]
    return []
