"""What each release has saved opens whole, and stays as it is."""

import json
import shutil
import zipfile

import pytest

from dashboard.workspace import Workspace
from itt_core.cli import main
from itt_core.storage.finding import projects_in
from itt_core.storage.folders import own_folder
from itt_core.storage.project_file import open_project, project_bytes
from tests.storage.documents import is_within

SAVED_WORK = "saved-work/user-c62e4615bd39e222572f3a1bf7c2132e"
FILES = ("demo.itt", "fleet.itt", "tour.itt")


@pytest.fixture
def released(shared_data, tmp_path):
    copy = shutil.copytree(shared_data / "released" / "d8c9a53", tmp_path / "released")
    for path in (copy, *copy.rglob("*")):
        path.chmod(0o700)
    return copy


@pytest.fixture
def earlier(released, data_dir):
    """The released saved work, where a server looks for it."""
    return shutil.copytree(released / "saved-work", data_dir) / SAVED_WORK.partition("/")[2]


def files_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", [*FILES, SAVED_WORK])
def test_the_command_reports_what_was_saved(name, released, capsys):
    expected = json.loads((released / "expected.json").read_text("utf-8"))
    assert set(expected) == {*FILES, SAVED_WORK}
    before = files_of(released)
    with pytest.raises(SystemExit):
        main(["project", str(released / name), "--json"])
    printed = json.loads(capsys.readouterr().out)
    assert {key: printed[key] for key in expected[name]} == expected[name]
    assert (printed["notes"], files_of(released)) == ([], before)


@pytest.mark.parametrize("name", FILES)
def test_every_value_and_row_comes_through_and_no_plan_is_outdated(name, released):
    project = open_project(project_bytes(open_project((released / name).read_bytes(), name)), name)
    with zipfile.ZipFile(released / name) as archive:
        old = json.loads(archive.read("project.json"))
        for table in set(old["tables"]) - {"table"}:
            rows = archive.read(f"{table}.csv").count(b"\n") - 1
            assert len(getattr(project.dataset, table)) == rows
    for result in old["results"]:
        del result["inputs"]
    assert is_within({key: old[key] for key in ("name", "stops", "settings", "results")}, project)
    assert is_within(old["origin"], project.dataset.origin)
    assert {project.changed_since(each) for each in project.results} == {()}


def test_a_shared_server_goes_on_in_the_same_folder_and_takes_it_in_once(earlier):
    before = files_of(earlier)
    workspace = Workspace(earlier)
    assert workspace.project.name == "Renamed after the last full save"
    assert workspace.batches["stops"].files[0].content.startswith(b"id,lat,lon")
    workspace.update(lambda project: project.renamed("Later"))
    assert [work.project.name for work in projects_in(earlier, pytest.fail)] == ["Later"]
    workspace.delete_project()
    assert list(Workspace(earlier).projects.names()) == ["demo"]
    assert before.items() <= files_of(earlier).items()


def test_the_owner_takes_over_work_saved_under_a_cookie(earlier):
    before = files_of(earlier)
    for _ in range(2):
        (workspace := Workspace(own_folder())).take_over([earlier])
    assert workspace.project.name == "Renamed after the last full save"
    assert (len(workspace.projects.names()), files_of(earlier)) == (2, before)
    workspace.delete()
    assert list(earlier.parent.iterdir()) == []


@pytest.mark.parametrize(
    ("file", "name", "has_log"),
    [
        ("stops.zip", "Renamed after the last full save", True),
        ("project.itt", "Renamed after the last full save", False),
        ("changes-2886c233029ead94.json", "Zwei Fahrzeugtypen", True),
    ],
)
def test_one_damaged_file_of_version_1_loses_only_its_part(file, name, has_log, earlier, told):
    (earlier / file).write_bytes(b"torn")
    (project,) = (work.project for work in projects_in(earlier, told.append))
    assert (project.name, len(project.stops)) == (name, 61)
    assert (project.dataset.legs is not None) == has_log
    assert "cannot be read" in told[0]


def test_work_that_version_1_set_aside_is_found_again(earlier):
    files = list(earlier.iterdir())
    (earlier / "unreadable-1").mkdir()
    for file in files:
        file.rename(earlier / "unreadable-1" / file.name)
    assert Workspace(earlier).project.name == "Renamed after the last full save"
