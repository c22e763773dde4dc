import os
from functools import partial
from pathlib import Path

import pytest

from itt_core import Fleet, VehicleType
from itt_core.project import tasks
from itt_core.project.derived import split_of
from tests.cases import AWKWARD_NAMES, solved, town_project, town_stops, with_windows

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """The real logs and published instances, which are read in place and never committed."""
    if not SHARED_DATA.is_dir():
        pytest.skip("the real data sets are not in ../shared/data")
    return SHARED_DATA


@pytest.fixture(scope="session", autouse=True)
def roads_cache(tmp_path_factory):
    """Prepared roads are kept out of the tester's own cache."""
    os.environ["ITT_ROADS_CACHE"] = str(tmp_path_factory.mktemp("roads"))


@pytest.fixture
def data_dir(tmp_path, monkeypatch):
    """Where users' work is kept, in place of the tester's own folder."""
    monkeypatch.setenv("ITT_DATA_DIR", str(tmp_path / "data"))
    return tmp_path / "data"


@pytest.fixture(scope="session")
def tour_project():
    """Seven stops without windows, solved by the paper's three strategies."""
    return solved(town_project())


@pytest.fixture(scope="session")
def fleet_project():
    """Stops with windows and awkward names, solved for a fleet and backtested."""
    project = town_project(
        with_windows(town_stops(AWKWARD_NAMES)),
        fleet=Fleet((VehicleType(name="<i>Van</i>", count=3, capacity=8),)),
        strategies=("mean", "buffer", "service-level"),
    )
    return solved(solved(project), partial(tasks.backtesting, split=split_of(project)))
