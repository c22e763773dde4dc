import pytest

from itt_core.project.state import Project
from itt_core.storage.editing import OpenProject
from itt_core.storage.parts import Work
from itt_core.storage.saved_work import SavedWork


@pytest.fixture
def told():
    """What the user was told of damage."""
    return []


@pytest.fixture
def reopen(tmp_path, told):
    """Opens one project as a server that has just started would."""

    def opened(folder="work"):
        return OpenProject(SavedWork(tmp_path / folder, told.append), "p", lambda: Work(Project()))

    return opened
