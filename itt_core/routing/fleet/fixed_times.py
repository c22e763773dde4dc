"""The cheapest plan on one matrix of travel times."""

from collections.abc import Callable, Sequence

from itt_core.routing.fleet.chain import Chain, Found, rounds
from itt_core.routing.fleet.day import Day, Trip, typical_leg_cost
from itt_core.routing.fleet.first_plan import first_trips
from itt_core.routing.fleet.kernels.state import Pricing
from itt_core.routing.fleet.run import Run
from itt_core.routing.fleet.table import NO_SCENARIOS
from itt_core.routing.limit import Limit

PYVRP_SHARE = 0.15
# How far the search has cooled when both chains go on from the best plan so far.
MEETINGS = (0.6, 0.8, 0.93)

Show = Callable[[Callable[[], Sequence[Trip]]], None]


def cheapest_trips(
    run: Run, day: Day, limit: Limit, show: Show, price: float | None = None
) -> Sequence[Trip]:
    """PyVRP's plan, improved under the full rules: breaks, soft windows and priorities.

    `price` is the cost of a minute late; by default, more than any saving is worth.
    """
    trips = first_trips(day, limit.share(PYVRP_SHARE), run.seed(0), show)
    if not run.compiled(limit):
        return trips
    return improve(run, day, trips, limit, show, price)


def improve(
    run: Run, day: Day, trips: Sequence[Trip], limit: Limit, show: Show, price: float | None = None
) -> Sequence[Trip]:
    leg_cost = typical_leg_cost(day)
    full = price or 1_000 * float(leg_cost + day.vans["fixed"].max())

    def rank(found: Found) -> tuple[tuple[int, ...], float]:
        return found.missing, found.money + full * found.penalty

    chains = [
        Chain(day, NO_SCENARIOS, Pricing(full, full), trips, run.seed(1, at)) for at in (0, 1)
    ]
    best, meetings = chains[0].current(), list(MEETINGS)
    for cooled, found in rounds(chains, limit):
        best = min(best, *found, key=rank)
        # One chain may be late cheaply at first, which lets it through to plans the other misses.
        lenient = (
            min(full, leg_cost * 0.3 * 1e3 ** (cooled / MEETINGS[0])) if cooled < 0.5 else full
        )
        chains[1].pricing = Pricing(lenient, lenient)
        if meetings and cooled >= meetings[0]:
            del meetings[0]
            for chain in chains:
                chain.restart(best.trips)
        show(lambda: best.trips)  # noqa: B023
    return best.trips
