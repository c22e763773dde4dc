"""`itt project`"""

from pathlib import Path
from typing import Annotated

import typer

from itt_core.cli.printing import print_json
from itt_core.cli.project_flags import Json
from itt_core.cli.reading import tell
from itt_core.model.errors import InputError
from itt_core.project.days import all_days, day_label
from itt_core.project.state import Day, Project, Purpose
from itt_core.project.words import counted
from itt_core.storage.finding import holds_work, projects_in
from itt_core.storage.project_file import open_project


def project(
    path: Annotated[Path, typer.Argument(help="A project file, or a folder of saved work.")],
    json: Json = False,
) -> None:
    """Say what a project file or a folder of saved work holds. It changes nothing."""
    notes: list[str] = []
    first, *others = _projects(path, notes)
    for note in notes:
        tell(note)
    if json:
        rest = {"other_projects": [_document(each) for each in others], "notes": notes}
        print_json(_document(first) | rest)
    else:
        print("\n\n".join("\n".join(_lines(each)) for each in (first, *others)))


def _projects(path: Path, notes: list[str]) -> list[Project]:
    try:
        if not path.is_dir():
            return [open_project(path.read_bytes(), path.name, notes.append)]
        folders = [path] if holds_work(path) else list(filter(holds_work, sorted(path.iterdir())))
    except OSError as error:
        raise InputError(
            f"{path} cannot be opened: {error.strerror}. Check the path and its rights."
        ) from None
    if len(folders) > 1:
        raise InputError(
            f"{path} holds the work of {len(folders):,} users. Name the folder of one, such as "
            f"{folders[0]}."
        )
    found = [each.project for at in folders for each in projects_in(at.resolve(), notes.append)]
    if not found:
        remedy = "Name a project file, or the folder that the Report page names."
        raise InputError(" ".join([*notes, f"{path} holds no saved project.", remedy]))
    return found


def _document(project: Project) -> dict[str, object]:
    """The open day's stops and plans, and a list of all days."""
    days = {day.day_number: _day_document(day) for day in all_days(project)}
    return days[project.day_number] | {"name": project.name, "days": list(days.values())}


def _day_document(day: Day) -> dict[str, object]:
    plans = (each for each in day.results if each.purpose == Purpose.PLANS)
    return {
        "name": day_label(day),
        "date": day.day and day.day.isoformat(),
        "stops": len(day.stops or ()),
        "plans": {each.name: [list(route.stops) for route in each.plan.routes] for each in plans},
        "handed_over": day.handed_over and day.handed_over.name,
    }


def _lines(project: Project) -> list[str]:
    legs = project.dataset.legs
    lines = [project.name + ("" if legs is None else f": a log of {counted(len(legs), 'drive')}")]
    for day in all_days(project):
        handed = f"; “{day.handed_over.name}” was handed over" if day.handed_over else ""
        lines.append(f"  {day_label(day)}: {counted(len(day.stops or ()), 'stop')}{handed}")
        for each in (each for each in day.results if each.purpose == Purpose.PLANS):
            lines.append(f"    {each.name}: {counted(len(each.plan.routes), 'route')}")
    return lines
