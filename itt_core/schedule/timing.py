"""A route on one matrix of travel times: what it costs, and when it had best leave and rest.

The fleet search runs these functions compiled. `rows` never lists the start or the end.
"""

import math
from typing import Any, NamedTuple

from itt_core.model.arrays import Floats
from itt_core.schedule.arithmetic import NEVER, TOLERANCE
from itt_core.schedule.costs import imbalance, money
from itt_core.schedule.records import Records
from itt_core.schedule.step import Visit, goods_ready, planned_stay, set_out, step

# A route's departure is put off at most so many times.
MOST_DELAYS = 4


class Driver(NamedTuple):
    """A vehicle type with the `times` and `km` of its roads.

    Following a route keeps its load in `load`, and leaves each start of service in `starts`.
    """

    records: Records
    kind: int
    times: Floats
    km: Floats
    load: Floats
    starts: Floats


class Timed(NamedTuple):
    """A route followed from one `departure`, with its break put off for `put_off` minutes.

    `cost` is its money and its imbalance, and `lateness` is in minutes, weighted by the stops'
    factors. `broken` is the largest amount by which it breaks a rule other than capacity, and
    `rules` has a bit for each field of `Broken`, set if that rule is broken.
    It waits for `waiting` minutes, and can leave `slack` minutes later without being later than
    it is. `earlier_break` is the put-off that would take its break one stop sooner, if any.
    """

    departure: float
    put_off: float
    cost: float
    lateness: float
    overload: float
    broken: float
    rules: int
    waiting: float
    slack: float
    earlier_break: float


def visit_at(driver: Driver, rows: Any, at: int) -> Visit:
    """The visit at a place of the route, on the driver's times. One past the last is the end."""
    records, vehicle = driver.records, driver.records.vehicles[driver.kind]
    last = at == len(rows)
    origin = rows[at - 1] if at else vehicle["start_row"]
    row = vehicle["end_row"] if last else rows[at]
    stop = records.stops[row]
    drives_on = True
    if stop["parking_min"]:
        drives_on = at + 1 >= len(rows) or driver.times[row, rows[at + 1]] > 0
    stay = planned_stay(stop, vehicle, drives_on, last)
    ready = -NEVER if stop["is_order"] else goods_ready(records, rows, at + 1)
    return Visit(row, last, driver.times[origin, row] * vehicle["pace"], stay, ready)


def follow(driver: Driver, rows: Any, departure: float, put_off: float) -> Timed:
    """Step through a route and add up what it costs and breaks."""
    records, kind = driver.records, driver.kind
    vehicle = records.vehicles[kind]
    state = set_out(records, kind, departure, put_off, driver.load)
    origin, slack, earlier_break = vehicle["start_row"], vehicle["latest"] - departure, -1.0
    km = lateness = overload = most_broken = waiting = 0.0
    rules = 0
    for at in range(len(rows) + 1):
        visit, before = visit_at(driver, rows, at), state.clock
        state, passage, broken = step(records, kind, state, driver.load, visit)
        stop = records.stops[visit.row]
        km, origin = km + driver.km[origin, visit.row], visit.row
        overload += broken.capacity
        driver.starts[at] = passage.start
        if max(broken[:]) > TOLERANCE:
            most_broken = max(most_broken, max(broken[1:]))
            for bit, amount in enumerate(broken):
                rules |= (amount > TOLERANCE) << bit
        if passage.start > stop["due"] + TOLERANCE:
            lateness += stop["lateness_factor"] * (passage.start - stop["due"])
        waiting += max(
            passage.start - before.now - visit.drive - passage.rests * vehicle["break_min"], 0.0
        )
        closes = stop["due"] if passage.start > stop["missed_after"] else stop["missed_after"]
        slack = min(slack, waiting + max(closes - passage.start, 0.0))
        if not passage.rests and before.now >= before.break_from:
            earlier_break = before.now - before.break_from
    minutes = state.clock.now - state.began
    cost = money(vehicle, km, minutes) + imbalance(vehicle, minutes)
    most_broken = most_broken if most_broken > TOLERANCE else 0.0
    return Timed(
        departure,
        put_off,
        cost,
        lateness,
        overload,
        most_broken,
        rules,
        waiting,
        slack,
        earlier_break,
    )


def first_departure(driver: Driver, rows: Any) -> float:
    """The earliest that the route can leave, with the goods of its first trip loaded."""
    vehicle = driver.records.vehicles[driver.kind]
    loaded = goods_ready(driver.records, rows, 0) + vehicle["loading"]
    return max(vehicle["earliest"], loaded)


def is_better(timed: Timed, other: Timed, price: float) -> bool:
    """Whether a timing breaks less than another, or costs less at `price` for a minute late."""
    if timed.broken != other.broken:
        return timed.broken < other.broken
    return timed.cost + price * timed.lateness < other.cost + price * other.lateness - TOLERANCE


def next_departure(driver: Driver, timed: Timed) -> float:
    """The next whole minute at which leaving may pay, or else the present departure."""
    vehicle, now = driver.records.vehicles[driver.kind], timed.departure
    # Rounding up ends the last wait, where there is slack.
    delay = min(timed.waiting + 1 - 2 * TOLERANCE, timed.slack)
    if now + delay + TOLERANCE < math.floor(now) + 1 or not timed.waiting:
        # Leaving later than that pays only by a stop's second window.
        delay = timed.waiting * driver.records.has_second_windows
    return max(float(math.floor(min(now + delay, vehicle["latest"]) + TOLERANCE)), now)


def best_departure(driver: Driver, rows: Any, put_off: float, price: float) -> Timed:
    """The route leaving as many whole minutes later as saves waiting without making it late."""
    best = timed = follow(driver, rows, first_departure(driver, rows), put_off)
    # Leaving later can move a break or a stop's window, and so bring a new wait.
    shifts = driver.records.has_second_windows or driver.records.vehicles[driver.kind]["break_min"]
    for _ in range(MOST_DELAYS if shifts else 1):
        departure = next_departure(driver, timed)
        if departure == timed.departure:
            break
        timed = follow(driver, rows, departure, put_off)
        if not is_better(best, timed, price):
            best = timed
    return best


def best_timing(driver: Driver, rows: Any, price: float) -> Timed:
    """The route at its best departure, with its break at the best of the places its span allows."""
    vehicle = driver.records.vehicles[driver.kind]
    best = latest = best_departure(driver, rows, vehicle["break_put_off"], price)
    for _ in range(len(rows) if vehicle["break_min"] and vehicle["break_until"] < NEVER else 0):
        if latest.earlier_break < 0 or not (best.broken or best.lateness or best.waiting):
            break
        put_off = min(math.floor(latest.earlier_break), latest.put_off - 1)
        latest = best_departure(driver, rows, max(put_off, 0.0), price)
        if is_better(latest, best, price):
            best = latest
    return best
