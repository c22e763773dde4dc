"""Saves that are killed half-way, and saves from two processes at once."""

import itertools
import multiprocessing
import os
import shutil
import signal
import sys
from dataclasses import replace

import pytest

from itt_core import Stop
from itt_core.project.state import Project
from itt_core.storage.parts import Work
from tests.cases import town_stops, with_windows

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="the children are forked"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]

# Every call that can change the disk.
STEPS = {"execute", "mkdir", "open", "write", "flush", "fsync", "replace", "unlink", "close"}


def in_a_child(action, *arguments):
    child = multiprocessing.get_context("fork").Process(target=action, args=arguments)
    child.start()
    return child


def test_a_save_killed_at_any_step_leaves_the_old_work_or_the_new(
    reopen, tmp_path, told, monkeypatch
):
    # With so short a history, the save also drops a version and clears its contents away.
    monkeypatch.setattr("itt_core.storage.saved_work.UNDO_STEPS", 1)
    monkeypatch.setattr("itt_core.storage.saved_work._SPARE_STEPS", 1)
    stops = with_windows(town_stops())
    first, old, new = (
        Work(Project(name=name, stops=stops.select(stops.ids[:count])))
        for name, count in (("First", 8), ("Old", 7), ("New", 6))
    )
    for work in (Work(Project(name="Dropped")), first, old):
        reopen("before").change(lambda _, work=work: work)

    def save_until(step):
        opened, calls = reopen(), itertools.count()

        def watch(frame, event, function):
            if event == "c_call" and function.__name__ in STEPS and next(calls) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        sys.setprofile(watch)
        opened.change(lambda _: new)
        os._exit(0)

    found = []
    for step in itertools.count():
        shutil.rmtree(tmp_path / "work", ignore_errors=True)
        shutil.copytree(tmp_path / "before", tmp_path / "work")
        (child := in_a_child(save_until, step)).join()
        found.append([old, new].index((opened := reopen()).work))
        opened.move(back=True)
        assert opened.work == (first, old)[found[-1]]
        if child.exitcode != -signal.SIGKILL:
            break
    assert (child.exitcode, told) == (0, [])
    assert found == sorted(found)
    assert min(found.count(0), found.count(1)) >= 10
    assert len(list(tmp_path.glob("work/contents/*"))) == 2


def test_two_processes_writing_at_once_erase_nothing(reopen, told):
    def add_customers(prefix):
        opened = reopen()
        for at in range(15):

            def add(work, stop=Stop(id=f"{prefix}{at}")):  # noqa: B008
                return Work(replace(work.project, customers=(*work.project.customers, stop)))

            opened.change(add)

    children = [in_a_child(add_customers, prefix) for prefix in "ab"]
    for child in children:
        child.join()
    assert [child.exitcode for child in children] == [0, 0]
    ids = sorted(stop.id for stop in reopen().work.project.customers)
    assert (ids, told) == (sorted(f"{prefix}{at}" for prefix in "ab" for at in range(15)), [])


def test_a_server_with_an_old_view_keeps_the_other_servers_log(reopen, tour_project):
    one, other = reopen(), reopen()
    one.change(lambda work: Work(replace(work.project, dataset=tour_project.dataset)))
    other.change(lambda work: Work(work.project.with_stops(tour_project.stops)))
    one.refresh()
    for opened in (one, other, reopen()):
        assert opened.work.project == Project(
            stops=tour_project.stops, dataset=tour_project.dataset
        )


def test_plans_that_arrive_during_an_upload_are_kept_without_reading_twice(reopen, tour_project):
    opened, readings = reopen(), []

    def read_log(work):
        readings.append(work)
        opened.change(lambda now: Work(now.project.keep(*tour_project.results)))
        return Work(replace(work.project, dataset=tour_project.dataset))

    opened.change(read_log)
    assert reopen().work.project == replace(tour_project, stops=None, settings=Project().settings)
    assert len(readings) == 1
