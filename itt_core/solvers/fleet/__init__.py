"""Plans for several vehicles, on fixed times or to an on-time target."""

from itt_core.solvers.fleet.chain import load_search
from itt_core.solvers.fleet.planning import solve_fleet
from itt_core.solvers.fleet.regret import fleet_regret

__all__ = ["fleet_regret", "load_search", "solve_fleet"]
