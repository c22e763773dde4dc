"""The files a project can be handed over as, by their endings."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from itt_core.advice.recommendation import Recommendation, recommendation
from itt_core.evaluation.simulation import Outcome
from itt_core.exports.report import report_bytes
from itt_core.exports.routes import routes_csv, routes_geojson, routes_gpx
from itt_core.exports.workbook import workbook_bytes
from itt_core.model.errors import InputError
from itt_core.project.state import Project
from itt_core.storage.files import replacing
from itt_core.storage.project_file import project_bytes


@dataclass(frozen=True)
class Format:
    title: str
    media_type: str
    render: Callable[[Project], bytes]
    needs_positions: bool = False

    def write(self, project: Project, path: Path) -> None:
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


def _of_routes(render: Callable[[Outcome, float], bytes]) -> Callable[[Project], bytes]:
    return _of_recommendation(
        lambda project, v: render(v.pick.outcome, project.settings.confidence)
    )


_EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

FORMATS = {
    ".html": Format("Manager's report", "text/html", _of_recommendation(report_bytes)),
    ".xlsx": Format("Driver sheets", _EXCEL, _of_recommendation(workbook_bytes)),
    ".csv": Format("Routes as CSV", "text/csv", _of_routes(routes_csv)),
    ".gpx": Format("Routes as GPX", "application/gpx+xml", _of_routes(routes_gpx), True),
    ".geojson": Format(
        "Routes as GeoJSON", "application/geo+json", _of_routes(routes_geojson), True
    ),
    ".itt": Format("Save the project", "application/zip", project_bytes),
}


def format_of(path: Path) -> Format:
    """Asked before any solving, so that a slip in the name wastes no time."""
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path} names no known format. End it in one of {', '.join(FORMATS)}.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent}. Create it, or write elsewhere.")
    return FORMATS[path.suffix.lower()]
