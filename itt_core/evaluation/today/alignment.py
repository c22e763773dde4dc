"""Laying one vehicle's stays along one route: which stay served which stop.

The stays are aligned with the route as two sequences are, with a gain for each match and a loss
for each place passed over. So a halt near a stop far down the list does not skip all before it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from itt_core.gps.rules import VisitRules
from itt_core.gps.sightings import Sighting, Stay
from itt_core.model.arrays import Floats
from itt_core.model.geo import distance_m
from itt_core.model.problem import Problem
from itt_core.model.stops import Stops

# Stops in a row that lie this close are served in one visit.
_SAME_DOOR_M = 25.0
# A sure match gains 1, so it outweighs two places passed over. A doubtful one outweighs none.
_PASSED_OVER, _DOUBTFUL = 0.4, 0.3
# A match loses up to half its gain as another stop lies nearer by up to this much.
_NEARER_M = 50.0
# A stay that is shorter than this share of the planned one may be a halt in traffic.
_LEAST_SHARE = 0.25
# A halt under the minimum stay serves an order if it lasts this share of the planned stay.
_BRIEF_SHARE = 0.5
# Stays at one stop with no more than this between them are one visit.
_SHUNT_MIN = 10.0
# A vehicle that has stood this long at the end of its route has finished.
_FINISHED_MIN = 45.0


@dataclass(frozen=True, eq=False)
class Located:
    """A sighting with each stay's distance to each stop, infinite outside the stop's radius."""

    sighting: Sighting
    metres: Floats


def locate(sighting: Sighting, stops: Stops, rules: VisitRules, hasty: bool) -> Located:
    """Brief halts join the stays where they are at an order that is planned to be brief.

    For a `hasty` driver they do so at any order. A lone ping at an order's door counts if the
    planned stay is too short to be sure of two.
    """
    planned = stops.column("service_min", 0.0) + stops.column("parking_min", 0.0)
    halts, minutes = sighting.brief, np.array([halt.minutes for halt in sighting.brief])[:, None]
    fits = stops.is_customer & (hasty | ((planned > 0) & (minutes >= _BRIEF_SHARE * planned)))
    brief_m = np.where(fits, _metres(halts, stops, rules), np.inf)
    is_fleeting = stops.is_customer & (planned > 0) & (planned < 2 * sighting.ping_gap)
    if is_fleeting.any():
        lone_m, halts = _metres(sighting.lone, stops, rules), (*halts, *sighting.lone)
        at_door = is_fleeting & (lone_m <= _SAME_DOOR_M)
        brief_m = np.vstack([brief_m, np.where(at_door, lone_m, np.inf)])
    kept = np.flatnonzero(np.isfinite(brief_m).any(axis=1))
    stays = (*sighting.stays, *(halts[at] for at in kept))
    metres = np.vstack([_metres(sighting.stays, stops, rules), brief_m[kept]])
    order = np.argsort([stay.arrival for stay in stays], kind="stable")
    return Located(replace(sighting, stays=tuple(stays[at] for at in order)), metres[order])


def _metres(stays: Sequence[Stay], stops: Stops, rules: VisitRules) -> Floats:
    places = [(stay.lat, stay.lon, stay.doubt_m) for stay in stays]
    lat, lon, doubt_m = np.reshape(places, (-1, 3)).T[..., None]
    metres = distance_m(lat, lon, stops.column("lat"), stops.column("lon"))
    radius_m = stops.column("radius_m", rules.match_radius_m)
    return np.where(metres <= radius_m + doubt_m, metres, np.inf)


class _Chain(NamedTuple):
    """Pairs of stay and place that keep the route's order."""

    score: float
    pairs: tuple[tuple[int, int], ...]

    @property
    def reached(self) -> int:
        return self.pairs[-1][1] + 1 if self.pairs else 0


class Alignment:
    """A vehicle's stays from number `since` on, matched with the `path` of a route.

    `path` holds rows of the stop list: the start, the stops, and the end unless that is open. A
    place is a run of them at one door, given as positions in `path`. `places_of` names the place
    of each stay that has one, and the vehicle has `reached` so many places in the route's order.
    The route began with stay number `began`.
    """

    def __init__(
        self, problem: Problem, path: Sequence[int], seen: Located, since: int = 0
    ) -> None:
        self.path, self.seen, self._stops = path, seen, problem.stops
        self.places = self._places()
        self._rows = [path[place[0]] for place in self.places]
        self._metres = seen.metres[:, self._rows]
        nearest = seen.metres.min(axis=1, keepdims=True)
        self._beyond_m = self._metres - np.where(np.isfinite(nearest), nearest, 0)

        chain = self._best_chain(since)
        self.places_of, self.reached = dict(chain.pairs), chain.reached
        first = min(self.places_of, default=len(seen.metres))
        at_start = [at for at in range(since, first) if np.isfinite(seen.metres[at, path[0]])]
        self.began = at_start[0] if at_start else first if chain.pairs else since
        self._join_shunts()
        self._match_out_of_order(at_start[-1] + 1 if at_start else self.began)
        self._join_shunts()

    def _places(self) -> list[list[int]]:
        places: list[list[int]] = []
        for at in range(1, len(self.path)):
            rows = [self.path[places[-1][0] if places else 0], self.path[at]]
            here, there = (self._stops.items[row] for row in rows)
            apart_m = distance_m(*np.array([here.lat, here.lon, there.lat, there.lon], float))
            if places and self._stops.is_customer[rows].all() and apart_m <= _SAME_DOOR_M:
                places[-1].append(at)
            else:
                places.append([at])
        return places

    def _best_chain(self, since: int) -> _Chain:
        best = {0: _Chain(0.0, ())}
        for stay in range(since, len(self._metres)):
            before = list(best.values())
            for place in np.flatnonzero(np.isfinite(self._metres[stay])).tolist():
                # Until a stop is served, a stay at the depot is the start: no return, and no
                # visit to the depot's neighbour.
                is_away = self._metres[stay, place] <= self.seen.metres[stay, self.path[0]]
                is_order = self._stops.is_customer[self._rows[place]] and is_away
                scores = [
                    (chain.score - _PASSED_OVER * (place - chain.reached), chain.pairs)
                    for chain in before
                    if chain.reached <= place and (is_order or chain.pairs)
                ]
                if scores and (gain := self._gain(stay, place)):
                    score, pairs = max(scores, key=lambda each: each[0])
                    if place + 1 not in best or score + gain > best[place + 1].score + 1e-9:
                        best[place + 1] = _Chain(score + gain, (*pairs, (stay, place)))
        return max(best.values(), key=lambda chain: chain.score)

    def _gain(self, number: int, place: int) -> float:
        sighting = self.seen.sighting
        stay, is_last = sighting.stays[number], number == len(sighting.stays) - 1
        if place == len(self.places) - 1 and not self._stops.is_customer[self._rows[place]]:
            finished = stay.minutes >= _FINISHED_MIN and is_last
            return len(self.places) if finished else 1.0 if is_last else _DOUBTFUL
        if self._is_overnight(number) and place:
            return 0.0
        goes_on = is_last and sighting.standing
        sure = stay.certain and (goes_on or self._is_long_enough(number, place))
        return (1.0 if sure else _DOUBTFUL) * (
            1 - min(self._beyond_m[number, place] / _NEARER_M, 1) / 2
        )

    def _is_overnight(self, number: int) -> bool:
        """Whether the day's pings begin in this stay, so that the vehicle never drove there."""
        return self.seen.sighting.stays[number].arrival <= self.seen.sighting.first + 1

    def _is_long_enough(self, number: int, place: int) -> bool:
        stop = self._stops.items[self._rows[place]]
        planned = (stop.service_min or 0.0) + stop.parking_min
        return self.seen.sighting.stays[number].minutes >= _LEAST_SHARE * planned

    def _match_out_of_order(self, since: int) -> None:
        for number in range(since, len(self._metres)):
            stay = self.seen.sighting.stays[number]
            is_weak = not stay.certain or stay in self.seen.sighting.brief
            if number in self.places_of or is_weak or self._is_overnight(number):
                continue
            for place in np.flatnonzero(self._beyond_m[number] <= _SAME_DOOR_M).tolist():
                is_free = place not in self.places_of.values()
                is_order = self._stops.is_customer[self._rows[place]]
                if is_free and is_order and self._is_long_enough(number, place):
                    self.places_of[number] = place
                    break

    def _join_shunts(self) -> None:
        """Give a stay that has no place that of its neighbour, if it is there too."""
        stays = self.seen.sighting.stays
        onward = [(at, at + 1) for at in range(len(stays) - 1)]
        for known, other in (*onward, *((after, at) for at, after in reversed(onward))):
            if known in self.places_of and other not in self.places_of:
                gap = stays[max(known, other)].arrival - stays[min(known, other)].departure
                place = self.places_of[known]
                if gap <= _SHUNT_MIN and self._beyond_m[other, place] <= _SAME_DOOR_M:
                    self.places_of[other] = place
                    self.began = min(self.began, other)
