"""Delivery routes that stay good when traffic varies.

The names here are the public API. The packages below are ours to rearrange.
"""

from importlib import import_module
from typing import Any

# Each name is imported when first used, which keeps `import itt_core` quick.
_HOMES = {
    "readers": ("ReadOptions", "read_fleet", "read_intervals", "read_stops"),
    "gps": ("VisitRules",),
    "project.read_legs": ("read_legs",),
    "intervals": ("assume", "fit", "from_table", "make_problem"),
    "solvers": ("measure_regret", "solve", "warm_up"),
    "evaluation.promises": ("promise",),
    "evaluation.simulation": ("simulate",),
    "model.errors": ("AmbiguousInputError", "InputError"),
    "model.fleet": ("Fleet", "VehicleType"),
    "model.intervals": ("Intervals", "Quantiles"),
    "model.options": ("SolveOptions",),
    "model.plan": ("Plan", "Route"),
    "model.stops": ("Stop", "Stops"),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'itt_core' has no attribute '{name}'")
    return getattr(import_module(f"itt_core.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
