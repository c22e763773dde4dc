"""The linear program in which a tour may drive a fraction of a leg, solved by OR-Tools' GLOP."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.solvers.limit import Limit

_SETTINGS = "use_dual_simplex:true use_preprocessing:false use_scaling:false"
# A cut whose dual has been 0 for this many solves is dropped when the program is next rebuilt.
_IDLE_SOLVES = 20
# The work of handing the solver one coefficient.
_WORK_PER_ENTRY = 2.5e-6


@dataclass(frozen=True, eq=False)
class Cut:
    """An inequality: the legs driven, each times its `weight`, add up to `most` or less.

    A Benders cut has the rival's cost as one more term of that sum.
    """

    weight: Callable[[Ints, Ints], Floats | Bools]
    most: float
    benders: bool = False


@dataclass(frozen=True, eq=False)
class LpSolution:
    """An optimum. `driven` and `reduced_costs` have an entry for each leg of the program.

    `stop_duals` has a row for leaving each stop and a row for reaching it.
    """

    cost: float
    rival_cost: float
    driven: Floats
    reduced_costs: Floats
    cut_duals: Floats
    stop_duals: Floats


class LinearProgram:
    """Minimises the time of the legs driven less the rival's cost, which is 0 with no Benders cut.

    Only `usable` legs are variables. An undirected program has one for each pair of stops.
    """

    def __init__(self, times: Floats, usable: Bools, undirected: bool, cuts: Iterable[Cut]) -> None:
        self.times, self.undirected, self.size = times, undirected, len(times)
        self.usable = np.triu(usable | usable.T) if undirected else usable.copy()
        np.fill_diagonal(self.usable, False)
        self.legs = np.nonzero(self.usable)
        # Times near 1 suit the solver's tolerances.
        self.unit = float(np.median(times[self.legs])) or 1.0
        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.solver.SetSolverSpecificParametersAsString(_SETTINGS)
        self.rival_cost = self.solver.NumVar(0, 0, "")
        self.columns = [self.solver.NumVar(0, 1, "") for _ in self.legs[0]]
        self.bounds = np.tile([[False], [True]], len(self.columns))
        self._add_costs_and_visits()
        self.cuts: list[Cut] = []
        self.benders_weights: dict[int, Floats] = {}
        self.idle = np.zeros(0, dtype=int)
        self.entries = self.uncharged = 3 * len(self.columns)
        for cut in cuts:
            self.add(cut)

    @property
    def has_many_idle_cuts(self) -> bool:
        return int((self.idle >= _IDLE_SOLVES).sum()) > 20 + len(self.cuts) / 3

    def rebuilt(self, usable: Bools, limit: Limit) -> "LinearProgram | None":
        """A copy on the given legs without idle cuts, which GLOP cannot delete, if affordable."""
        growth = (usable | usable.T).sum() / (self.usable | self.usable.T).sum()
        if not limit.affords(float(self.entries * growth * _WORK_PER_ENTRY)):
            return None
        active = [self.cuts[at] for at in np.flatnonzero(self.idle < _IDLE_SOLVES)]
        return LinearProgram(self.times, usable, self.undirected, active)

    def add(self, cut: Cut) -> None:
        scale = self.unit if cut.benders else 1.0
        row = self.solver.Constraint(-np.inf, cut.most / scale)
        weights = cut.weight(*self.legs) / scale
        if cut.benders:
            self.benders_weights[len(self.cuts)] = weights
            self.rival_cost.SetBounds(-np.inf, np.inf)
            row.SetCoefficient(self.rival_cost, 1)
        used = np.flatnonzero(weights)
        for at, weight in zip(used.tolist(), weights[used].tolist(), strict=True):
            row.SetCoefficient(self.columns[at], weight)
        self.cuts.append(cut)
        self.idle = np.append(self.idle, 0)
        self.entries += len(used)
        self.uncharged += 20 + len(used)

    def restrict(self, bounds: Bools) -> None:
        """Set each leg's lower bound from the first row, and its upper bound from the second."""
        for at in np.flatnonzero((bounds != self.bounds).any(axis=0)).tolist():
            self.columns[at].SetBounds(int(bounds[0, at]), int(bounds[1, at]))
        self.bounds = bounds

    def solve(self, limit: Limit) -> LpSolution | None:
        """The optimum, or None if the limit is reached. An infeasible program costs infinity."""
        if limit.reached():
            return None
        self.solver.SetTimeLimit(1 + int(limit.seconds_left * 1000))
        status = self.solver.Solve()
        pivots = self.solver.iterations() * (self.entries + 20 * self.size) * 3e-9
        limit.spend(8e-4 + self.entries * 1.3e-7 + self.uncharged * _WORK_PER_ENTRY + pivots)
        self.uncharged = 0
        if status == pywraplp.Solver.INFEASIBLE:
            return LpSolution(np.inf, 0.0, *np.zeros((4, 0)))
        if status != pywraplp.Solver.OPTIMAL:
            limit.reached()
            return None
        return self._read_solution()

    def flow(self, solution: LpSolution) -> Floats:
        """The fraction driven of every leg, as a matrix."""
        flow = np.zeros((self.size, self.size))
        flow[self.legs] = solution.driven
        return flow

    def _add_costs_and_visits(self) -> None:
        cost, visits = self.solver.Objective(), 2 if self.undirected else 1
        cost.SetCoefficient(self.rival_cost, -1)
        ends = [self.solver.Constraint(visits, visits) for _ in range(2 * self.size // visits)]
        legs = np.transpose(self.legs).tolist()
        for column, (origin, to) in zip(self.columns, legs, strict=True):
            cost.SetCoefficient(column, self.times[origin, to] / self.unit)
            ends[origin].SetCoefficient(column, 1)
            ends[to - self.size].SetCoefficient(column, 1)

    def _read_solution(self) -> LpSolution:
        answer = linear_solver_pb2.MPSolutionResponse()
        self.solver.FillSolutionResponseProto(answer)
        values, duals = np.array(answer.variable_value), np.array(answer.dual_value)
        ends = len(duals) - len(self.cuts)
        cut_duals = np.maximum(-duals[ends:], 0)
        self.idle = np.where(cut_duals > 0, 0, self.idle + 1)
        stop_duals = np.array([duals[: self.size], duals[ends - self.size : ends]]) * self.unit
        reduced_costs = np.array(answer.reduced_cost)[1:] * self.unit
        cost, rival_cost = answer.objective_value * self.unit, values[0] * self.unit
        return LpSolution(cost, rival_cost, values[1:], reduced_costs, cut_duals, stop_duals)
