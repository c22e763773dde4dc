"""A project file and a folder of saved work in format version 2 open whole.

Both were written once, from a generated log, and are never written again. If a test here fails,
users' files would fail too: add a migration.
"""

import io
import json
import zipfile
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from dashboard.workspace import Workspace
from itt_core.advice.recommendation import recommendation
from itt_core.project.days import switch_day
from itt_core.storage.project_file import open_project
from tests.storage.documents import is_within

FILE = Path(__file__).with_name("version-2.itt")
FOLDER = Path(__file__).with_name("version-2-saved-work.zip")


@pytest.fixture
def workspace(tmp_path):
    with zipfile.ZipFile(FOLDER) as archive:
        archive.extractall(tmp_path)
    return Workspace(tmp_path / "own")


@pytest.fixture(params=["file", "folder"])
def project(request):
    if request.param == "file":
        return open_project(FILE.read_bytes(), FILE.name)
    return request.getfixturevalue("workspace").project


def test_every_value_and_table_comes_through(project):
    with zipfile.ZipFile(FILE) as archive:
        saved = json.loads(archive.read("project.json"))
        assert (saved.pop("format"), saved.pop("version")) == ("itt-project", 2)
        assert project.tracking.pings == archive.read(saved["tracking"].pop("pings"))
        for name in ("legs", "visits", "footprint", "tracks"):
            table = pd.read_parquet(io.BytesIO(archive.read(saved.pop(f"dataset.{name}"))))
            pd.testing.assert_frame_equal(getattr(project.dataset, name)[list(table)], table)
    assert is_within(saved.pop("dataset.origin"), project.dataset.origin)
    assert is_within([saved.pop("day.1")], project.other_days)
    assert is_within(saved, project)


def test_both_days_are_planned_and_up_to_date(project):
    monday = switch_day(project, 1)
    assert (monday.settings.day, project.settings.day) == (date(2026, 3, 2), date(2026, 3, 3))
    for day, plans in ((monday, 4), (project, 1)):
        assert [day.changed_since(each) for each in day.results] == [()] * plans
    pick = recommendation(monday).pick
    assert (pick.result, pick.outcome.violations) == (monday.handed_over, ())
    assert [route.stops for route in pick.plan.routes] == [("b", "depot", "a"), ("c",)]
    assert (monday.promises[0].end, monday.tracking.skipped) == (560, ("c",))


def test_the_folder_keeps_its_uploads_its_undo_steps_and_its_other_project(workspace):
    assert workspace.batches["fleet"].files[0].content.startswith(b"name,count,capacity_kg")
    workspace.undo()
    workspace.undo()
    assert workspace.project.stops.ids == ("depot", "a", "b", "c")

    ids = {name: project_id for project_id, name in workspace.projects.names().items()}
    workspace.switch(ids["A table of times"])
    assert workspace.project.dataset.table.upper.tolist() == [[0, 3], [4, 0]]
    assert workspace.take_messages()[0] == []
