"""A lower bound on all tours, from a linear program that gains legs and cuts as it needs them.

This is the subtour relaxation of Dantzig, Fulkerson and Johnson (1954).
"""

from dataclasses import dataclass

import numpy as np

from itt_core.model.arrays import Bools, Floats
from itt_core.solvers.limit import Limit
from itt_core.solvers.tour.proof.linear_program import Cut, LinearProgram, LpSolution
from itt_core.solvers.tour.proof.min_cut import find_subtours
from itt_core.solvers.tour.search.local_search import nearest_stops
from itt_core.solvers.tour.tour_run import Solution, Tour, TourRun

_FIRST_NEIGHBOURS = 6


class Objective:
    """What the program minimises, and the best tour so far. Here it is the time on `times`."""

    def __init__(self, run: TourRun, times: Floats, best: Solution) -> None:
        self.run, self.times, self.best = run, times, best
        self.undirected = np.array_equal(times, times.T)

    @property
    def upper_bound(self) -> float:
        return self.best.cost

    @property
    def gap_closed(self) -> bool:
        return self.best.proven

    def raise_bound(self, bound: float) -> None:
        self.best = self.best.with_bound(bound)

    def first_cuts(self) -> list[Cut]:
        return []

    def violated_cuts(self, flow: Floats, rival_cost: float, limit: Limit) -> list[Cut]:
        """Cuts that a fractional tour breaks."""
        size = len(flow)
        limit.spend(3e-5 + size**2 * 2e-8 + size**3 * 1e-10)
        subtours = find_subtours(flow + flow.T)
        return [_subtour_cut(each if 2 * each.sum() <= size else ~each) for each in subtours]

    def accept(self, tour: Tour, rival_cost: float, limit: Limit) -> list[Cut]:
        """Keep a whole tour if it is the best. If the program undervalued it, return cuts."""
        self.best = self.best.merge(Solution(tour, self.run.cost(tour, self.times)))
        return []

    def branching_weights(self, program: LinearProgram, solution: LpSolution) -> Floats:
        """How much it matters to decide each leg of the program."""
        return self.times[program.legs] ** 2


@dataclass(frozen=True, eq=False)
class Relaxation:
    """No tour gets under `bound`, nor under that plus the reduced cost of any leg that it drives.

    `benders_mix` has the Benders cuts with their duals, which add up to 1.
    """

    program: LinearProgram
    bound: float
    reduced_costs: Floats
    benders_mix: list[tuple[float, Cut]]

    def usable_under(self, cost: float) -> Bools:
        """The legs that a tour cheaper than `cost` might drive."""
        return self.bound + self.reduced_costs < cost


def relax(objective: Objective, limit: Limit) -> Relaxation | None:
    """The best bound that the limit allows, which is also passed on to the objective."""
    times, tour, best = objective.times, objective.best.tour, None
    likely = np.zeros(times.shape, dtype=bool)
    np.put_along_axis(likely, nearest_stops(times, _FIRST_NEIGHBOURS), True, axis=1)
    likely[tour[:-1], tour[1:]] = True
    program = LinearProgram(times, likely, objective.undirected, objective.first_cuts())
    while solution := program.solve(limit):
        objective.run.tick()
        cuts = objective.violated_cuts(program.flow(solution), solution.rival_cost, limit)
        time_to_price = not cuts or program.has_many_idle_cuts or limit.reached()
        priced = _price_all_legs(program, solution, limit) if time_to_price else None
        for cut in cuts:
            program.add(cut)
        if priced:
            best = priced if best is None or priced.bound > best.bound else best
            objective.raise_bound(min(best.bound, objective.upper_bound))
            new_legs = _legs_to_add(priced)
            unfinished = cuts or new_legs.any()
            if not (unfinished and (larger := program.rebuilt(program.usable | new_legs, limit))):
                break
            program = larger
    return best


def _subtour_cut(inside: Bools) -> Cut:
    return Cut(lambda origin, to: inside[origin] & inside[to], float(inside.sum() - 1))


def _price_all_legs(program: LinearProgram, solution: LpSolution, limit: Limit) -> Relaxation:
    """Work the bound out from the duals, so that it holds for legs outside the program too."""
    duals = [
        (solution.cut_duals[at], program.cuts[at]) for at in np.flatnonzero(solution.cut_duals)
    ]
    # The rival's cost drops out of the bound only if the Benders cuts' duals add up to exactly 1.
    whole = sum(dual for dual, cut in duals if cut.benders)
    duals = [(dual / whole if cut.benders else dual * program.unit, cut) for dual, cut in duals]
    stops = np.arange(program.size)
    reduced = program.times - solution.stop_duals[0, :, None] - solution.stop_duals[1]
    for dual, cut in duals:
        reduced += dual * cut.weight(stops[:, None], stops)
    np.fill_diagonal(reduced, np.inf)
    limit.spend(len(duals) * (2e-5 + reduced.size * 4e-9))
    savings = np.minimum(reduced, 0).sum() / (2 if program.undirected else 1)
    bound = solution.stop_duals.sum() - sum(dual * cut.most for dual, cut in duals) + savings
    return Relaxation(program, float(bound), reduced, [each for each in duals if each[1].benders])


def _legs_to_add(relaxation: Relaxation) -> Bools:
    """From each stop, up to three missing legs: those with the most negative reduced costs."""
    program = relaxation.program
    present = program.usable | (program.undirected & program.usable.T)
    reduced = np.where(present, np.inf, relaxation.reduced_costs)
    return (reduced < -1e-7 * program.unit) & (reduced <= np.sort(reduced, axis=1)[:, 2:3])
