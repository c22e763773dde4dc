"""The cheapest plan on one matrix of travel times."""

import math
from collections.abc import Callable, Sequence

from itt_core.schedule.objective import Score
from itt_core.solvers.fleet.annealing import Annealing
from itt_core.solvers.fleet.chain import Candidate
from itt_core.solvers.fleet.instance import Instance, Itinerary, typical_leg_cost
from itt_core.solvers.fleet.kernels.state import Prices
from itt_core.solvers.fleet.scenario_table import NO_SCENARIOS
from itt_core.solvers.limit import Limit

# How far the search has cooled when both chains go on from the best plan so far.
MEETINGS = (0.85, 0.95)


def cheapest_plan(
    instance: Instance,
    start: Sequence[Itinerary],
    limit: Limit,
    seed: int,
    show: Callable[[Candidate], None],
    late_minute: float | None = None,
) -> Candidate:
    """Anneal from `start`, which need not be whole or lawful. `show` gets the best plan so far.

    `late_minute` is the cost of a minute late; by default, more than any saving is worth.
    """
    leg_cost = typical_leg_cost(instance)
    full = late_minute or 1_000 * float(
        leg_cost + instance.records.vehicles["cost_per_vehicle"].max()
    )

    def score(candidate: Candidate) -> Score:
        return candidate.score(0.0, candidate.money + full * candidate.overdue)

    annealing = Annealing(instance, NO_SCENARIOS, Prices(full, full), start, seed)
    best, meetings = annealing.first, list(MEETINGS)
    show(best)
    for cooled, found in annealing.rounds(limit):
        best = min(best, *found, key=score)
        if not annealing.split:
            # One chain may be late cheaply at first, which leads to plans that the other misses.
            lenient = min(full, _lenient_price(cooled) * leg_cost)
            annealing.chains[1].prices = Prices(lenient, lenient)
        if meetings and cooled >= meetings[0]:
            del meetings[0]
            annealing.restart(best.itineraries)
        show(best)
    annealing.chains[0].prices = Prices(full, full)
    return annealing.chains[0].complete(best.itineraries)


def _lenient_price(cooled: float) -> float:
    """Typical leg costs per minute late: from 0.3 up to 100 half way, and then no limit."""
    return 0.3 * 1e5**cooled if cooled < 0.5 else math.inf
