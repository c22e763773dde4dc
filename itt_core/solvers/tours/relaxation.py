"""A bound on all tours, from a programme that gains legs and rules as they turn out to matter."""

from dataclasses import dataclass

import numpy as np

from itt_core.model.arrays import Bools, Floats
from itt_core.solvers.kernels.cuts import thin_cuts
from itt_core.solvers.limit import Limit
from itt_core.solvers.task import Solved, Task, Tour
from itt_core.solvers.tours.programme import Point, Programme, Rule
from itt_core.solvers.tours.search import nearest_stops

_FIRST_NEIGHBOURS = 6


class Goal:
    """What is minimised and the best value so far: here, the length of a tour on `times`."""

    def __init__(self, task: Task, times: Floats, known: Solved) -> None:
        self.task, self.times, self.known = task, times, known
        self.undirected = np.array_equal(times, times.T)

    @property
    def ceiling(self) -> float:
        return self.known.cost

    @property
    def settled(self) -> bool:
        return self.known.proven

    def first_rules(self) -> list[Rule]:
        return []

    def broken_rules(self, shares: Floats, credit: float, limit: Limit) -> list[Rule]:
        """Rules against subtours, or others that a fractional tour breaks."""
        size = len(shares)
        limit.spend(3e-5 + size**2 * 2e-8 + size**3 * 1e-10)
        sets = thin_sets(shares + shares.T)
        return [_no_subtour(inside if 2 * inside.sum() <= size else ~inside) for inside in sets]

    def accept(self, tour: Tour, credit: float, limit: Limit) -> list[Rule]:
        """Take note of a whole tour. Returns the rules for lack of which it was underrated."""
        self.known = self.known.merge(Solved(tour, self.task.cost(tour, self.times)))
        return []

    def stakes(self, programme: Programme, point: Point) -> Floats:
        """How much it matters to decide each leg of the programme."""
        return self.times[programme.legs] ** 2

    def raise_bound(self, bound: float) -> None:
        self.known = self.known.merge(Solved(self.known.tour, self.known.cost, bound))


@dataclass(frozen=True, eq=False)
class Relaxed:
    """No tour gets under `bound`, and none that drives a leg under that plus the leg's `extra`.

    `mix` weighs the rules that cap the credit.
    """

    programme: Programme
    bound: float
    extra: Floats
    mix: list[tuple[float, Rule]]


def relax(goal: Goal, limit: Limit) -> Relaxed | None:
    """The best bound that the limit allows, which is also passed on to the goal."""
    likely = np.zeros(goal.times.shape, dtype=bool)
    np.put_along_axis(likely, nearest_stops(goal.times, _FIRST_NEIGHBOURS), True, axis=1)
    likely[goal.known.tour[:-1], goal.known.tour[1:]] = True
    programme, best = Programme(goal.times, likely, goal.undirected, goal.first_rules()), None
    while point := programme.solve(limit):
        goal.task.report()
        rules = goal.broken_rules(programme.shares(point), point.credit, limit)
        pausing = not rules or programme.cluttered or limit.reached()
        relaxed = _price_all_legs(programme, point, limit) if pausing else None
        for rule in rules:
            programme.add(rule)
        if relaxed:
            best = relaxed if best is None or relaxed.bound > best.bound else best
            goal.raise_bound(min(best.bound, goal.ceiling))
            lacking = _most_lacking(relaxed)
            usable = programme.usable | lacking
            if not (rules or lacking.any()) or not limit.affords(programme.work_to_renew(usable)):
                break
            programme = programme.renewed(usable)
    return best


def thin_sets(flow: Floats) -> Bools:
    """Sets of stops, as rows, that less than a whole way in and out joins to the others."""
    size = len(flow)
    found = np.zeros((size, size), dtype=bool)
    return found[: thin_cuts(flow.copy(), np.arange(size), np.zeros(size), found)]


def _no_subtour(inside: Bools) -> Rule:
    return Rule(lambda origin, to: inside[origin] & inside[to], float(inside.sum() - 1))


def _price_all_legs(programme: Programme, point: Point, limit: Limit) -> Relaxed:
    """Work the bound out from the prices, so that it holds for legs outside the programme too."""
    priced = [
        (price, rule) for price, rule in zip(point.prices, programme.rules, strict=True) if price
    ]
    # The credit drops out of the bound only if the prices of its caps add up to exactly 1.
    whole = sum(price for price, rule in priced if rule.caps_credit)
    priced = [(p / whole if rule.caps_credit else p * programme.unit, rule) for p, rule in priced]
    stops = np.arange(programme.size)
    extra = programme.times - point.tolls[0, :, None] - point.tolls[1]
    for price, rule in priced:
        extra += price * rule.weight(stops[:, None], stops)
    np.fill_diagonal(extra, np.inf)
    limit.spend(len(priced) * (2e-5 + extra.size * 4e-9))
    savings = np.minimum(extra, 0).sum() / (2 if programme.undirected else 1)
    bound = point.tolls.sum() - sum(price * rule.most for price, rule in priced) + savings
    return Relaxed(programme, float(bound), extra, [each for each in priced if each[1].caps_credit])


def _most_lacking(relaxed: Relaxed) -> Bools:
    """The few legs from each stop that the programme would gain most by."""
    programme = relaxed.programme
    present = programme.usable | (programme.undirected & programme.usable.T)
    extra = np.where(present, np.inf, relaxed.extra)
    return (extra < -1e-7 * programme.unit) & (extra <= np.sort(extra, axis=1)[:, 2:3])
