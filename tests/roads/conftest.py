import pytest

from itt_core.roads.network import Network


@pytest.fixture(autouse=True)
def tables_in_memory(monkeypatch):
    """A command that ran earlier in this process has turned on the saving of tables."""
    monkeypatch.setattr(Network, "tables_on_disk", False)
