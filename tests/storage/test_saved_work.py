import os
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from itt_core import InputError
from itt_core.project.days import add_day
from itt_core.project.loading import Batch
from itt_core.project.state import Project
from itt_core.readers import ReadOptions, Upload
from itt_core.storage import folders
from itt_core.storage.files import replacing
from itt_core.storage.parts import Work
from tests.cases import town_stops, with_windows

BATCHES = {"log": Batch("log", (Upload("../a.csv", b"\xff"),), ReadOptions(day_first=True))}


def save(opened, *projects):
    for project in projects:
        opened.change(lambda _, project=project: Work(project, BATCHES))


def content_with(folder, text):
    (path,) = (each for each in folder.glob("work/contents/*") if text in each.read_bytes())
    return path


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    (path := tmp_path / "plan.csv").write_text("old")
    with pytest.raises(RuntimeError), replacing(path) as file:
        file.write(b"half")
        raise RuntimeError
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "old")]


def test_the_last_change_and_the_uploads_are_there_after_a_restart(reopen, tour_project, told):
    data = tour_project.dataset
    no_visits = replace(data, legs=data.legs.head(0), visits=data.visits.head(0))
    stops_alone = Project(stops=tour_project.stops)
    for project in (stops_alone, replace(stops_alone, dataset=no_visits), tour_project):
        save(reopen(), project)
        again = reopen().work
        assert again == Work(project, BATCHES)
        assert (again.project.dataset.legs is None) == (project is stops_alone)
    assert told == []


def test_looking_leaves_nothing_on_disk(reopen, tmp_path):
    reopen().refresh()
    assert list(tmp_path.iterdir()) == []


def test_changes_are_undone_and_redone_across_restarts(reopen, tour_project):
    steps = [Project(), tour_project, tour_project.set(margin=3)]
    save(reopen(), *steps[1:], steps[-1])
    for back, expected in [(True, 1), (True, 0), (True, 0), (False, 1), (False, 2), (True, 1)]:
        reopen().move(back)
        assert reopen().work.project == steps[expected]
    save(opened := reopen(), tour_project.set(margin=4))
    opened.move(back=False)
    assert opened.work.project.settings.margin == 4


def test_a_large_part_is_stored_once_and_goes_with_its_last_version(
    reopen, tour_project, tmp_path, monkeypatch
):
    monkeypatch.setattr("itt_core.storage.saved_work.UNDO_STEPS", 2)
    monkeypatch.setattr("itt_core.storage.saved_work._SPARE_STEPS", 1)
    save(opened := reopen(), tour_project)
    stored = set(tmp_path.glob("work/contents/*.parquet"))
    save(opened, *(tour_project.set(margin=margin) for margin in range(5)))
    assert set(tmp_path.glob("work/contents/*.parquet")) == stored != set()
    assert reopen().work.project == tour_project.set(margin=4)
    save(opened, *(Project().set(margin=margin) for margin in range(5)))
    assert list(tmp_path.glob("work/contents/*.parquet")) == []


def test_a_damaged_part_goes_back_to_its_last_good_version(reopen, tour_project, tmp_path, told):
    edited = tour_project.with_stops(with_windows(town_stops())).set(margin=3)
    save(reopen(), tour_project, edited)
    content_with(tmp_path, b"window_end").write_bytes(b"torn")
    assert reopen().work.project == tour_project.set(margin=3)
    (message,) = told
    assert "the stop list cannot be read. That part is back as it was on" in message
    save(reopen(), edited)
    assert reopen().work.project == edited


def test_a_day_never_gets_the_stops_of_another(reopen, tour_project, tmp_path, told):
    tuesday = add_day(tour_project).with_stops(with_windows(town_stops())).set(stop_ids=("01",))
    save(reopen(), tour_project, tuesday)
    content_with(tmp_path, b"window_end").unlink()
    assert reopen().work.project == replace(tuesday, stops=None).set(stop_ids=None)
    assert "There is no earlier version" in told[0]


def test_a_lost_log_outdates_the_plans_and_loses_nothing_else(reopen, tour_project, tmp_path, told):
    save(reopen(), tour_project)
    content_with(tmp_path, b"duration_s").write_bytes(b"")
    project = reopen().work.project
    assert (project.stops, project.results) == (tour_project.stops, tour_project.results)
    assert project.changed_since(project.results[0]) == ("the travel-time data",)
    assert "the log's drives cannot be read" in told[0]


@pytest.mark.parametrize(
    "spoil",
    [lambda old: b"", lambda old: b"torn", lambda old: old[:5000], lambda old: old[:4096] * 7],
)
def test_a_damaged_database_loses_only_the_undo_steps(spoil, reopen, tour_project, tmp_path):
    save(reopen(), tour_project, tour_project.set(margin=3))
    database = tmp_path / "work" / "work.sqlite"
    database.write_bytes(spoil(database.read_bytes()))
    assert reopen().work == Work(tour_project.set(margin=3), BATCHES)


def test_an_altered_version_is_noticed(reopen, tour_project, tmp_path, told):
    save(reopen(), tour_project, tour_project.set(margin=37))
    with closing(sqlite3.connect(tmp_path / "work" / "work.sqlite")) as db, db:
        db.execute("UPDATE versions SET document = replace(document, '37.0', '73.0')")
    assert (reopen().work.project.settings.margin, told) == (37, [])
    (tmp_path / "work" / "latest" / "p.json").unlink()
    assert reopen().work.project == tour_project
    assert "the last change to a project was lost" in told[0]


def test_a_change_that_the_disk_refuses_is_kept_and_saved_later(reopen, tmp_path):
    (tmp_path / "work").touch()
    opened = reopen()
    with pytest.raises(InputError, match=r"cannot be saved.*ITT_DATA_DIR"):
        save(opened, Project(name="Kept"))
    (tmp_path / "work").unlink()
    opened.change(lambda work: Work(work.project.set(margin=3)))
    assert reopen().work.project == Project(name="Kept").set(margin=3)


def test_work_expires_counted_from_the_last_visit_and_never_the_owners(data_dir):
    idle, back, own = folders.user_folder("idle"), folders.user_folder("back"), folders.own_folder()
    for folder in (idle, back, own):
        folder.mkdir(parents=True)
        os.utime(folder, (0, 0))
    folders.mark_visit(back)
    folders.delete_expired(30)
    assert set(data_dir.iterdir()) == {back, own}


def test_only_a_shared_server_expires_work_unasked(monkeypatch):
    monkeypatch.delenv("ITT_KEEP_DAYS", raising=False)
    assert (folders.keep_days(is_shared=True), folders.keep_days(is_shared=False)) == (30, None)
    monkeypatch.setenv("ITT_KEEP_DAYS", "7")
    assert folders.keep_days(is_shared=False) == 7
