import os

import pytest

from dashboard.frame import FAULT
from tests.browser.driving import Server, User, chromium, chromium_path

TILES = "https://tile.openstreetmap.org/"


@pytest.fixture(scope="package")
def browser():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def user(browser, server):
    """A new visitor. Nothing may fail on their way, run from their text, or leave the machine."""
    known = len(server.output)
    visitor = User(browser).open(server)
    yield visitor
    assert FAULT not in visitor.text
    visitor.context.close()
    assert "Traceback" not in server.output[known:]
    assert visitor.dialogs == []
    assert [url for url in visitor.blocked if not url.startswith(TILES)] == []
