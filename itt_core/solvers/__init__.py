"""Strategies behind one `solve`. Solvers and compiled code are imported when first needed."""

from itt_core.solvers.scenario import worst_scenario
from itt_core.solvers.solving import STRATEGIES, Strategy, measure_regret, solve, warm_up

__all__ = ["STRATEGIES", "Strategy", "measure_regret", "solve", "warm_up", "worst_scenario"]
