"""Two mornings on a planner's own machine, with a restart and a purged cookie between them."""

from pathlib import Path

import openpyxl
from playwright.sync_api import expect

from dashboard.frame import FAULT
from itt_core.storage.folders import user_folder
from tests.browser.driving import Server, User

VERSION_1 = Path(__file__).parents[1] / "storage" / "version-1.itt"
MONDAY = """id,name,lat,lon,window_start,window_end,service_min
depot,Depot,48.2,16.37,,,0
K1,Bakery,48.21,16.35,08:00,09:30,5
K2,Chemist,48.19,16.39,09:00,11:00,5
K3,Florist,48.22,16.38,,,5
"""
TUESDAY = "id,name\ndepot,Depot\nK2,Chemist\nK3,Florist\n"
# The key R redraws the page. The browser is too busy to hear of that before the click.
STALE_CLICK = """async (button) => {
  document.dispatchEvent(new KeyboardEvent("keydown", {key: "r", keyCode: 82, bubbles: true}));
  await new Promise((done) => setTimeout(done));
  for (const until = performance.now() + 500; performance.now() < until;);
  button.click();
}"""


def morning(user, folder, name, orders):
    """The three steps. Returns the text of the sheets."""
    (path := folder / f"{name}.csv").write_text(orders)
    user.upload("Drop the day's orders", path)
    expect(user.answer).to_contain_text("no plan yet")
    user.solve("Plan the day")
    sheets = user.download("Driver sheets", folder, lambda button: button.evaluate(STALE_CLICK))
    book = openpyxl.load_workbook(sheets)
    expect(user.main).to_contain_text("The drivers have")
    return " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)


def test_two_days_in_a_row_with_a_restart_between(browser, data_dir, tmp_path):
    (earlier := user_folder("browser purged long ago")).mkdir(parents=True)
    (earlier / "project.itt").write_bytes(VERSION_1.read_bytes())

    with Server(tmp_path, ITT_SHARED="no", ITT_TILES="off") as server:
        user = User(browser).open(server)
        user.page.get_by_role("button", name="Saved as version 1").click()
        user.click("New project")
        user.page.keyboard.press("Escape")
        assert "Bakery" in morning(user, tmp_path, "Monday", MONDAY)
        monday = user.answer.inner_text()
        assert "itt_planner" not in str(user.context.cookies())
        user.context.close()

        server.restart()
        user = User(browser).open(server)
        expect(user.answer).to_have_text(monday)
        sheets = morning(user, tmp_path, "Tuesday", TUESDAY)
        assert ("Chemist" in sheets, "Bakery" in sheets) == (True, False)
        expect(user.main).to_contain_text("the time window of Chemist")
        expect(user.map().locator(".pin")).to_have_count(3)

        for step in ("the hand-over", "the new plans", "the upload of Tuesday"):
            user.click("Undo")
            assert f"Undid {step}" in user.page.locator("body").inner_text().replace("\u2060", "")
        expect(user.answer).to_have_text(monday)
        user.click("Redo")
        user.page.get_by_role("button", name="Tuesday").click()
        expect(user.page.get_by_role("textbox", name="Name of this day")).to_have_value("Tuesday")
        user.choose("Open day", "Monday: 3 stops, handed over")
        expect(user.answer).to_have_text(monday)
        assert FAULT not in user.text
        user.context.close()
        assert "Traceback" not in server.output
