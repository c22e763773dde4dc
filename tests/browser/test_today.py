"""A day on the road: its pings, a replan and its undo, and the evening."""

import openpyxl
from playwright.sync_api import expect

from tests.today.driving import drive, handed_over, street


def test_a_replan_shows_its_gain_before_it_is_accepted(user, tmp_path):
    stops = street(s3={"name": "<b>Bakery</b>", "window_end": 8 * 60 + 40})
    user.open_project(handed_over(stops, (1, 2, 7, 8, 3, 4, 5, 6)), tmp_path)
    user.go("Today")
    drive([1, 2])[0].to_csv(tmp_path / "pings.csv", index=False)
    user.upload("The day's pings so far", tmp_path / "pings.csv")
    late = "2 of 8 stops served and 6 ahead. Likely to be late: <b>Bakery</b>."
    expect(user.answer).to_contain_text(late)

    user.click("Replan the rest")
    expect(user.main).to_contain_text("expect 0.0 late stops in place of 1.0")
    expect(user.answer).to_contain_text(late)
    user.click("Accept the new routes")
    expect(user.answer).to_contain_text("All that are ahead should be on time")
    sheet = openpyxl.load_workbook(user.download("New driver sheets", tmp_path))["Van 1"]
    assert [row[1] for row in sheet.values if row[0] == 3] == ["<b>Bakery</b>"]
    user.click("Undo")
    expect(user.answer).to_contain_text(late)

    user.tab("Close the day")
    user.click("Close 2 March 2026")
    expect(user.answer).to_contain_text("The day is closed. 2 of 2 promises kept")
