"""The screen: a summary of each gap in a route, from which a stop's cost there follows at once.

It is a shortcut past the rules in `schedule`. It may let through a place that they forbid, since
every route is put to them before it is kept. It leaves out breaks and second windows.
"""

import numpy as np

from itt_core.compiling import inlined, inner
from itt_core.model.arrays import Floats
from itt_core.schedule.arithmetic import NEVER, TOLERANCE
from itt_core.schedule.costs import imbalance, money
from itt_core.schedule.step import window_at
from itt_core.schedule.timing import Driver, first_departure, visit_at
from itt_core.solvers.fleet.instance import Instance
from itt_core.solvers.fleet.kernels.state import BROKEN, STEPS, Solution, Workspace

# The screen reads its legs in single precision.
LEEWAY = 1e-3

# A part of a route: its least duration, the minutes by which it misses windows, and the earliest
# and latest start that achieve both (Vidal, Crainic, Gendreau and Prins 2013).
Segment = tuple[float, float, float, float]


@inlined
def join(first: Segment, drive: float, second: Segment) -> Segment:
    """One segment followed by another."""
    duration, missed, early, late = first
    lead = duration - missed + drive
    waiting, over = max(second[2] - lead - late, 0.0), max(early + lead - second[3], 0.0)
    return (
        duration + drive + waiting + second[0],
        missed + over + second[1],
        max(second[2] - lead, early) - waiting,
        min(second[3] - lead, late) + over,
    )


@inlined
def segment(saved: Floats) -> Segment:
    """A segment that was saved in a gap."""
    return saved[0], saved[1], saved[2], saved[3]


@inlined
def driver_of(instance: Instance, work: Workspace, vehicle: int) -> Driver:
    """A vehicle as `schedule.timing` wants it."""
    kind = instance.kinds[vehicle]
    roads = instance.types[kind]["roads"]
    times, km = instance.times[roads], instance.km[roads]
    return Driver(instance.records, kind, times, km, work.load, work.starts)


@inlined
def overload(instance: Instance, kind: int, unit: int, load: float) -> float:
    """How much of a load does not fit, in orders of average size."""
    excess = load - instance.records.capacity[kind, unit]
    return excess * instance.records.per_unit[unit] if excess > TOLERANCE else 0.0


@inlined
def _measure_loads(instance: Instance, kind: int, rows: np.ndarray, loads: Floats) -> float:
    """Note the most on board before and after each gap, and return the route's overload."""
    records, size, total = instance.records, len(rows), 0.0
    for unit in range(len(records.per_unit)):
        picked, to_deliver = records.carrying[kind, unit], 0.0
        if not instance.loads_vary:
            for at in range(size):
                to_deliver += records.demand[rows[at], unit]
            loads[0, unit, 0] = picked + to_deliver
            total += overload(instance, kind, unit, picked + to_deliver)
            continue
        for at in range(size, -1, -1):
            goes_on = at < size and records.stops[rows[at]]["is_order"]
            to_deliver = to_deliver + records.demand[rows[at], unit] if goes_on else 0.0
            loads[at, unit, 1] = to_deliver
        most = 0.0
        for at in range(size + 1):
            loads[at, unit, 1] += picked
            loads[at, unit, 0] = most = max(most, loads[at, unit, 1])
            if at < size and records.stops[rows[at]]["is_order"]:
                picked += records.pickup[rows[at], unit]
            else:
                total += overload(instance, kind, unit, most)
                picked = most = 0.0
        for at in range(size - 1, -1, -1):
            if records.stops[rows[at]]["is_order"]:
                loads[at, unit, 1] = max(loads[at, unit, 1], loads[at + 1, unit, 1])
    return total


@inner
def measure_gaps(
    instance: Instance, solution: Solution, work: Workspace, number: int, stretch: float
) -> float:
    """Describe a vehicle's gaps, and then its whole route as the head of one gap more.

    Returns the route's money if it keeps every window, or BROKEN if it surely breaks a rule.
    """
    driver, route, gaps = (
        driver_of(instance, work, number),
        solution.routes[number],
        work.gaps[number],
    )
    stops, vehicle, size = (
        instance.records.stops,
        instance.records.vehicles[driver.kind],
        route["size"],
    )
    rows, loading = solution.rows[number, :size], vehicle["loading"]
    leave, before = first_departure(driver, rows), vehicle["start_row"]
    head = (loading, 0.0, leave - loading, max(vehicle["latest"], leave) - loading)
    lead, load_by, busy, km, orders = loading, NEVER, loading, 0.0, 0
    for at in range(size + 1):
        gap, visit = gaps[at], visit_at(driver, rows, at)
        stop = stops[visit.row]
        opens = window_at(stop, visit.goods_ready, visit.last).opens
        due = min(stop["due"], vehicle["shift_end"]) if visit.last else stop["due"]
        gap["head"][0], gap["head"][1], gap["head"][2], gap["head"][3] = head
        gap["before"], gap["after"], gap["km"] = before, visit.row, driver.km[before, visit.row]
        gap["leave"], gap["lead"], gap["load_by"] = leave, lead, load_by
        gap["drive"], gap["stay"], gap["opens"], gap["due"] = visit.drive, visit.stay, opens, due
        head = join(head, stretch * visit.drive, (visit.stay, 0.0, opens, due))
        leave, before = max(leave + visit.drive, opens) + visit.stay, visit.row
        busy, km = busy + stretch * visit.drive + visit.stay, km + gap["km"]
        if stop["is_order"]:
            load_by = min(load_by, stop["deadline"] - lead - visit.drive)
            lead, orders = lead + visit.drive + visit.stay, orders + 1
        else:
            lead, load_by = visit.stay, stop["deadline"]
    whole = gaps[size + 1]["head"]
    whole[0], whole[1], whole[2], whole[3] = head

    tail, reach = (0.0, 0.0, -NEVER, NEVER), vehicle["shift_end"] + LEEWAY
    onward, lawful = 0.0, True
    for at in range(size, -1, -1):
        gap = gaps[at]
        tail = join((gap["stay"], 0.0, gap["opens"], gap["due"]), stretch * onward, tail)
        reach = min(reach - onward - gap["stay"], stops[gap["after"]]["deadline"] + LEEWAY)
        gap["tail"][0], gap["tail"][1], gap["tail"][2], gap["tail"][3] = tail
        gap["reach"], onward = reach, gap["drive"]
        lawful &= gap["leave"] + onward <= reach

    work.counts[STEPS] += 2 * size + 6
    route["orders"], route["idle"] = orders, head[0] - busy
    route["overload"] = _measure_loads(instance, driver.kind, rows, work.gap_loads[number])
    if not size:
        route["overload"] = 0.0
        return 0.0
    return money(vehicle, km, head[0]) + imbalance(vehicle, head[0]) if lawful else BROKEN
