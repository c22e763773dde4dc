"""Scenarios tabulated for the compiled search."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios
from itt_core.schedule.records import records_of
from itt_core.solvers.fleet.instance import separation

SCENARIOS = 128
KNOT_MIN = 30.0
MOST_KNOTS = 48
MOST_ORIGINS = 30
MOST_THINNING = 8
DAYS_FOR_PACE = 4
VALUES_AT_ONCE = 250_000


class ScenarioTable(NamedTuple):
    """A drive takes its mean time x its row of `drives` x its `pace` at the time of departure.

    `legs` gives each pair of stops its row in those two; an unlikely leg borrows another's.
    `pace` has a column for every half hour from `first_knot`. A stay takes its planned time x its
    stop's row of `stays`. `drives` and `stays` have a column per scenario.
    """

    legs: np.ndarray
    drives: np.ndarray
    pace: np.ndarray
    stays: np.ndarray
    first_knot: float


_EMPTY = np.zeros((0, 0), np.float32)
NO_SCENARIOS = ScenarioTable(_EMPTY.astype(np.int32), _EMPTY, _EMPTY, _EMPTY, 0.0)


def tabulate(
    problem: Problem, until: float, budget: float, seed: int, tick: Callable[[], None]
) -> ScenarioTable:
    """Tabulate every stay and the likeliest legs, asking for about `budget` travel times.

    A search over plain samples would pick the legs that happened to be lucky. So each leg keeps
    its own distribution, thinned evenly from a larger sample, while all legs into one stop share
    which days are the slow ones. A plan enters a stop only once, so its legs lose nothing.
    """
    records, mean = records_of(problem), problem.intervals.mean
    stops, size, first = records.stops[:-1], len(mean), float(records.vehicles["earliest"].min())
    knots = first + KNOT_MIN * np.arange(np.clip((until - first) // KNOT_MIN + 2, 2, MOST_KNOTS))
    per_sample = SCENARIOS + DAYS_FOR_PACE * len(knots)
    thinning = int(
        np.clip(budget / (size * min(size, MOST_ORIGINS) * per_sample), 1, MOST_THINNING)
    )
    per_leg = thinning * per_sample
    origins = int(np.clip(budget / (size * per_leg), 1, MOST_ORIGINS))
    origin, destination, legs = _likely_legs(stops, mean, origins)
    opens, due = (np.clip(stops[field], first, knots[-1]) for field in ("opens", "due"))
    wanted = (opens + due)[destination] / 2 - mean[origin, destination]
    leaving = np.clip(wanted, opens[origin], due[origin])

    def draw(count: int) -> Scenarios:
        # Routes are priced one by one, so all can meet the days as the same vehicle does.
        return problem.traffic.draw(count, seed).on_route(0)

    many, few = draw(thinning * SCENARIOS), draw(thinning * DAYS_FOR_PACE)
    # A stop has no leg to itself, so the diagonal holds the row it lends: its longest leg in.
    longest = legs.diagonal()
    pattern = many.minutes(origin[longest], destination[longest], leaving[longest, None])
    drives = np.empty((len(origin), SCENARIOS), np.float32)
    pace = np.empty((len(origin), len(knots)), np.float32)
    pieces = math.ceil(len(origin) * per_leg / VALUES_AT_ONCE)
    for part in np.array_split(np.arange(len(origin)), pieces):
        i, j = origin[part], destination[part]
        thinned = _thinned(many.minutes(i, j, leaving[part, None]), pattern[j])
        drives[part] = _ratio(thinned, mean[i, j, None])
        clocks = np.column_stack([leaving[part], np.tile(knots, (len(part), 1))])
        i, j, _ = np.broadcast_arrays(i[:, None], j[:, None], clocks)
        by_clock = few.minutes(i, j, clocks[..., None]).mean(axis=2)
        pace[part] = _ratio(by_clock[:, 1:], by_clock[:, :1])
        tick()

    orders = np.flatnonzero(stops["is_order"])
    sample = draw(MOST_THINNING * SCENARIOS).stay_factor(orders, (opens + due)[orders, None] / 2)
    stays = np.ones((size + 1, SCENARIOS), np.float32)
    stays[orders] = _thinned(sample, many.stay_factor(orders, (opens + due)[orders, None] / 2))
    return ScenarioTable(np.pad(legs, (0, 1)), drives, pace, stays, first)


def _thinned(sample: Floats, pattern: Floats) -> Floats:
    """Each row's distribution as SCENARIOS values, high on the days on which `pattern` is high."""
    even = np.sort(sample).reshape(len(sample), SCENARIOS, -1).mean(axis=2)
    ranks = pattern[:, :SCENARIOS].argsort(kind="stable").argsort()
    return np.take_along_axis(even, ranks, axis=1)


def _likely_legs(stops: np.ndarray, mean: Floats, origins: int) -> tuple[Ints, Ints, np.ndarray]:
    """All legs from and to the first depot and the best few into each stop; each pair's row."""
    apart = separation(stops, mean)
    np.fill_diagonal(apart, np.inf)
    likely = np.zeros(apart.shape, dtype=bool)
    np.put_along_axis(likely, np.argsort(apart, axis=0, kind="stable")[:origins], True, axis=0)
    likely[0] = likely[:, 0] = True
    np.fill_diagonal(likely, False)
    origin, destination = np.nonzero(likely)
    legs = np.zeros(apart.shape, np.int32)
    legs[likely] = np.arange(len(origin))
    longest = np.where(likely, mean, -1).argmax(axis=0)
    return origin, destination, np.where(likely, legs, legs[longest, np.arange(len(legs))])


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.ones(above.shape), where=below > 0)
