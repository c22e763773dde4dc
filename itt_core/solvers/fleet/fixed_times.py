"""The cheapest plan on one matrix of travel times."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from itt_core.solvers.fleet.chain import Chain, Found, rounds
from itt_core.solvers.fleet.day import Day, Trip, typical_leg_cost
from itt_core.solvers.fleet.first_plan import first_trips
from itt_core.solvers.fleet.kernels.state import Pricing
from itt_core.solvers.fleet.rules import refill
from itt_core.solvers.fleet.run import Run
from itt_core.solvers.fleet.table import NO_SCENARIOS
from itt_core.solvers.limit import Limit

PYVRP_SHARE = 0.08
# How far the search has cooled when both chains go on from the best plan so far.
MEETINGS = (0.6, 0.8, 0.93)

Show = Callable[[Callable[[], Sequence[Trip]]], None]


def cheapest_trips(run: Run, day: Day, limit: Limit, show: Show) -> Sequence[Trip]:
    """PyVRP's plan, improved under the full rules: breaks, soft windows and priorities."""
    if not run.compiled:
        return refill(day, first_trips(day, limit.share(0.7), run.seed(0), show), limit)
    trips = first_trips(day, limit.share(PYVRP_SHARE), run.seed(0), show)
    return improve(run, day, trips, limit, show)


def improve(
    run: Run, day: Day, trips: Sequence[Trip], limit: Limit, show: Show, price: float | None = None
) -> Sequence[Trip]:
    """`price` is the cost of a minute late; by default, more than any saving is worth."""
    leg_cost = typical_leg_cost(day)
    full = price or 1_000 * float(leg_cost + day.vans["fixed"].max())

    def rank(found: Found) -> tuple[tuple[int, ...], float]:
        return found.missing, found.money + full * found.overdue

    chains = [
        Chain(day, NO_SCENARIOS, Pricing(full, full), trips, run.seed(1, at)) for at in (0, 1)
    ]
    best, meetings = chains[0].current(), list(MEETINGS)
    for cooled, found in rounds(chains, limit):
        best = min(best, *found, key=rank)
        # One chain may be late cheaply at first, which lets it through to plans the other misses.
        lenient = min(full, _lenient_price(cooled) * leg_cost)
        chains[1].pricing = Pricing(lenient, lenient)
        if meetings and cooled >= meetings[0]:
            del meetings[0]
            for chain in chains:
                chain.restart(best.trips)
        show(partial(tuple, best.trips))
    return best.trips


def _lenient_price(cooled: float) -> float:
    """Typical leg costs per minute late: from 0.3 up to 100 half way, and then no limit."""
    return 0.3 * 1e5**cooled if cooled < 0.5 else math.inf
