"""Keeping a van's cost, departure and gaps in step with its stops."""

import numpy as np

from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.solvers.fleet.day import NEVER, Day
from itt_core.solvers.fleet.kernels import inner
from itt_core.solvers.fleet.kernels.cost import (
    BROKEN,
    last_departure,
    on_fixed_times,
    over_scenarios,
)
from itt_core.solvers.fleet.kernels.state import Bench, Draft, Pricing
from itt_core.solvers.fleet.table import Table

# A stretch of route: its least duration, the minutes by which it misses windows, and the earliest
# and latest start that achieve both (Vidal, Crainic, Gendreau and Prins 2013).
Stretch = tuple[float, float, float, float]
# What a route costs, its money, its late stops and minutes overdue, and its departure.
Quote = tuple[float, float, float, float, float]


@inner
def join(first: Stretch, drive: float, second: Stretch) -> Stretch:
    """One stretch followed by another."""
    duration, missed, early, late = first
    lead = duration - missed + drive
    waiting, over = max(second[2] - lead - late, 0.0), max(early + lead - second[3], 0.0)
    return (
        duration + drive + waiting + second[0],
        missed + over + second[1],
        max(second[2] - lead, early) - waiting,
        min(second[3] - lead, late) + over,
    )


@inner
def alone(stop: np.void) -> Stretch:
    """The stretch of a single stop."""
    return stop["service"], 0.0, stop["opens"], stop["due"]


@inner
def sides(gap: np.void) -> tuple[Stretch, Stretch]:
    """The stretches before and after a gap."""
    head, tail = gap["head"], gap["tail"]
    return (head[0], head[1], head[2], head[3]), (tail[0], tail[1], tail[2], tail[3])


@inner
def measure_gaps(day: Day, van: int, route: np.ndarray, gaps: np.ndarray, stretch: float) -> None:
    """Describe every gap of a route, and then the whole route as the head of one gap more."""
    rules, size = day.vans[van], len(route)
    home = (0.0, 0.0, -NEVER, min(rules["end"], day.stops[0]["due"]))
    head, leave, origin = (0.0, 0.0, rules["start"], rules["last_start"]), rules["start"], 0
    for at in range(size + 2):
        gap = gaps[at]
        gap["head"][0], gap["head"][1], gap["head"][2], gap["head"][3] = head
        gap["leave"] = leave
        row = route[at] if at < size else 0
        stop, drive = day.stops[row], day.times[origin, row]
        head = join(head, stretch * drive, alone(stop) if row else home)
        leave, origin = max(leave + drive, stop["opens"]) + stop["service"], row
    tail, reach, following = home, rules["end"] + TOLERANCE, 0
    for at in range(size, -1, -1):
        gap = gaps[at]
        gap["tail"][0], gap["tail"][1], gap["tail"][2], gap["tail"][3] = tail
        gap["reach"] = reach
        row = route[at - 1] if at else 0
        stop, drive = day.stops[row], day.times[row, following]
        tail = join(alone(stop), stretch * drive, tail)
        reach, following = min(reach - drive - stop["service"], stop["deadline"] + TOLERANCE), row


@inner
def quote(
    day: Day,
    table: Table,
    pricing: Pricing,
    bench: Bench,
    van: int,
    route: np.ndarray,
    leaving: float,
) -> Quote:
    """Cost a route. Over scenarios it departs near `leaving` if the hard rules allow."""
    if not len(route):
        return 0.0, 0.0, 0.0, 0.0, 0.0
    rules, scenarios = day.vans[van], bench.lanes.shape[1]
    bench.counters[1] += (len(route) + 3) * (1 + scenarios // 32)
    if not scenarios:
        cost, money, overdue, departure = on_fixed_times(day, van, route, pricing.price)
        return cost, money, 0.0, overdue, departure
    departure = min(max(np.rint(leaving), rules["start"]), last_departure(day, van, route))
    means = over_scenarios(day, table, bench.lanes, van, route, departure, pricing)
    if means[0] >= BROKEN:
        departure = on_fixed_times(day, van, route, 1.0)[3]
        means = over_scenarios(day, table, bench.lanes, van, route, departure, pricing)
    cost, money, late, overdue = means
    return cost, money, late, overdue, departure


@inner
def excess(day: Day, van: int, load: float) -> float:
    """How much of a load the van cannot carry."""
    over = load - day.vans[van]["capacity"]
    return over if over > TOLERANCE else 0.0


@inner
def accept(tour: np.void, quoted: Quote) -> None:
    """Write a quote into a van's record."""
    tour["cost"], tour["money"], tour["late"], tour["overdue"], tour["departure"] = quoted


@inner
def recost(day: Day, table: Table, pricing: Pricing, draft: Draft, bench: Bench, van: int) -> None:
    """Bring a van's record and gaps up to date after its stops changed."""
    tour = draft.tours[van]
    route = draft.rows[van, : tour["size"]]
    measure_gaps(day, van, route, bench.gaps[van], pricing.stretch)
    leaving = bench.gaps[van, len(route) + 1]["head"][2] + tour["offset"]
    accept(tour, quote(day, table, pricing, bench, van, route, leaving))
    tour["load"] = 0.0
    for row in route:
        tour["load"] += day.stops[row]["demand"]
        bench.van_of[row] = van


@inner
def retime(day: Day, table: Table, pricing: Pricing, draft: Draft, bench: Bench, van: int) -> None:
    """Move a route's departure downhill over the scenarios, in steps that grow and shrink."""
    tour = draft.tours[van]
    route = draft.rows[van, : tour["size"]]
    if not len(route) or not bench.lanes.shape[1] or tour["cost"] >= BROKEN:
        return
    step, failures = 1.0, 0
    while failures < 2:
        quoted = quote(day, table, pricing, bench, van, route, tour["departure"] + step)
        if quoted[0] < tour["cost"] - TOLERANCE:
            accept(tour, quoted)
            step, failures = 2 * step, 0
        elif abs(step) > 1:
            step = np.sign(step)
        else:
            step, failures = -step, failures + 1
    tour["offset"] = tour["departure"] - bench.gaps[van, len(route) + 1]["head"][2]


@inner
def prepare(day: Day, table: Table, pricing: Pricing, draft: Draft, bench: Bench) -> None:
    """Cost a whole draft at its best departures. A route that breaks a hard rule is emptied."""
    for row in range(len(day.stops)):
        bench.van_of[row] = -1
    for van in range(len(day.vans)):
        tour = draft.tours[van]
        route = draft.rows[van, : tour["size"]]
        measure_gaps(day, van, route, bench.gaps[van], pricing.stretch)
        suggested = bench.gaps[van, len(route) + 1]["head"][2]
        tour["offset"] = tour["departure"] - suggested if len(route) else 0.0
        recost(day, table, pricing, draft, bench, van)
        if tour["cost"] + pricing.overload * excess(day, van, tour["load"]) >= BROKEN:
            for row in route:
                bench.van_of[row] = -1
            tour["size"] = 0
            recost(day, table, pricing, draft, bench, van)
        retime(day, table, pricing, draft, bench, van)
