"""Plans for several vehicles, on fixed times or to an on-time target."""

from itt_core.routing.fleet.chain import warm_up
from itt_core.routing.fleet.regret import fleet_regret
from itt_core.routing.fleet.strategies import solve_fleet

__all__ = ["fleet_regret", "solve_fleet", "warm_up"]
