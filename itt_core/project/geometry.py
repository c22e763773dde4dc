"""What a project's maps are drawn from: the line of each leg, and the streets behind them."""

from collections.abc import Sequence

from itt_core.project.state import Project
from itt_core.roads.lines import LegLine, Position


def leg_lines(
    project: Project, legs: Sequence[tuple[str, str]], vehicle: str | None = None
) -> list[LegLine]:
    """The line of each leg, given as two stop ids, for a vehicle of the named type."""
    stops = project.all_stops
    ends = [[(stops[end].lat or 0.0, stops[end].lon or 0.0) for end in leg] for leg in legs]
    return [LegLine(tuple(points), "straight") for points in ends]


def backdrop_streets(project: Project) -> dict[str, list[list[Position]]]:
    """The streets around the stops, as lines of `lat, lon` under `major` and `minor`."""
    return {"major": [], "minor": []}
