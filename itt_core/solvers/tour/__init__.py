"""The paper's single tour: one vehicle, no fleet."""

from itt_core.solvers.tour.loaders import LOADERS
from itt_core.solvers.tour.planning import solve_tour, tour_regret
from itt_core.solvers.tour.strategies import TOUR_STRATEGIES

__all__ = ["LOADERS", "TOUR_STRATEGIES", "solve_tour", "tour_regret"]
