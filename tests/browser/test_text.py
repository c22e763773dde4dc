"""Names that are markup or code to some program stay names."""

import re

from playwright.sync_api import expect

from tests.browser.driving import Tab
from tests.cases import AWKWARD_NAMES

MADE_FROM_NAMES = 'img[src="x"], a[href="x"], b:text-is("bold"), i:text-is("Van"), .katex'


def check_map(drawn):
    expect(drawn.locator(".pin")).to_have_count(len(AWKWARD_NAMES) + 1)
    tips = set()
    for pin in drawn.locator(".pin").all():
        pin.dispatch_event("mouseover")
        tips |= set(drawn.locator(".leaflet-tooltip > b").all_text_contents())
    assert tips == {"Depot", *AWKWARD_NAMES}
    expect(drawn.locator(MADE_FROM_NAMES)).to_have_count(0)


def test_names_stay_text_in_pages_maps_and_charts(user, fleet_project, tmp_path):
    user.open_project(fleet_project.renamed(AWKWARD_NAMES[4]), tmp_path)
    user.go("Overview")
    assert AWKWARD_NAMES[4] in user.text
    check_map(user.map())
    user.go("Compare")
    user.tab("On time")
    ticks = user.main.locator(".js-plotly-plot").last.locator(".ytick text")
    expect(ticks).to_have_count(len(AWKWARD_NAMES))
    assert set(ticks.all_text_contents()) == set(AWKWARD_NAMES)
    for page, tab in (("Plan", "Timetable"), ("Travel times", "All legs"), ("Plan", "own plan")):
        user.go(page)
        user.tab(tab)
        expect(user.page.locator(MADE_FROM_NAMES)).to_have_count(0)

    user.go("Data")
    (wrong := tmp_path / "wrong.csv").write_text("id\n" + f"{AWKWARD_NAMES[4]}\n" * 2)
    user.upload("Stop list", wrong)
    expect(user.page.get_by_test_id("stAlert")).to_contain_text("unchanged")
    assert user.text.count(AWKWARD_NAMES[4]) == 2


def test_the_report_opens_offline_and_prints_on_a4(user, browser, fleet_project, tmp_path):
    user.open_project(fleet_project.renamed(AWKWARD_NAMES[1]), tmp_path)
    report = user.download("Manager's report", tmp_path)
    reader = Tab(browser, offline=True)
    page = reader.page
    page.goto(report.as_uri())
    expect(page.locator("h1")).to_have_text(AWKWARD_NAMES[1])
    expect(page.locator(".boxlayer .box").first).to_be_visible()
    check_map(page.locator("iframe").content_frame)
    expect(page.locator(MADE_FROM_NAMES)).to_have_count(0)

    a4_inside_margins_px = (297 - 30) / 25.4 * 96
    assert page.get_by_role("heading", name="The routes").bounding_box()["y"] < a4_inside_margins_px
    assert re.search(rb"/MediaBox \[0 0 59[45]\S* 84[12]", page.pdf(prefer_css_page_size=True))
    assert reader.blocked == reader.dialogs == []
    reader.context.close()
