import pytest

from itt_core.solvers.fleet import run, warm_up


@pytest.fixture(scope="session", autouse=True)
def compiled_search():
    warm_up()


@pytest.fixture
def not_compiled(monkeypatch):
    """A new installation, whose search is still being compiled."""
    monkeypatch.setattr(run, "is_ready", lambda load, limit: False)
