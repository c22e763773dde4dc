"""Which rules keep an order off the routes of a plan."""

import numpy as np

from itt_core.compiling import inlined, kernel
from itt_core.compiling.reference import by_reference
from itt_core.schedule.timing import best_timing
from itt_core.solvers.fleet.kernels.gaps import driver_of
from itt_core.solvers.fleet.kernels.quotes import Search
from itt_core.solvers.fleet.kernels.recreate import with_stop
from itt_core.solvers.fleet.kernels.state import PLAIN, RELOAD_BEFORE


@inlined
def _count_bits(bits: int) -> int:
    """How many bits are set."""
    count = 0
    while bits:
        count, bits = count + 1, bits & (bits - 1)
    return count


@kernel
def obstacles(given: Search, row: int, vehicles: np.ndarray, found: np.ndarray) -> None:
    """For each of the vehicles, find the fewest rules that adding the order to its route breaks.

    They go in `found` as in `Timed.rules`, so 0 means that the vehicle could serve it.
    """
    search = by_reference(given)
    instance, routes = search.instance, search.solution.routes
    for slot, vehicle in enumerate(vehicles):
        size, fewest = routes[vehicle]["size"], 64
        reloads = instance.reload_at[row, instance.kinds[vehicle]] >= 0
        for at in range(size + 1 + reloads):
            way = PLAIN if at <= size else RELOAD_BEFORE
            trial = search.work.trial[: with_stop(search, vehicle, row, min(at, size), way)]
            rules = best_timing(driver_of(instance, search.work, vehicle), trial, 1.0).rules
            # Where a second trip would do as well, a full vehicle is not the obstacle.
            if _count_bits(rules) < fewest + (at > size > 0):
                found[slot], fewest = rules, _count_bits(rules)
