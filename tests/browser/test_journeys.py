"""The app from end to end, as new users go through it."""

import re

import openpyxl
import pandas as pd
from playwright.sync_api import expect

from itt_core.gps import demo_pings
from tests.cases import town_legs, town_stops


def test_from_the_san_francisco_log_to_three_tours_on_maps(user, shared_data):
    city = shared_data / "san-francisco"
    user.go("Data")
    user.upload("GPS log", city / "legs.csv.gz")
    user.upload("Stop list", city / "stops.csv")
    expect(user.answer).to_contain_text("144,526 drives on 25 days; 39 stops and 1 depot")

    user.go("Travel times")
    user.nudge("Quantiles")
    expect(user.answer).to_contain_text("on 89% of drives")
    expect(user.main.locator(".boxlayer .box")).to_have_count(10)

    user.go("Plan")
    user.unfold("and start")
    for stop in pd.read_csv(city / "stops.csv", dtype=str)["id"][10:20]:
        with user.redrawing():
            user.choose("Stops to serve", f"Stop {stop}")
    expect(user.answer).to_contain_text("10 stops to serve")
    user.solve()
    expect(user.main).to_contain_text("Proven")

    user.go("Compare")
    expect(user.main.locator(".boxlayer .box").first).to_be_visible()
    tours = user.main.locator(".boxlayer .box").count()
    user.tab("On time")
    expect(user.main.locator(".scatterlayer .js-line")).to_have_count(tours)
    user.tab("Routes")
    for name in ("Mean times", "Worst case", "Interval (HMU)"):
        expect(user.main).to_contain_text(name)
    for number in range(tours):
        drawn = user.map(number)
        expect(drawn.locator("path.leg")).to_have_count(11)
        expect(drawn.locator(".arrow")).to_have_count(11)
        assert drawn.locator(".pin").all_inner_texts() == ["D", *map(str, range(1, 11))]
        lengths = drawn.locator("path.leg").evaluate_all("l => l.map(p => p.getTotalLength())")
        assert min(lengths) > 1
        assert sum(lengths) > 300

    user.go("Travel times")
    user.nudge("Quantiles")
    user.go("Overview")
    expect(user.main).to_contain_text("made before a change to the quantiles")


def test_the_demo_from_its_verdict_to_a_what_if(user):
    expect(user.answer).to_contain_text(re.compile(r"on time against .* more a day"))
    expect(user.main).to_contain_text("Generated data")
    expect(user.map().locator(".pin")).to_have_count(61)
    user.map().get_by_text("Van 1", exact=True).click()
    expect(user.map().locator("path.leg.dimmed").first).to_be_attached()

    user.go("Compare")
    user.tab("Trade-off")
    with user.redrawing():
        user.main.locator(".textpoint", has_text="×1.75").wait_for()
        points = user.main.locator(".scatterlayer .trace", has_text="×1.75").locator(".point")
        points.last.click(force=True)
    expect(user.main.locator("strong").first).to_contain_text("Buffer ×1.75")

    user.tab("What-ifs")
    user.nudge("Traffic slower by")
    user.click("Plan and keep this what-if")
    user.go("Backtest")
    expect(user.answer).to_contain_text(re.compile(r"90% windows held \d+% of the time"))
    user.tab("Our plans, replayed")
    expect(user.main).to_contain_text(re.compile(r"promised \d+% on time and kept \d+%"))
    user.go("Compare")
    user.tab("What-ifs")
    expect(user.page.get_by_role("button", name="Traffic 5% slower")).to_be_visible()


def test_raw_pings_without_a_stop_list(user, tmp_path):
    pings = demo_pings()
    pings = pings[pings["timestamp"].dt.day_of_year < pings["timestamp"].min().day_of_year + 10]
    for at, (_, own) in enumerate(pings.groupby("vehicle", observed=True)):
        own.to_csv(tmp_path / f"van-{at}.csv", index=False)
    user.go("Data")
    user.upload("GPS log", *tmp_path.glob("van-*.csv"))
    expect(user.main).to_contain_text("Europe/Berlin")
    user.click("Propose stops")
    expect(user.answer).to_contain_text("were driven at least once")
    user.tab("A vehicle's day")
    expect(user.map().locator(".pin").nth(5)).to_be_attached()
    user.tab("What was left out")
    assert "position jump" in user.download("The rows left out", tmp_path).read_text()

    user.go("Plan")
    user.click("Solve")
    expect(user.page.get_by_test_id("stProgress")).to_contain_text("Worst case")
    user.click("Cancel")
    expect(user.page.get_by_role("radio", name="Mean times")).to_be_visible()
    expect(user.main.locator(".board .pin").nth(5)).to_be_attached()


def test_a_messy_spreadsheet(user, tmp_path):
    stops = town_stops(("Bäckerei", "Café", "Grünwaren", "Kiosk"))
    rows = (f"{s.id};{s.name};{s.lat};{s.lon}".replace(".", ",") for s in stops)
    text = "\r\n".join(["Kundenliste;;;", "", "ID;NAME;Breitengrad;Längengrad", *rows])
    (tmp_path / "kunden.csv").write_bytes(text.encode("cp1252"))
    book, legs = openpyxl.Workbook(), town_legs(stops)
    for row in (["Fleet export"], [], ["From", "To", "Start time", "Duration (min)"]):
        book.active.append(row)
    early = legs[legs["departure"] < "2026-03-12"]
    for leg in early.itertuples():
        ends = (stops[leg.origin].name, stops[leg.destination].name)
        book.active.append([*ends, f"{leg.departure:%d/%m/%Y %H:%M}", leg.duration_s / 60])
    book.save(tmp_path / "trips.xlsx")
    (tmp_path / "empty.csv").touch()

    user.go("Data")
    user.upload("Stop list", tmp_path / "kunden.csv")
    expect(user.map().locator(".pin-label", has_text="Bäckerei")).to_be_attached()
    user.upload("GPS log", tmp_path / "trips.xlsx")
    user.click(re.compile("day first", re.IGNORECASE))
    loaded = f"{len(early)} drives on 10 days; 4 stops and 1 depot. Of the 20 legs between them, 20"
    expect(user.answer).to_contain_text(loaded)
    with user.redrawing():
        user.unfold("Columns and formats")
    expect(user.page.get_by_role("button", name="Read again")).to_be_visible()

    user.upload("GPS log", tmp_path / "empty.csv")
    expect(user.main).to_contain_text("What was loaded before is unchanged")
    expect(user.answer).to_contain_text(loaded)
    user.go("Overview")
    user.solve("Plan the day")
    expect(user.map().locator("path.leg")).to_have_count(5)
