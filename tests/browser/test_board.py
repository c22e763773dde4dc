"""The planning board, by mouse and by keyboard."""

import re

from playwright.sync_api import expect

from tests.browser.board import Board
from tests.browser.test_text import MADE_FROM_NAMES
from tests.cases import AWKWARD_NAMES


def test_a_drag_and_its_undo(user):
    user.go("Plan")
    board = Board(user)
    box = user.page.locator(".board").bounding_box()
    assert box["y"] + box["height"] <= 768
    before, figures = board.routes, board.find(".figures").inner_text()
    stop, second_vehicle = before[0][-1], board.find(".row .name b").nth(1).text_content()

    board.carry(board.stop(0, len(before[0]) - 1), board.stop(1, 0))
    expect(board.pin(stop)).to_have_class(re.compile("selected"))
    board.drop()
    assert board.routes == [before[0][:-1], [before[1][0], stop, *before[1][1:]], *before[2:]]
    expect(board.find(".news")).to_contain_text(f"is now on {second_vehicle}")
    expect(board.find(".news .change")).to_have_text([re.compile(r"€\d"), re.compile("on time")])

    user.click("Undo")
    expect(board.find(".figures")).to_have_text(figures, use_inner_text=True)
    assert board.routes == before
    expect(board.find(".news .change")).to_have_count(0)


def test_the_keyboard_a_broken_rule_and_names_that_stay_text(user, fleet_project, tmp_path):
    user.open_project(fleet_project, tmp_path)
    user.go("Plan")
    board = Board(user)
    before = board.routes
    full = [len(route) for route in before].index(4)
    other = full - 1 if full else 1
    stop = before[other][0]

    board.stop(other, 0).focus()
    board.press("Space", "ArrowDown" if full else "ArrowUp", *["ArrowLeft"] * 4, "Space")
    assert [stop, *before[full]] in board.routes
    expect(board.find(".news .fault")).to_contain_text("carries 10, over its capacity of 8")
    board.press("Delete")
    expect(board.find(".tray .chip")).to_have_text(fleet_project.stops[stop].name)
    board.press("b")
    board.find(".place").first.click()
    expect(board.find(".figures")).to_contain_text("7 of 7")
    expect(board.find(".fault")).to_have_count(0)
    board.press("p")
    expect(user.page.get_by_role("button", name="Solve the rest")).to_be_visible()

    shown = set()
    for chip in board.find(".row [data-stop]").all():
        chip.focus()
        shown.add(board.find(".details header b").text_content())
    assert shown == set(AWKWARD_NAMES)
    expect(user.page.locator(MADE_FROM_NAMES)).to_have_count(0)
