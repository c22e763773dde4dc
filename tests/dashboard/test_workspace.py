from dataclasses import replace

import pytest

from dashboard.projects import DEMO
from dashboard.workspace import Workspace
from itt_core import Stop, Stops
from itt_core.exports.records import stops_table
from itt_core.model.options import ignore_progress
from itt_core.project.days import all_days, day_label
from itt_core.project.loading import Batch
from itt_core.project.state import Project
from itt_core.project.tasks import planning
from tests.cases import town_stops, upload_of


def orders(name):
    return Batch("stops", (upload_of(stops_table(town_stops()), f"{name}.csv"),))


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "user")


def test_stops_typed_over_the_demo_stay_there_and_come_along(workspace):
    typed = Stop(id="mine", lat=52.3, lon=10.5)
    workspace.update(lambda demo: demo.with_stops(Stops((*demo.stops, typed))))
    workspace.upload(orders("Monday"), ignore_progress)
    first, second = all_days(workspace.project)
    assert (first.stops.customers, day_label(second)) == ((typed,), "Monday")
    assert workspace.project.dataset.legs is None
    workspace.switch(DEMO)
    assert Workspace(workspace.projects.saved.folder).project.stops["mine"] == typed


def test_an_upload_is_undone_and_redone(workspace):
    workspace.add(Project())
    for name in ("Monday", "Tuesday"):
        workspace.upload(orders(name), ignore_progress)
    for back, day in ((True, "Monday"), (False, "Tuesday")):
        workspace.undo(back)
        assert workspace.batches["stops"].files[0].name == f"{day}.csv"
        assert all_days(workspace.project)[-1].day_name == day
    assert workspace.take_messages() == (
        [],
        ["Undid the upload of Tuesday.csv.", "Redid the upload of Tuesday.csv."],
    )


def test_a_solve_ends_in_its_own_day_and_project(workspace, tour_project, monkeypatch):
    endings = []
    monkeypatch.setattr(workspace, "run", lambda orders, keep: endings.append(keep))
    workspace.add(replace(tour_project, results=()))
    first = workspace.projects.open.id
    workspace.start(planning)
    workspace.upload(orders("Tuesday"), ignore_progress)
    workspace.add(Project())
    endings[0]({0: tour_project.results[0].plan})
    assert list(workspace.projects.names().values())[:2] == ["My project", "My project (2)"]
    workspace.switch(first)
    assert [day.results for day in all_days(workspace.project)] == [tour_project.results[:1], ()]


def test_deleting_a_project_leaves_no_trace_of_it_and_spares_the_others(workspace, tour_project):
    workspace.add(Project(name="Kept"))
    workspace.add(tour_project.renamed("Secret"))
    other_server = Workspace(folder := workspace.projects.saved.folder)
    workspace.delete_project()
    other_server.refresh()
    assert workspace.project.name == other_server.project.name == "Kept"
    left = b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())
    assert not any(word in left for word in (b"Secret", b"Bakery", b"PAR1"))
