"""Plans for several vehicles, on fixed times or to an on-time target."""

from itt_core.solvers.fleet.solving import fleet_regret, solve_fleet, warm_up

__all__ = ["fleet_regret", "solve_fleet", "warm_up"]
