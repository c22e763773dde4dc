"""The flags that name roads, and a geocoder for addresses."""

from dataclasses import dataclass
from typing import Annotated

from itt_core.cli.flags import options_under
from itt_core.cli.reading import progress_printer
from itt_core.intervals.on_roads import USUAL_ROAD_FACTOR
from itt_core.model.errors import InputError
from itt_core.project.roads import keep_tables_on_disk, with_roads
from itt_core.project.state import Project
from itt_core.roads.sources import RoadSource, named_source

_option = options_under("Roads")

Roads = Annotated[
    str | None,
    _option("An OpenStreetMap extract, or your OSRM server's URL.", metavar="EXTRACT|URL"),
]
RoadFactor = Annotated[
    float | None,
    _option(f"With no log: times the free-flow time; else {USUAL_ROAD_FACTOR:g}.", "--road-factor"),
]


@dataclass(frozen=True)
class RoadChoice:
    source: RoadSource | None
    factor: float | None = None

    def apply(self, project: Project, timed_by_roads: bool = True) -> Project:
        """The project on the chosen roads, with its addresses looked up."""
        if self.factor is not None and not (timed_by_roads and self.source):
            raise InputError(
                "--road-factor goes with --roads alone. Leave it out with a log, table or speed."
            )
        if self.source is None:
            return project
        factor = USUAL_ROAD_FACTOR if self.factor is None else self.factor
        project = project.set(road_factor=factor if timed_by_roads else None)
        return with_roads(project, self.source, progress_printer())


def road_flags(roads: Roads = None, road_factor: RoadFactor = None) -> RoadChoice:
    keep_tables_on_disk()
    return RoadChoice(None if roads is None else named_source(roads), road_factor)
