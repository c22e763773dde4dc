"""Branch and cut: from a relaxation's bound to a proof, by deciding one leg at a time.

The tree and the cuts are ours; OR-Tools' GLOP solves the linear programme of every branch.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Bools, Floats
from itt_core.solvers.limit import Limit
from itt_core.solvers.task import PROOF_TOLERANCE, Tour
from itt_core.solvers.tours.programme import WORK_PER_ENTRY, Point, Programme
from itt_core.solvers.tours.relaxation import Goal, Relaxed

_WHOLE = 1e-6
_MARGIN = PROOF_TOLERANCE / 2
# A branch with less than this share of the first gap left is explored to its end at once.
_DIVING_GAP = 0.75


def branch_and_cut(goal: Goal, relaxed: Relaxed, limit: Limit) -> None:
    """Raise the bound until it meets the best tour, improving that tour if need be."""
    usable = relaxed.bound + relaxed.extra < goal.ceiling
    if not goal.settled and limit.affords(relaxed.programme.work_to_renew(usable)):
        _Tree(goal, relaxed.programme.renewed(usable), relaxed.bound).explore(limit)


class _Branch(NamedTuple):
    """The tours within `limits`, none of which gets under `bound`."""

    bound: float
    number: int
    limits: Bools


class _Tree:
    """Lowest bound first keeps the goal's bound rising; diving keeps the programme's rules apt."""

    def __init__(self, goal: Goal, programme: Programme, bound: float) -> None:
        self.goal, self.programme = goal, programme
        self.diving_room = _DIVING_GAP * (goal.ceiling - bound)
        self.numbers = count()
        self.waiting = [_Branch(bound, next(self.numbers), programme.limits)]
        self.dive: list[_Branch] = []

    def explore(self, limit: Limit) -> None:
        while branch := self._next_branch():
            self.goal.task.report()
            if self._hopeless(branch.bound):
                continue
            point = self._solve(branch, limit)
            if point is None:
                return
            if not self._hopeless(point.cost):
                self._split(branch, point)
        self.goal.raise_bound(self.goal.ceiling - _MARGIN)

    def _next_branch(self) -> _Branch | None:
        if self.dive:
            return self.dive.pop()
        if not self.waiting:
            return None
        self.goal.raise_bound(min(self.waiting[0].bound, self.goal.ceiling))
        return heapq.heappop(self.waiting)

    def _hopeless(self, bound: float) -> bool:
        return bound >= self.goal.ceiling - _MARGIN

    def _solve(self, branch: _Branch, limit: Limit) -> Point | None:
        """A fractional tour gets one round of new rules, and a whole tour all that it breaks.

        None if the branch cannot be settled within the limit.
        """
        if self.programme.cluttered and limit.affords(self.programme.entries * WORK_PER_ENTRY):
            self.programme = self.programme.renewed()
        self.programme.restrict(branch.limits)
        had_a_round = False
        while (point := self.programme.solve(limit)) and not self._hopeless(point.cost):
            whole = np.abs(point.driven - point.driven.round()).max() < _WHOLE
            if had_a_round and not whole:
                break
            shares = self.programme.shares(point)
            rules = self.goal.broken_rules(shares, point.credit, limit)
            if whole and not rules:
                tour = _as_tour(shares, self.programme.undirected)
                rules = self.goal.accept(tour, point.credit, limit)
            if not rules:
                # A whole tour closes its branch only if the goal had time to take it.
                return None if whole and not self._hopeless(point.cost) else point
            for rule in rules:
                self.programme.add(rule)
            had_a_round = True
        return point

    def _split(self, branch: _Branch, point: Point) -> None:
        """Make two branches, in both of which the legs too dear to change are settled."""
        limits, room = branch.limits.copy(), self.goal.ceiling - point.cost
        limits[0] |= (point.extra < -room) & (point.driven > 0.5)
        limits[1] &= ~((point.extra > room) & (point.driven < 0.5))
        leg = self._most_at_stake(point)
        for driven in (False, True):
            limits[:, leg] = driven
            child = _Branch(point.cost, next(self.numbers), limits.copy())
            if self.dive or room < self.diving_room:
                self.dive.append(child)
            else:
                heapq.heappush(self.waiting, child)

    def _most_at_stake(self, point: Point) -> int:
        own = point.driven
        stake = own * (1 - own) * self.goal.stakes(self.programme, point)
        return int(np.where(np.minimum(own, 1 - own) < _WHOLE, -1, stake).argmax())


def _as_tour(shares: Floats, undirected: bool) -> Tour:
    onward = shares + undirected * shares.T
    tour = np.zeros(len(shares) + 1, dtype=int)
    for at in range(1, len(shares)):
        onward[:, tour[at - 1]] = 0
        tour[at] = onward[tour[at - 1]].argmax()
    return tour
