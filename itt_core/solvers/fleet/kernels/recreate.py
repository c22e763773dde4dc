"""Putting stops back, each where it adds least: screened in constant time, then costed in full."""

from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.solvers.fleet.day import Day
from itt_core.solvers.fleet.kernels import inner
from itt_core.solvers.fleet.kernels.chance import below, uniform
from itt_core.solvers.fleet.kernels.cost import BROKEN
from itt_core.solvers.fleet.kernels.state import SHORTLIST, Bench, Draft, Pricing
from itt_core.solvers.fleet.kernels.tours import (
    accept,
    alone,
    excess,
    join,
    measure_gaps,
    quote,
    sides,
)
from itt_core.solvers.fleet.table import Table

# Overlooking a good place now and then keeps the rebuilding from always ending alike.
BLINK = 0.02
# In a large fleet a stop is first tried only in this many vans, those of its nearest neighbours.
NEARBY_VANS = 10


@inner
def _mark_nearby(day: Day, draft: Draft, bench: Bench, row: int, most: int) -> None:
    """Mark the vans to try a stop in: idle ones, those just changed, and `most` of the nearest."""
    everywhere = most >= len(day.vans)
    for van in range(len(day.vans)):
        bench.nearby[van] = everywhere or bench.touched[van] or not draft.tours[van]["size"]
    for neighbour in day.near[row, : 0 if everywhere else 4 * most]:
        van = bench.van_of[neighbour]
        if most and van >= 0 and not bench.nearby[van]:
            bench.nearby[van] = True
            most -= 1
    bench.counters[1] += len(day.vans) // 4


@inner
def _surcharge(day: Day, pricing: Pricing, draft: Draft, van: int, row: int) -> float:
    """What a stop adds to the price of a van's overload. A stop too heavy for it is ruled out."""
    load, demand = draft.tours[van]["load"], day.stops[row]["demand"]
    if excess(day, van, demand):
        return BROKEN
    return pricing.overload * (excess(day, van, load + demand) - excess(day, van, load))


@inner
def _shortlist(day: Day, pricing: Pricing, draft: Draft, bench: Bench, row: int) -> int:
    """Fill `bench.places` with the most promising gaps for a stop, best first; their number."""
    stop, places, found, idle_kind = day.stops[row], bench.places, 0, -1
    worst = BROKEN
    for van in range(len(day.vans)):
        if not bench.nearby[van]:
            continue
        rules, tour, route, gaps = day.vans[van], draft.tours[van], draft.rows[van], bench.gaps[van]
        size, surcharge = tour["size"], _surcharge(day, pricing, draft, van, row)
        if surcharge >= worst:
            continue
        if not size:
            if rules["kind"] == idle_kind:
                continue
            idle_kind = rules["kind"]
        whole, after = gaps[size + 1]["head"], 0
        base = rules["per_min"] * whole[0] + pricing.screen_price * whole[1]
        base -= surcharge + (0.0 if size else rules["fixed"])
        bench.counters[1] += 2 + size // 4
        for at in range(size + 1):
            gap, before, after = gaps[at], after, route[at] if at < size else 0
            # Most gaps are at the wrong time of day, which shows without looking up any leg.
            late = max(gap["leave"] - stop["due"], stop["opens"] - gap["tail"][3])
            if pricing.screen_price * late > worst or gap["leave"] > stop["deadline"] + TOLERANCE:
                continue
            if stop["opens"] > gap["reach"]:
                continue
            bench.counters[1] += 1
            there, onward = day.times[before, row], day.times[row, after]
            arrival = gap["leave"] + there
            if arrival > stop["deadline"] + TOLERANCE:
                continue
            if max(arrival, stop["opens"]) + stop["service"] + onward > gap["reach"]:
                continue
            head, tail = sides(gap)
            head = join(head, pricing.stretch * there, alone(stop))
            duration, missed, leaving, _ = join(head, pricing.stretch * onward, tail)
            detour = day.km[before, row] + day.km[row, after] - day.km[before, after]
            extra = rules["per_min"] * duration + pricing.screen_price * missed
            extra += rules["per_km"] * detour - base
            if extra >= worst or uniform(bench.counters) < BLINK:
                continue
            found = min(found + 1, SHORTLIST)
            slot = found - 1
            while slot and places[slot - 1]["extra"] > extra:
                places[slot] = places[slot - 1]
                slot -= 1
            place = places[slot]
            place["van"], place["at"], place["extra"] = van, at, extra
            place["departure"] = leaving + tour["offset"]
            if found == SHORTLIST:
                worst = places[found - 1]["extra"]
    return found


@inner
def _insert(day: Day, table: Table, pricing: Pricing, draft: Draft, bench: Bench, row: int) -> None:
    """Put a stop in the cheapest shortlisted place that breaks no hard rule, if there is one."""
    least, chosen, best = BROKEN / 2, -1, (0.0, 0.0, 0.0, 0.0, 0.0)
    found = 0
    for most in (NEARBY_VANS, len(day.vans)):
        if not found:
            _mark_nearby(day, draft, bench, row, most)
            found = _shortlist(day, pricing, draft, bench, row)
    for slot in range(found):
        place = bench.places[slot]
        if place["extra"] >= least:
            break
        van, at = place["van"], place["at"]
        trial = bench.trial[: draft.tours[van]["size"] + 1]
        for position in range(len(trial) - 1):
            trial[position + (position >= at)] = draft.rows[van, position]
        trial[at] = row
        quoted = quote(day, table, pricing, bench, van, trial, place["departure"])
        extra = quoted[0] - draft.tours[van]["cost"] + _surcharge(day, pricing, draft, van, row)
        if quoted[0] < BROKEN and extra < least:
            least, chosen, best = extra, slot, quoted
    if chosen < 0:
        return
    van, at = bench.places[chosen]["van"], bench.places[chosen]["at"]
    tour, route = draft.tours[van], draft.rows[van]
    for position in range(tour["size"], at, -1):
        route[position] = route[position - 1]
    route[at], bench.van_of[row], bench.touched[van] = row, van, True
    tour["size"] += 1
    tour["load"] += day.stops[row]["demand"]
    accept(tour, best)
    measure_gaps(day, van, route[: tour["size"]], bench.gaps[van], pricing.stretch)
    bench.counters[1] += 2 * tour["size"] + 6


@inner
def _line_up(day: Day, bench: Bench, count: int, by_priority: bool) -> None:
    """Sort the waiting stops by a rule picked at random, after their priority if asked."""
    rule, waiting, keys = below(bench.counters, 10), bench.waiting, bench.keys
    for at in range(count):
        row = waiting[at]
        stop, luck = day.stops[row], uniform(bench.counters)
        if rule < 4:
            key = luck
        elif rule < 6:
            key = luck * 1e-3 - stop["demand"] * (-1 if by_priority and rule == 5 else 1)
        elif rule < 8:
            key = -day.times[0, row]
        elif rule < 9:
            key = luck + stop["due"]
        else:
            key = luck + stop["due"] - stop["opens"]
        key += 1e9 * stop["rank"] * by_priority
        slot = at
        while slot and keys[slot - 1] > key:
            keys[slot], waiting[slot] = keys[slot - 1], waiting[slot - 1]
            slot -= 1
        keys[slot], waiting[slot] = key, row


@inner
def recreate(
    day: Day, table: Table, pricing: Pricing, draft: Draft, bench: Bench, count: int, short: bool
) -> None:
    """Insert the first `count` waiting stops; `short` says that room may run out."""
    _line_up(day, bench, count, short)
    for row in bench.waiting[:count]:
        _insert(day, table, pricing, draft, bench, row)
