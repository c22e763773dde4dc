import os

import pytest

from itt_core import InputError
from itt_core.exports.files import replacing
from itt_core.exports.store import Store, sweep
from itt_core.project.loading import Batch
from itt_core.readers import ReadOptions, Upload

pytestmark = pytest.mark.usefixtures("data_dir")


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    (path := tmp_path / "plan.csv").write_text("old")
    with pytest.raises(RuntimeError), replacing(path) as file:
        file.write(b"half")
        raise RuntimeError
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "old")]


def test_the_last_change_and_the_uploads_are_there_after_a_restart(tour_project, fleet_project):
    batches = {"log": Batch("log", (Upload("../a.csv", b"\xff"),), ReadOptions(day_first=True))}
    for project in (tour_project, fleet_project, tour_project, tour_project.set(margin=3)):
        Store.of("one").save(project)
        Store.of("one").save_batches(batches)
        assert Store.of("one").load() == (project, batches)
    assert Store.of("another").load() is None


def test_unreadable_work_is_set_aside_and_not_overwritten(tour_project):
    store = Store.of("one")
    store.save(tour_project)
    (store.folder / "project.itt").write_bytes(b"torn")
    with pytest.raises(InputError, match="were moved to"):
        store.load()
    store.save(tour_project)
    assert [each.read_bytes() for each in store.folder.glob("*/project.itt")] == [b"torn"]


def test_work_is_deleted_on_request_or_when_long_unvisited(tour_project, data_dir):
    gone, idle, back = stores = [Store.of(name) for name in ("gone", "idle", "back")]
    for store in stores:
        store.save(tour_project)
        os.utime(store.folder, (0, 0))
    gone.delete()
    back.load()
    sweep()
    assert list(data_dir.iterdir()) == [back.folder]
    assert idle.load() is None
