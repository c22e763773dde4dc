"""The stops of a project whose positions the planner should check."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from itt_core.model.errors import InputError
from itt_core.model.stops import Stop
from itt_core.project.roads import known_positions, network_of
from itt_core.project.state import Project
from itt_core.roads.addresses.book import PINNED, doubtful
from itt_core.roads.lines import Position
from itt_core.roads.parking import parking_places
from itt_core.roads.tables import FAR_M, gaps_m


class Doubt(NamedTuple):
    """Why a stop's position is in doubt, and the better place to `offer`, if one is known."""

    stop: Stop
    kind: str
    remark: str
    offer: Position | None = None


def position_doubts(project: Project) -> list[Doubt]:
    """One doubt per stop, the worst first. What the log shows outweighs what an address says."""
    unsure = doubtful(project.all_stops, project.address_book)
    doubts = [Doubt(stop, found.match.title(), found.remark) for stop, found in unsure]
    pins = {(found.lat, found.lon) for _, found in project.address_book if found.match == PINNED}
    others = (*_far_from_roads(project), *_parked_elsewhere(project))
    doubts += [doubt for doubt in others if (doubt.stop.lat, doubt.stop.lon) not in pins]
    return list({doubt.stop.id: doubt for doubt in doubts}.values())


def _far_from_roads(project: Project) -> Iterator[Doubt]:
    placed = [stop for stop in project.all_stops if stop.lat is not None]
    if placed and (network := network_of(project)):
        with suppress(InputError):  # the panel on roads says why they cannot be used
            gaps = gaps_m(network, known_positions(project.stops))
            for stop, gap_m in zip(placed, gaps, strict=True):
                if gap_m > FAR_M:
                    yield Doubt(stop, "Far", f"The nearest usable road is {gap_m:,.0f} m away.")


def _parked_elsewhere(project: Project) -> Iterator[Doubt]:
    if (visits := project.dataset.visits) is not None:
        for place in parking_places(project.all_stops, visits):
            remark = f"On {place.visits:,} visits, vehicles stood {place.distance_m:.0f} m away."
            yield Doubt(place.stop, "Parking", remark, (place.lat, place.lon))
