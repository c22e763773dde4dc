"""Against a real `dask scheduler` and two `dask worker` processes on loopback."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from datetime import date

import pytest

from itt_core.cli import main
from itt_core.gps import cluster, demo_stops, generate_pings, observe_files
from itt_core.gps.observations import combined
from itt_core.model.bundle import DATA
from itt_core.model.errors import InputError
from tests.gps.journeys import write_daily

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def dask(*arguments, folder):
    command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", "at.json"]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def running_cluster(folder, workers):
    with ExitStack() as stack:
        process = stack.enter_context(dask("scheduler", "--port", "0", folder=folder))
        for _ in range(workers):
            flags = ["--no-nanny", "--nthreads", "1", "--local-directory", "."]
            stack.enter_context(dask("worker", *flags, folder=folder))
        with distributed.Client(scheduler_file=folder / "at.json", timeout=120) as client:
            if workers:
                client.wait_for_workers(workers, timeout=120)
            yield client, process


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with running_cluster(tmp_path_factory.mktemp("cluster"), workers=2) as (client, _):
        yield client


@pytest.fixture
def log(tmp_path):
    """Night shifts, in files of which only the later ones show that the day comes first."""
    fleet = generate_pings(demo_stops(), 6, seed=2, start=19 * 60, first_day=date(2026, 3, 10))
    return write_daily(fleet.pings, tmp_path / "log", "%d/%m/%Y %H:%M:%S")


def test_two_workers_find_the_same_legs_as_the_local_run(client, log, monkeypatch, capsys):
    monkeypatch.chdir(log.parent)
    command = ["legs", "log", "--stops", str(DATA / "demo" / "stops.csv")]
    outputs = []
    for where in ([], ["--scheduler", client.scheduler.address]):
        with pytest.raises(SystemExit) as end:
            main([*command, *where])
        assert end.value.code == 0
        outputs.append(capsys.readouterr().out)
    assert outputs[0].count("\n") > 1000
    assert outputs[1] == outputs[0]
    tasks_done = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert [count > 0 for count in tasks_done.values()] == [True, True]


def test_a_bad_file_on_a_worker_gives_the_readers_message(client, log):
    (log / "cut.parquet").write_bytes(b"PAR1 and no more")
    address = client.scheduler.address
    with pytest.raises(InputError, match=r"cut\.parquet"), observe_files(log, scheduler=address):
        pass


def test_workers_that_cannot_see_the_files_say_so(client, tmp_path):
    unseen = [tmp_path / "gone.csv"]
    with (
        pytest.raises(InputError, match=r"cannot see .*gone\.csv"),
        cluster.mapper(client.scheduler.address, unseen),
    ):
        pass


def test_a_killed_worker_changes_nothing_and_losing_the_last_is_explained(
    log, tmp_path, monkeypatch
):
    monkeypatch.setattr(cluster, "_PATIENCE_S", 2)
    with running_cluster(tmp_path, workers=2) as (client, _):
        alive = list(client.run(os.getpid).values())

        def legs_while_a_worker_dies():
            victims = [alive.pop()]

            def kill(progress):
                if victims and progress.message.startswith("Read 2 "):
                    os.kill(victims.pop(), signal.SIGKILL)

            with observe_files(log, scheduler=client.scheduler.address, on_progress=kill) as parts:
                assert not victims
                return combined(parts).legs

        with observe_files(log) as parts:
            assert legs_while_a_worker_dies().equals(combined(parts).legs)
        with pytest.raises(InputError, match="All Dask workers went away"):
            legs_while_a_worker_dies()


def test_a_scheduler_without_workers_is_explained(log, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_S", 2)
    with (
        running_cluster(tmp_path, workers=0) as (client, _),
        pytest.raises(InputError, match="has no workers"),
        observe_files(log, scheduler=client.scheduler.address),
    ):
        pass


def test_an_address_where_nothing_listens_is_explained(log, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_S", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask"), observe_files(log, scheduler=address):
            pass


def test_without_dask_the_remedy_is_named(log, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"install .dask"), observe_files(log, scheduler="unused"):
        pass
