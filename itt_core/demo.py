"""The demo: generated pings, read like any upload, and plans that were solved beforehand.

`make demo` solves the plans again. All figures are computed from them when shown.
"""

from dataclasses import replace
from functools import cache

from itt_core.gps import VisitRules, demo_pings, demo_stops
from itt_core.gps.generated import DEMO_TIMEZONE
from itt_core.model.bundle import DATA
from itt_core.model.fleet import Fleet, VehicleType
from itt_core.model.options import SolveOptions
from itt_core.model.stops import Stops
from itt_core.project import tasks
from itt_core.project.dataset import Dataset, dataset_from_log
from itt_core.project.derived import split_of
from itt_core.project.loading import blank_like
from itt_core.project.settings import Settings, usual_strategies
from itt_core.project.state import Project
from itt_core.readers import ReadOptions, Upload, read_log
from itt_core.storage.contents import Contents
from itt_core.storage.document import document_of, read_document
from itt_core.storage.parts import Work, decode_part, join

DEMO_NAME = "Demo: Braunschweig"

_SOLVED = DATA / "demo" / "project.json"
_VANS = VehicleType(name="Van", count=3, capacities=(("crates", 100),), shift_end=16 * 60)
_FLEET = Fleet(
    (
        _VANS,
        replace(
            _VANS,
            name="Small electric van",
            capacities=(("crates", 40),),
            reload=True,
            reload_min=10,
            cost_per_vehicle=25,
            cost_per_km=0.12,
        ),
    )
)


@cache
def demo_project() -> Project:
    _, saved = read_document(_SOLVED.read_bytes(), _SOLVED.name)
    parts = {name: decode_part(name, part, Contents()) for name, part in saved.items()}
    project = replace(join(parts).project, dataset=_dataset())
    # Another processor may round the generated log's last digits otherwise, which is no change.
    results = tuple(replace(each, inputs=project.inputs) for each in project.results)
    return replace(project, results=results)


def own_part(demo: Project) -> Project:
    """A project with nothing of the demo's in it but the stops that a user has typed there."""
    places = {(stop.lat, stop.lon) for stop in demo_stops()}
    typed = [stop for stop in demo.stops or () if (stop.lat, stop.lon) not in places]
    if not typed:
        return blank_like(demo)
    stops = Stops(tuple(dict.fromkeys((demo.all_stops.depot, *typed))))
    return replace(blank_like(demo), stops=stops, day_name="Typed in the demo")


def solve_demo() -> Project:
    settings = Settings(
        start=7 * 60 + 30,
        fleet=_FLEET,
        strategies=usual_strategies(_FLEET),
        # The clock is set wide so that the counted work alone decides the plans.
        options=SolveOptions(seconds=600, work=15),
    )
    project = Project(name=DEMO_NAME, stops=demo_stops(), dataset=_dataset(), settings=settings)
    for task in (tasks.planning, tasks.curve, lambda p: tasks.backtesting(p, split_of(p))):
        project = task(project).run(project)
    usual = Settings().options
    results = tuple(
        replace(each, options=replace(each.options, seconds=usual.seconds, work=None))
        for each in project.results
    )
    return replace(project.set(options=usual), results=results)


@cache
def _dataset() -> Dataset:
    upload = Upload("generated-pings.parquet", demo_pings().to_parquet(compression=None))
    log = read_log(upload, ReadOptions(timezone=DEMO_TIMEZONE))
    return dataset_from_log(log, VisitRules(), generated=True)


if __name__ == "__main__":
    without_log = Work(replace(solve_demo(), dataset=Dataset()))
    _SOLVED.write_bytes(document_of(without_log, Contents()) + b"\n")
