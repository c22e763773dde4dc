"""The linear programme in which a tour may drive a share of a leg, solved by OR-Tools' GLOP."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from ortools.linear_solver import linear_solver_pb2, pywraplp

from itt_core.model.arrays import Bools, Floats, Ints
from itt_core.solvers.limit import Limit

_SETTINGS = "use_dual_simplex:true use_preprocessing:false use_scaling:false"
# A rule that has had no price in this many solves is left behind at the next chance.
_IDLE_SOLVES = 20
# Handing the solver one coefficient.
WORK_PER_ENTRY = 2.5e-6


@dataclass(frozen=True, eq=False)
class Rule:
    """The legs driven, each with its `weight` by origin and destination, add up to `most` or less.

    In a rule that `caps_credit`, the credit counts towards that sum.
    """

    weight: Callable[[Ints, Ints], Floats | Bools]
    most: float
    caps_credit: bool = False


@dataclass(frozen=True, eq=False)
class Point:
    """An answer: per leg of the programme, the share `driven` and the `extra` cost of more of it.

    `prices` are those of the rules, and `tolls` those of leaving and of reaching each stop.
    """

    cost: float
    credit: float
    driven: Floats
    extra: Floats
    prices: Floats
    tolls: Floats


class Programme:
    """Least cost of the legs driven, less a credit that is 0 unless rules cap it.

    An undirected programme has one leg per pair of stops, above the diagonal.
    """

    def __init__(
        self, times: Floats, usable: Bools, undirected: bool, rules: Iterable[Rule]
    ) -> None:
        self.times, self.undirected, self.size = times, undirected, len(times)
        self.usable = np.triu(usable | usable.T) if undirected else usable.copy()
        np.fill_diagonal(self.usable, False)
        self.legs = np.nonzero(self.usable)
        # Times near 1 suit the solver's tolerances.
        self.unit = float(np.median(times[self.legs])) or 1.0
        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.solver.SetSolverSpecificParametersAsString(_SETTINGS)
        self.credit = self.solver.NumVar(0, 0, "")
        self.columns = [self.solver.NumVar(0, 1, "") for _ in self.legs[0]]
        self.limits = np.tile([[False], [True]], len(self.columns))
        self._add_costs_and_visits()
        self.rules: list[Rule] = []
        self.caps: dict[int, Floats] = {}
        self.idle = np.zeros(0, dtype=int)
        self.entries = self.unpaid = 3 * len(self.columns)
        for rule in rules:
            self.add(rule)

    @property
    def live_rules(self) -> list[Rule]:
        return [
            rule for rule, idle in zip(self.rules, self.idle, strict=True) if idle < _IDLE_SOLVES
        ]

    @property
    def cluttered(self) -> bool:
        return int((self.idle >= _IDLE_SOLVES).sum()) > 20 + len(self.rules) / 3

    def work_to_renew(self, usable: Bools) -> float:
        growth = (usable | usable.T).sum() / (self.usable | self.usable.T).sum()
        return float(self.entries * growth * WORK_PER_ENTRY)

    def renewed(self, usable: Bools | None = None) -> "Programme":
        """A copy without the idle rules, as GLOP cannot delete any; on other legs if given."""
        usable = self.usable if usable is None else usable
        return Programme(self.times, usable, self.undirected, self.live_rules)

    def add(self, rule: Rule) -> None:
        scale = self.unit if rule.caps_credit else 1.0
        row = self.solver.Constraint(-np.inf, rule.most / scale)
        weights = rule.weight(*self.legs) / scale
        if rule.caps_credit:
            self.caps[len(self.rules)] = weights
            self.credit.SetBounds(-np.inf, np.inf)
            row.SetCoefficient(self.credit, 1)
        used = np.flatnonzero(weights)
        for at, weight in zip(used.tolist(), weights[used].tolist(), strict=True):
            row.SetCoefficient(self.columns[at], weight)
        self.rules.append(rule)
        self.idle = np.append(self.idle, 0)
        self.entries += len(used)
        self.unpaid += 20 + len(used)

    def restrict(self, limits: Bools) -> None:
        """Set each leg's least share from the first row, and its greatest from the second."""
        for at in np.flatnonzero((limits != self.limits).any(axis=0)).tolist():
            self.columns[at].SetBounds(int(limits[0, at]), int(limits[1, at]))
        self.limits = limits

    def solve(self, limit: Limit) -> Point | None:
        """None if there is no answer in time. Where none can exist, the cost is infinite."""
        if limit.reached():
            return None
        self.solver.SetTimeLimit(1 + int(limit.seconds_left * 1000))
        status = self.solver.Solve()
        pivots = self.solver.iterations() * (self.entries + 20 * self.size) * 3e-9
        limit.spend(8e-4 + self.entries * 1.3e-7 + self.unpaid * WORK_PER_ENTRY + pivots)
        self.unpaid = 0
        if status == pywraplp.Solver.INFEASIBLE:
            return Point(np.inf, 0.0, *np.zeros((4, 0)))
        if status != pywraplp.Solver.OPTIMAL:
            limit.reached()
            return None
        return self._read()

    def shares(self, point: Point) -> Floats:
        shares = np.zeros((self.size, self.size))
        shares[self.legs] = point.driven
        return shares

    def mixed_caps(self, point: Point) -> Floats:
        """Each leg's weight in the caps, averaged by their prices."""
        priced = [at for at in self.caps if point.prices[at]]
        return point.prices[priced] @ np.array([self.caps[at] for at in priced]) * self.unit

    def _add_costs_and_visits(self) -> None:
        cost, visits = self.solver.Objective(), 2 if self.undirected else 1
        cost.SetCoefficient(self.credit, -1)
        ends = [self.solver.Constraint(visits, visits) for _ in range(2 * self.size // visits)]
        for column, (origin, to) in zip(
            self.columns, np.transpose(self.legs).tolist(), strict=True
        ):
            cost.SetCoefficient(column, self.times[origin, to] / self.unit)
            ends[origin].SetCoefficient(column, 1)
            ends[to - self.size].SetCoefficient(column, 1)

    def _read(self) -> Point:
        answer = linear_solver_pb2.MPSolutionResponse()
        self.solver.FillSolutionResponseProto(answer)
        values, duals = np.array(answer.variable_value), np.array(answer.dual_value)
        ends = len(duals) - len(self.rules)
        prices = np.maximum(-duals[ends:], 0)
        self.idle = np.where(prices > 0, 0, self.idle + 1)
        tolls = np.array([duals[: self.size], duals[ends - self.size : ends]]) * self.unit
        extra = np.array(answer.reduced_cost)[1:] * self.unit
        cost, credit = answer.objective_value * self.unit, values[0] * self.unit
        return Point(cost, credit, values[1:], extra, prices, tolls)
