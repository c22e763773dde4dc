"""One step of a route: a vehicle's state before a visit, after it, and the rules that it broke.

Every rule of a route is here. A `stop` and a `vehicle` are records, as `records` makes them.
"""

from typing import Any, NamedTuple

from itt_core.model.arrays import Floats
from itt_core.schedule.arithmetic import NEVER, TOLERANCE, Minutes, larger
from itt_core.schedule.clock import BreakRule, Clock, Passage, Window, pass_time
from itt_core.schedule.records import BARRED, LACKS_SKILL, NO_RELOAD, Records

# The rows of a vehicle's load, which has a column per unit: the most that it has had on board on
# this trip, what it has picked up, and by how much the trip that just ended was overloaded.
PEAK, PICKED, EXCESS = range(3)


class State(NamedTuple):
    """A vehicle between two visits. Its load is kept beside it, in an array that steps change.

    Its working time counts from `began`. The goods of this trip were loaded at `loaded`. The
    driver puts a break off for `put_off` minutes, unless there is a wait that is long enough.
    """

    clock: Clock
    began: float
    loaded: Minutes
    orders: int
    put_off: float


class Visit(NamedTuple):
    """A call at a row of the stop list: an order, a reload, or the `last`, which ends the route.

    `goods_ready` is when a reload can begin, and long ago for any other visit.
    """

    row: int
    last: bool
    drive: Minutes
    stay: Minutes
    goods_ready: float


class Broken(NamedTuple):
    """By how much a visit breaks each rule. A rule holds where its amount is 0 or less.

    `capacity` adds up the overloads of all units, each in orders of average size.
    """

    capacity: float
    early_departure: float
    hard_window: Minutes
    depot_hours: Minutes
    goods_not_ready: Minutes
    shift_end: Minutes
    max_hours: Minutes
    max_stops: float
    skills: float
    vehicle_barred: float
    reload: float


def set_out(records: Records, kind: int, departure: float, put_off: float, load: Floats) -> State:
    """The state of a loaded vehicle of type number `kind` as it leaves its start."""
    vehicle = records.vehicles[kind]
    for unit in range(load.shape[1]):
        load[PEAK, unit] = load[PICKED, unit] = records.carrying[kind, unit]
    began = departure - vehicle["loading"]
    return State(Clock(departure, first_break(vehicle, began)), began, began, 0, put_off)


def first_break(vehicle: Any, began: float) -> float:
    """From when the first break may be taken. A day that begins after its time needs none."""
    if vehicle["break_after_hours"] < NEVER:
        return began
    return vehicle["break_from"] if began < vehicle["no_break_from"] else NEVER


def break_rule(vehicle: Any, put_off: float, last: bool) -> BreakRule:
    """Nobody stops for a break after the last stop, unless it would be too late after the route."""
    put_off = NEVER if last else put_off
    return BreakRule(vehicle["break_min"], put_off, vehicle["break_span"], vehicle["break_again"])


def window_at(stop: Any, goods_ready: float, last: bool) -> Window:
    """A reload waits for its goods as for a window, and the end of a route waits for nothing."""
    if last:
        return Window(-NEVER, NEVER, -NEVER)
    opens, reopens = larger(stop["opens"], goods_ready), larger(stop["reopens"], goods_ready)
    return Window(opens, stop["missed_after"], reopens)


def goods_ready(records: Records, rows: Any, first: int) -> float:
    """When the goods are ready for the trip that serves `rows` from place `first` on."""
    ready = -NEVER
    for at in range(first, len(rows)):
        stop = records.stops[rows[at]]
        if not stop["is_order"]:
            break
        ready = larger(ready, stop["ready"])
    return ready


def planned_stay(stop: Any, vehicle: Any, drives_on: bool, last: bool) -> float:
    """Orders at one place pay for parking once: it counts when the vehicle `drives_on`."""
    if last:
        return 0.0
    if stop["is_order"]:
        return stop["service_min"] + stop["parking_min"] * drives_on
    return vehicle["reload_min"] if vehicle["reload_min"] < NEVER else stop["service_min"]


def latest_return(vehicle: Any, end: Any, began: float) -> float:
    """When a route that `began` then must be over, by its shift, its hours and its depot's."""
    return min(vehicle["shift_end"], began + 60 * vehicle["max_hours"], end["deadline"])


def carry(records: Records, kind: int, row: int, unloads: bool, load: Floats) -> float:
    """Update the load for a visit. Where a trip ends, return its overload and start afresh.

    A delivery has been on board since the trip began, so it raises every earlier load.
    """
    overload = 0.0
    for unit in range(load.shape[1]):
        if unloads:
            excess = load[PEAK, unit] - records.capacity[kind, unit]
            load[EXCESS, unit] = excess if excess > TOLERANCE else 0.0
            overload += load[EXCESS, unit] * records.per_unit[unit]
            load[PEAK, unit] = load[PICKED, unit] = 0.0
        else:
            load[PICKED, unit] += records.pickup[row, unit]
            delivered = load[PEAK, unit] + records.demand[row, unit]
            load[PEAK, unit] = larger(delivered, load[PICKED, unit])
    return overload


def step(
    records: Records, kind: int, state: State, load: Floats, visit: Visit
) -> tuple[State, Passage, Broken]:
    """Take a vehicle through one visit. Return its new state, the times, and what it broke."""
    row, last = visit.row, visit.last
    stop, vehicle = records.stops[row], records.vehicles[kind]
    window = window_at(stop, visit.goods_ready, last)
    rule = break_rule(vehicle, state.put_off, last)
    clock, passage = pass_time(state.clock, window, rule, visit.drive, visit.stay)

    order = stop["is_order"] > 0
    overdue = passage.start - stop["deadline"]
    refusal = 0 if last else records.refusal[row, kind]
    broken = Broken(
        capacity=carry(records, kind, row, not order, load),
        early_departure=last * (vehicle["earliest"] - vehicle["loading"] - state.began),
        hard_window=overdue if order else 0.0,
        depot_hours=0.0 if order else overdue,
        goods_not_ready=stop["ready"] - state.loaded,
        shift_end=clock.now - vehicle["shift_end"] if last else 0.0,
        max_hours=clock.now - state.began - 60 * vehicle["max_hours"] if last else 0.0,
        max_stops=last * (state.orders - vehicle["max_stops"]),
        skills=1.0 * (refusal == LACKS_SKILL),
        vehicle_barred=1.0 * (refusal == BARRED),
        reload=1.0 * (refusal == NO_RELOAD),
    )
    loaded = state.loaded if order else passage.start
    return State(clock, state.began, loaded, state.orders + order, state.put_off), passage, broken
