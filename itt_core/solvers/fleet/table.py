"""Scenarios tabulated for the compiled search."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from itt_core.model.arrays import Floats, Ints
from itt_core.model.scenarios import Traffic
from itt_core.solvers.fleet.day import Day, separation

SCENARIOS = 128
KNOT_MIN = 30.0
MOST_KNOTS = 48
MOST_ORIGINS = 30
MOST_THINNING = 8
DAYS_FOR_PACE = 4
VALUES_AT_ONCE = 250_000


class Table(NamedTuple):
    """A leg takes `scale` x `pace` at its departure x its row of `days`.

    `legs` gives each pair of stops its row in `days` and `pace`. `pace` has a column for every
    half hour from `first_knot`. An unlikely leg borrows another's row, to its own `scale`.
    """

    legs: np.ndarray
    scale: np.ndarray
    days: np.ndarray
    pace: np.ndarray
    first_knot: float


_EMPTY = np.zeros((0, 0), np.float32)
NO_SCENARIOS = Table(_EMPTY.astype(np.int32), _EMPTY, _EMPTY, _EMPTY, 0.0)


def tabulate(
    traffic: Traffic, day: Day, until: float, budget: float, seed: int, tick: Callable[[], None]
) -> Table:
    """Tabulate the likeliest legs, asking `traffic` for about `budget` travel times.

    A search over plain samples would pick the legs that happened to be lucky. So each leg keeps
    its own distribution, thinned evenly from a larger sample, while all legs into one stop share
    which days are the slow ones. A plan enters a stop only once, so its legs lose nothing.
    """
    size, first = len(day.stops), float(day.vans["start"].min())
    knots = first + KNOT_MIN * np.arange(np.clip((until - first) // KNOT_MIN + 2, 2, MOST_KNOTS))
    per_sample = SCENARIOS + DAYS_FOR_PACE * len(knots)
    thinning = int(
        np.clip(budget / (size * min(size, MOST_ORIGINS) * per_sample), 1, MOST_THINNING)
    )
    per_leg = thinning * per_sample
    origins = int(np.clip(budget / (size * per_leg), 1, MOST_ORIGINS))
    origin, destination, legs = _likely_legs(day, origins)
    leaving = _usual_departures(day, origin, destination, first, knots[-1])

    many, few = (traffic.draw(thinning * days, seed) for days in (SCENARIOS, DAYS_FOR_PACE))
    # A stop has no leg to itself, so the diagonal holds the row it lends: its longest leg in.
    longest = legs.diagonal()
    pattern = many.minutes(origin[longest], destination[longest], leaving[longest, None])
    ranks = pattern[:, :SCENARIOS].argsort(kind="stable").argsort()
    days = np.empty((len(origin), SCENARIOS), np.float32)
    pace = np.empty((len(origin), len(knots)), np.float32)
    pieces = math.ceil(len(origin) * per_leg / VALUES_AT_ONCE)
    for part in np.array_split(np.arange(len(origin)), pieces):
        i, j = origin[part], destination[part]
        sample = np.sort(many.minutes(i, j, leaving[part, None]))
        even = sample.reshape(len(part), SCENARIOS, thinning).mean(axis=2)
        days[part] = np.take_along_axis(even, ranks[j], axis=1)
        clocks = np.column_stack([leaving[part], np.tile(knots, (len(part), 1))])
        i, j, _ = np.broadcast_arrays(i[:, None], j[:, None], clocks)
        by_clock = few.minutes(i, j, clocks[..., None]).mean(axis=2)
        pace[part] = _ratio(by_clock[:, 1:], by_clock[:, :1])
        tick()
    scale = _ratio(day.times, day.times[origin, destination][legs])
    return Table(legs, scale.astype(np.float32), days, pace, first)


def _likely_legs(day: Day, origins: int) -> tuple[Ints, Ints, np.ndarray]:
    """All legs from and to the depot and the best few into each stop; each pair's row."""
    apart = separation(day.stops, day.times)
    np.fill_diagonal(apart, np.inf)
    likely = np.zeros(apart.shape, dtype=bool)
    np.put_along_axis(likely, np.argsort(apart, axis=0, kind="stable")[:origins], True, axis=0)
    likely[0] = likely[:, 0] = True
    np.fill_diagonal(likely, False)
    origin, destination = np.nonzero(likely)
    legs = np.zeros(apart.shape, np.int32)
    legs[likely] = np.arange(len(origin))
    longest = np.where(likely, day.times, -1).argmax(axis=0)
    return origin, destination, np.where(likely, legs, legs[longest, np.arange(len(legs))])


def _usual_departures(
    day: Day, origin: Ints, destination: Ints, first: float, last: float
) -> Floats:
    """When each leg would most likely be driven, given the windows at its ends."""
    opens, due = (np.clip(day.stops[field], first, last) for field in ("opens", "due"))
    wanted = (opens + due)[destination] / 2 - day.times[origin, destination]
    return np.clip(wanted, opens[origin], due[origin])


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.ones(above.shape), where=below > 0)
