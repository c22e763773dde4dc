"""What a route costs and when it should leave: the rules of `model.schedule`, compiled."""

import math

import numpy as np

from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.solvers.fleet.day import NEVER, Day
from itt_core.solvers.fleet.kernels import inner, vectorised
from itt_core.solvers.fleet.kernels.state import Pricing
from itt_core.solvers.fleet.table import KNOT_MIN, Table

# The cost of a route that breaks a hard rule.
BROKEN = 1e15
# Lateness fades in over this many minutes around a window's end, so that a few scenarios give a
# smooth estimate of its chance.
FADE_MIN = 5.0
# So many minutes late weigh as much as being late at all, so that a miss is a near miss.
GRACE_MIN = 45.0
# A very fast day takes this share of the planning times.
FAST_DAY = 0.6


@inner
def follow(
    day: Day, van: int, route: np.ndarray, departure: float
) -> tuple[float, float, int, float, float]:
    """Drive a route on planning times.

    Returns its money; its weighted minutes late; the first position that breaks a hard rule, or
    -1; how much later it could leave to save waiting; and the same without moving the break.
    """
    rules = day.vans[van]
    clock, rest, origin = departure, rules["break_min"], 0
    km = lateness = waited = 0.0
    slack, before_break = rules["last_start"] - departure, NEVER
    for at in range(len(route) + 1):
        row = route[at] if at < len(route) else 0
        stop = day.stops[row]
        clock += day.times[origin, row]
        km += day.km[origin, row]
        if clock > (stop["deadline"] if row else rules["end"]) + TOLERANCE:
            return BROKEN, 0.0, min(at, len(route) - 1), 0.0, 0.0
        if clock > stop["due"] + TOLERANCE:
            lateness += stop["factor"] * (clock - stop["due"])
        slack = min(slack, waited + max(stop["due"] - clock, 0.0))
        if row:
            waited += max(stop["opens"] - clock, 0.0)
            clock = max(clock, stop["opens"]) + stop["service"]
            if clock >= rules["break_from"]:
                clock, rest = clock + rest, 0.0
            elif rest:
                before_break = waited + rules["break_from"] - clock - 2 * TOLERANCE
        origin = row
    money = rules["fixed"] + rules["per_km"] * km + rules["per_min"] * (clock - departure)
    delay = min(waited, slack)
    return money, lateness, -1, delay, min(delay, before_break)


@inner
def on_fixed_times(
    day: Day, van: int, route: np.ndarray, price: float
) -> tuple[float, float, float, float]:
    """Cost, money, minutes overdue and the earliest whole minute to leave at that cost."""
    start = departure = day.vans[van]["start"]
    money, overdue, _, delay, delay_keeping_break = follow(day, van, route, start)
    cost, tried = money + price * overdue, start
    for later in (delay_keeping_break, delay):
        leaving = float(math.floor(start + later + TOLERANCE))
        if leaving > tried:
            tried = leaving
            paid, lateness, _, _, _ = follow(day, van, route, leaving)
            if paid + price * lateness <= cost + TOLERANCE:
                cost, money, overdue, departure = paid + price * lateness, paid, lateness, leaving
    return cost, money, overdue, departure


@inner
def last_departure(day: Day, van: int, route: np.ndarray) -> float:
    """The minute from which leaving later saves no waiting, even on a very fast day."""
    rules, origin, lead = day.vans[van], 0, 0.0
    latest = rules["start"]
    for row in route:
        lead += FAST_DAY * day.times[origin, row]
        latest = max(latest, np.floor(day.stops[row]["opens"] - lead))
        origin, lead = row, lead + day.stops[row]["service"]
    return min(latest, rules["last_start"])


@inner
def _pace(table: Table, leg: int, clock: float) -> float:
    """How much slower than its tabulated days a leg is at that time of day."""
    last = table.pace.shape[1] - 1
    position = min(max((clock - table.first_knot) / KNOT_MIN, 0.0), last)
    knot = min(int(position), last - 1)
    before, after = table.pace[leg, knot], table.pace[leg, knot + 1]
    return before + (after - before) * (position - knot)


@vectorised
def _serve(
    clock: np.ndarray, drive: np.ndarray, scale: float, opens: float, due: float, service: float
) -> tuple[float, float, float, float]:
    """Advance every scenario past one stop.

    Returns the means of being late, of minutes late, of arrival less `due`, and of the clock.
    """
    real = np.float32
    zero = late = minutes = balance = total = real(0)
    for day in range(len(clock)):
        arrival = clock[day] + real(scale) * drive[day]
        over = arrival - real(due)
        late += min(max(over * real(1 / FADE_MIN) + real(0.5), zero), real(1))
        minutes += max(over, zero)
        balance += over
        clock[day] = leaving = max(arrival, real(opens)) + real(service)
        total += leaving
    each = 1 / len(clock)
    return float(late) * each, float(minutes) * each, float(balance) * each, float(total) * each


@vectorised
def _rest(clock: np.ndarray, owed: np.ndarray, break_from: float) -> float:
    """Take the break in the scenarios where it falls due; the mean minutes rested."""
    total = np.float32(0)
    for day in range(len(clock)):
        taken = owed[day] if clock[day] >= np.float32(break_from) else np.float32(0)
        clock[day] += taken
        owed[day] -= taken
        total += taken
    return float(total) / len(clock)


@inner
def over_scenarios(
    day: Day,
    table: Table,
    lanes: np.ndarray,
    van: int,
    route: np.ndarray,
    departure: float,
    pricing: Pricing,
) -> tuple[float, float, float, float]:
    """Mean cost, money, late stops and minutes overdue. Hard rules hold on planning times."""
    rules = day.vans[van]
    if follow(day, van, route, departure)[2] >= 0:
        return BROKEN, BROKEN, 0.0, 0.0
    # Times run from the departure, which keeps single precision accurate.
    clock, owed, rest = lanes[0], lanes[1], rules["break_min"]
    for lane in range(len(clock)):
        clock[lane], owed[lane] = 0, rest
    now = km = late = risk = overdue = 0.0
    origin, planned, planned_rest = 0, departure, rest
    for at in range(len(route) + 1):
        row = route[at] if at < len(route) else 0
        stop, leg = day.stops[row], table.legs[origin, row]
        scale = table.scale[origin, row] * _pace(table, leg, departure + now)
        opens = stop["opens"] - departure if row else 0.0
        planned = max(planned + day.times[origin, row], stop["opens"])
        due = min(stop["due"], planned + day.margin if row else rules["end"]) - departure
        drive, service = table.days[leg], stop["service"]
        chance, minutes, over, now = _serve(clock, drive, scale, opens, due, service)
        risk += stop["factor"] * minutes / GRACE_MIN
        if row:
            late += chance
            risk += stop["factor"] * chance
            if stop["due"] < NEVER:
                overdue += stop["factor"] * max(over, 0.0)
            if rest:
                now += _rest(clock, owed, rules["break_from"] - departure)
        planned += service
        if planned >= rules["break_from"]:
            planned, planned_rest = planned + planned_rest, 0.0
        km += day.km[origin, row]
        origin = row
    money = rules["fixed"] + rules["per_km"] * km + rules["per_min"] * now
    return money + pricing.price * risk + pricing.overdue * overdue, money, late, overdue
