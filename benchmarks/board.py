"""How long a planner waits in Chromium on a day of 1,000 generated stops, and after a drag."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.dashboard import HEADER, page_changes, pages, row
from benchmarks.harness import print_table, timed
from itt_core import Fleet, Stop, Stops, VehicleType
from itt_core.demo import demo_project
from itt_core.project.state import Project
from itt_core.project.tasks import planning
from tests.browser.board import Board
from tests.browser.driving import Server, User, chromium

DRAGS = 5


def large_day(orders=1000):
    """The demo's log with orders scattered around its customers, planned by three strategies."""
    demo, rng = demo_project(), np.random.default_rng(0)
    near = rng.choice(np.array(demo.stops.customers), orders)
    stops = [
        Stop(
            id=f"order-{at}",
            name=f"Customer {at}",
            lat=round(stop.lat + rng.normal(0, 0.005), 5),
            lon=round(stop.lon + rng.normal(0, 0.008), 5),
            window_start=(opens := 480.0 + 60 * int(rng.integers(6))),
            window_end=opens + 180,
            demand=float(rng.integers(1, 6)),
        )
        for at, stop in enumerate(near)
    ]
    fleet = Fleet((VehicleType(count=30, capacity=130, shift_end=1020, break_min=30),))
    project = Project(
        name="A large day",
        stops=Stops((demo.stops.depot, *stops)),
        dataset=demo.dataset,
        settings=replace(
            demo.settings,
            fleet=fleet,
            options=replace(demo.settings.options, seconds=5, work=None, target=0.95),
        ),
    )
    return planning(project).run(project)


def edits(user, size):
    board = Board(user)
    waits = []
    for number in range(DRAGS):
        board.carry(board.stop(0, number), board.stop(1, number))
        waits.append(timed(board.drop)[1])
    yield row(f"From a drop to its figures, {size}", waits, 0.5)
    yield row(f"Best places for a stop, {size}", [timed(partial(board.press, "b"))[1]])


def rows():
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        folder, project = Path(name), large_day()
        with Server(folder, ITT_TILES="off") as server:
            user = User(browser).open(server)
            user.go("Plan")
            yield from edits(user, "demo")
            opening = timed(partial(user.open_project, project, folder))[1]
            yield row("Opening the day: its travel times and three simulations", [opening])
            visits = [page_changes(user) for _ in range(4)]
            for page, (first, *later) in zip(pages(user), zip(*visits, strict=True), strict=True):
                yield row(f"{page}, 1,000 stops, first visit", [first], 1)
                yield row(f"{page}, 1,000 stops, later visits", later, 1)
            user.go("Plan")
            yield from edits(user, "1,000 stops")


if __name__ == "__main__":
    print_table("A large day in the dashboard", HEADER, rows())
