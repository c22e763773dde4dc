"""What a route costs over the tabulated scenarios, all of which pass time side by side."""

import numpy as np

from itt_core.compiling import inlined, inner, vectorised
from itt_core.schedule.arithmetic import NEVER
from itt_core.schedule.clock import BreakRule, Clock, Window, pass_time
from itt_core.schedule.costs import imbalance, money
from itt_core.schedule.step import break_rule, first_break, latest_return, window_at
from itt_core.schedule.timing import Driver, Timed, visit_at
from itt_core.solvers.fleet.scenario_table import KNOT_MIN, ScenarioTable

# Lateness fades in over this many minutes around a window's end, so that a few scenarios give a
# smooth estimate of its chance.
FADE_MIN = 5.0
# So many minutes late weigh as much as being late at all, so that a miss is a near miss.
GRACE_MIN = 45.0


@inlined
def _pace(table: ScenarioTable, leg: int, clock: float) -> float:
    """How much slower than its tabulated days a leg is at that time of day."""
    last = table.pace.shape[1] - 1
    position = min(max((clock - table.first_knot) / KNOT_MIN, 0.0), last)
    knot = min(int(position), last - 1)
    before, after = table.pace[leg, knot], table.pace[leg, knot + 1]
    return before + (after - before) * (position - knot)


@vectorised
def _visit_in_every_lane(
    lanes: np.ndarray,
    drives: np.ndarray,
    stays: np.ndarray,
    planned: tuple[float, float, float],
    window: Window,
    rule: BreakRule,
) -> tuple[float, float, float, float]:
    """Take every scenario through one visit, whose drive, stay and due time are `planned`.

    Returns the means of being late, of minutes late, of the start less the due time, and of the
    clock afterwards. Single precision lets the processor take twice as many scenarios at once.
    """
    real = np.float32
    drive, stay, due = real(planned[0]), real(planned[1]), real(planned[2])
    opening = Window(real(window.opens), real(window.missed_after), real(window.reopens))
    resting = BreakRule(real(rule.minutes), real(rule.put_off), real(rule.span), real(rule.again))
    now, break_from = lanes[0], lanes[1]
    zero = late = minutes = balance = total = real(0)
    for lane in range(len(now)):
        clock = Clock(now[lane], break_from[lane])
        clock, passage = pass_time(
            clock, opening, resting, drive * drives[lane], stay * stays[lane]
        )
        now[lane], break_from[lane] = clock
        over = passage.start - due
        late += min(max(over * real(1 / FADE_MIN) + real(0.5), zero), real(1))
        minutes += max(over, zero)
        balance += over
        total += clock.now
    each = 1 / len(now)
    return float(late) * each, float(minutes) * each, float(balance) * each, float(total) * each


@inner
def over_scenarios(
    driver: Driver,
    table: ScenarioTable,
    lanes: np.ndarray,
    rows: np.ndarray,
    timed: Timed,
    margin: float,
) -> tuple[float, float, float, float]:
    """A route's mean money, late stops, risk and minutes overdue, after `follow` has timed it.

    The risk weighs late stops by their factors, and adds their minutes late and the overtime.
    """
    stops, vehicle = driver.records.stops, driver.records.vehicles[driver.kind]
    now, began = timed.departure, timed.departure - vehicle["loading"]
    for lane in range(lanes.shape[1]):
        lanes[0, lane], lanes[1, lane] = now, first_break(vehicle, began)
    origin, km, late, risk, overdue = vehicle["start_row"], 0.0, 0.0, 0.0, 0.0
    for at in range(len(rows) + 1):
        visit = visit_at(driver, rows, at)
        stop, leg = stops[visit.row], table.legs[origin, visit.row]
        due = min(stop["due"], driver.starts[at] + margin) if stop["is_order"] else stop["due"]
        due = latest_return(vehicle, stop, began) if visit.last else due
        chance, minutes, over, now = _visit_in_every_lane(
            lanes,
            table.drives[leg],
            table.stays[visit.row],
            (visit.drive * _pace(table, leg, now), visit.stay, due),
            window_at(stop, visit.goods_ready, visit.last),
            break_rule(vehicle, timed.put_off, visit.last),
        )
        risk += stop["lateness_factor"] * minutes / GRACE_MIN
        if stop["is_order"]:
            late += chance
            risk += stop["lateness_factor"] * chance
            if stop["due"] < NEVER:
                overdue += stop["lateness_factor"] * max(over, 0.0)
        km, origin = km + driver.km[origin, visit.row], visit.row
    return money(vehicle, km, now - began) + imbalance(vehicle, now - began), late, risk, overdue
