import socket

import pytest
from playwright.sync_api import expect

from tests.browser.driving import Server, User


def test_work_survives_a_restart_is_private_and_can_be_deleted(
    user, browser, server, tour_project, tmp_path
):
    user.open_project(tour_project.renamed("Private"), tmp_path)
    user.go("Travel times")
    user.nudge("Quantiles")
    expect(user.answer).to_contain_text("89%")
    before = user.answer.inner_text()

    user.page.goto("about:blank")
    server.restart()
    user.open(server).go("Travel times")
    expect(user.answer).to_have_text(before)

    other = User(browser).open(server)
    assert "Demo" in other.text
    assert "Private" not in other.text
    other.context.close()

    def kept():
        return [
            f
            for f in server.folder.glob("data/*/latest/*.json")
            if "Private" in f.read_text("utf-8")
        ]

    assert kept()
    user.go("Report")
    user.click("Delete my data")
    user.click("Yes, delete my data")
    expect(user.main).to_contain_text("Demo")
    assert not kept()


def test_with_sign_in_set_up_a_stranger_sees_no_page(browser, tmp_path):
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit" / "secrets.toml").write_text('[auth]\ncookie_secret = "for a test"')
    with Server(tmp_path) as guarded:
        stranger = User(browser).open(guarded)
        assert stranger.text.strip() == "Sign in"
        stranger.context.close()


def test_map_tiles_are_the_one_outside_request_and_can_be_turned_off(user, server):
    expect(user.map().locator(".leaflet-tile").first).to_be_attached()
    user.page.get_by_role("button", name="Demo").click()
    with user.redrawing():
        user.page.get_by_text("Street map behind the routes").click()
    user.page.goto("about:blank")
    assert user.blocked
    user.blocked.clear()
    user.open(server)
    expect(user.map().locator(".pin")).to_have_count(61)
    assert user.blocked == []


def test_the_server_listens_on_loopback_alone(server):
    # A server on every address would hold the port on this other loopback address too.
    try:
        socket.create_server(("127.0.0.2", 0)).close()
    except OSError:
        pytest.skip("this system has a single loopback address")
    with socket.create_server(("127.0.0.2", server.port)) as free:
        assert free.getsockname()[1] == server.port
