"""The files a project can be handed over as, by their endings."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from itt_core.advice.recommendation import Recommendation, recommendation
from itt_core.exports.geojson import routes_geojson
from itt_core.exports.gpx import routes_gpx
from itt_core.exports.messages import messages_csv
from itt_core.exports.replan_sheets import replan_sheets
from itt_core.exports.report import report_bytes
from itt_core.exports.route_csv import routes_csv
from itt_core.exports.workbook import workbook_bytes
from itt_core.model.errors import InputError
from itt_core.project.replanned import replanned_day
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project
from itt_core.storage.files import replacing
from itt_core.storage.project_file import project_bytes


@dataclass(frozen=True)
class Format:
    """A kind of file, with the words on its button and the function that makes it."""

    title: str
    media_type: str
    render: Callable[[Project], bytes]
    needs_positions: bool = False

    def write(self, project: Project, path: Path) -> None:
        """Write the file whole or not at all."""
        with replacing(path) as file:
            file.write(self.render(project))


def _of_recommendation(
    render: Callable[[Project, Recommendation], bytes],
) -> Callable[[Project], bytes]:
    def of_project(project: Project) -> bytes:
        if (found := recommendation(project)) is None:
            raise InputError("There is no plan to hand over yet. Make one first.")
        return render(project, found)

    return of_project


def _of_plan(render: Callable[[Project, ScoredPlan], bytes]) -> Callable[[Project], bytes]:
    return _of_recommendation(lambda project, found: render(project, found.pick))


def _map_file(
    title: str, media_type: str, render: Callable[[Project, ScoredPlan], bytes]
) -> Format:
    def with_positions(project: Project, plan: ScoredPlan) -> bytes:
        if not plan.outcome.problem.stops.has_positions:
            raise InputError(
                "A map file needs the position of every stop. Add lat and lon to the stop list, "
                "or take the routes as CSV."
            )
        return render(project, plan)

    return Format(title, media_type, _of_plan(with_positions), needs_positions=True)


def _driver_sheets(project: Project, found: Recommendation) -> bytes:
    """Once a replan of the plan is accepted, they hold what is left of the new routes."""
    today = None if found.pick.replanned_at is None else replanned_day(project)
    return replan_sheets(project, today) if today else workbook_bytes(project, found)


_EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

FORMATS = {
    ".html": Format("Manager's report", "text/html", _of_recommendation(report_bytes)),
    ".xlsx": Format("Driver sheets", _EXCEL, _of_recommendation(_driver_sheets)),
    ".csv": Format("Routes as CSV", "text/csv", _of_plan(routes_csv)),
    ".messages.csv": Format("Customer messages", "text/csv", _of_plan(messages_csv)),
    ".gpx": _map_file("Routes as GPX", "application/gpx+xml", routes_gpx),
    ".geojson": _map_file("Routes as GeoJSON", "application/geo+json", routes_geojson),
    ".itt": Format("Save the project", "application/zip", project_bytes),
}


def format_of(path: Path) -> Format:
    """The format that a file's ending names. Ask before solving, so a typo wastes no time."""
    endings = [ending for ending in FORMATS if path.name.lower().endswith(ending)]
    if not endings:
        raise InputError(f"{path} names no known format. End it in one of {', '.join(FORMATS)}.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}. Create it, or write elsewhere.")
    return FORMATS[max(endings, key=len)]
