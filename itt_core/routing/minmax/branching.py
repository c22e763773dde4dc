"""Branch and cut: from a bound on regret to a proof, by deciding one leg at a time.

The tree and the cuts are ours; OR-Tools' GLOP solves the linear programme of every branch.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Bools, Floats
from itt_core.routing.limit import Limit
from itt_core.routing.minmax.bound import LeastRegret
from itt_core.routing.task import PROOF_TOLERANCE, Tour
from itt_core.routing.tours.programme import WORK_PER_ENTRY, Point, Programme
from itt_core.routing.tours.relaxation import Relaxed

_WHOLE = 1e-6
_MARGIN = PROOF_TOLERANCE / 2
# A fractional tour gets so many rounds of new rules before its branch is split.
ROUNDS = 1


def branch_and_cut(goal: LeastRegret, relaxed: Relaxed, limit: Limit) -> None:
    """Raise the bound until it meets the best tour, improving that tour if need be."""
    usable = relaxed.bound + relaxed.extra < goal.ceiling
    if not goal.standing.settled and limit.affords(relaxed.programme.work_to_renew(usable)):
        _Tree(goal, relaxed.programme.renewed(usable), relaxed.bound).explore(limit)


class _Branch(NamedTuple):
    """The tours within `limits`. It came of moving one leg's share by `step`."""

    bound: float
    number: int
    limits: Bools
    leg: int = 0
    step: float = 0.0


class _Tree:
    def __init__(self, goal: LeastRegret, programme: Programme, bound: float) -> None:
        self.goal, self.programme = goal, programme
        self.numbers = count()
        self.open = [_Branch(bound, next(self.numbers), self.programme.limits)]
        self.stakes = goal.width[self.programme.legs] + 1e-9
        self.gains, self.trials = np.zeros((2, 2, len(self.stakes)))

    def explore(self, limit: Limit) -> None:
        """Take the branch with the lowest bound first, so that the goal's bound keeps rising."""
        while self.open and self.open[0].bound < self.goal.ceiling - _MARGIN:
            branch = heapq.heappop(self.open)
            self.goal.raise_bound(branch.bound)
            self.goal.task.report()
            point = self._solve(branch, limit)
            if point is None:
                return
            self._learn(branch, point)
            if point.cost < self.goal.ceiling - _MARGIN:
                self._split(branch, point)
        self.goal.raise_bound(self.goal.ceiling - _MARGIN)

    def _solve(self, branch: _Branch, limit: Limit) -> Point | None:
        """Add rules until the branch is hopeless, or a fractional tour is worth no more."""
        if self.programme.cluttered and limit.affords(self.programme.entries * WORK_PER_ENTRY):
            self.programme = self.programme.renewed()
        self.programme.restrict(branch.limits)
        for rounds in count():
            point = self.programme.solve(limit)
            if point is None or point.cost >= self.goal.ceiling - _MARGIN:
                break
            shares = self.programme.shares(point)
            whole = np.abs(point.driven - point.driven.round()).max() < _WHOLE
            if rounds >= ROUNDS and not whole:
                break
            rules = self.goal.broken_rules(shares, point.credit, limit)
            if whole and not rules:
                tour = _as_tour(shares, self.programme.undirected)
                rules = self.goal.accept(tour, point.credit, limit)
                # The tour is the best of its branch, but closes it only if the goal could take it.
                if not rules and point.cost < self.goal.ceiling - _MARGIN:
                    return None
            if not rules:
                break
            for rule in rules:
                self.programme.add(rule)
        return point

    def _learn(self, branch: _Branch, point: Point) -> None:
        if branch.step:
            gain = max(min(point.cost, self.goal.ceiling) - branch.bound, 0)
            self.gains[int(branch.step > 0), branch.leg] += gain / abs(branch.step)
            self.trials[int(branch.step > 0), branch.leg] += 1

    def _split(self, branch: _Branch, point: Point) -> None:
        """Decide the leg that has raised the bound most, or else that has most at stake."""
        limits, room = branch.limits.copy(), self.goal.ceiling - point.cost
        limits[0] |= (point.extra < -room) & (point.driven > 0.5)
        limits[1] &= ~((point.extra > room) & (point.driven < 0.5))
        steps = np.array([-point.driven, 1 - point.driven])
        rate = (self.gains.sum(axis=1) + 1e-9) / ((self.trials * self.stakes).sum(axis=1) + 1e-9)
        expected = (self.gains + rate[:, None] * self.stakes) / (self.trials + 1) * np.abs(steps)
        leg = int(np.where(np.abs(steps).min(axis=0) < _WHOLE, -1, expected.prod(axis=0)).argmax())
        for driven in (0, 1):
            decided = limits.copy()
            decided[:, leg] = driven
            child = _Branch(point.cost, next(self.numbers), decided, leg, steps[driven, leg])
            heapq.heappush(self.open, child)


def _as_tour(shares: Floats, undirected: bool) -> Tour:
    onward = shares + undirected * shares.T
    tour = np.zeros(len(shares) + 1, dtype=int)
    for at in range(1, len(shares)):
        onward[:, tour[at - 1]] = 0
        tour[at] = onward[tour[at - 1]].argmax()
    return tour
