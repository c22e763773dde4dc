"""Order lists, depots and fleets taken in on the Data page."""

import openpyxl
from playwright.sync_api import expect

ORDERS = """Order no,Customer,Lat,Lon,Weight (kg),Kundentermin
A1,Bakery,48.2101,16.3501,40,09:30
A2,Chemist,48.1901,16.3901,heavy,11:00
A3,Florist,48.2201,16.3801,25,12:15
"""


def total(user, label):
    return user.main.get_by_test_id("stMetric").filter(has_text=label)


def test_from_the_mostar_files_to_driver_sheets(user, shared_data, tmp_path):
    files = shared_data / "mostar"
    user.go("Data")
    user.upload("Stop list", files / "customers.xls")
    user.click("Take all 11 days")
    expect(user.main).to_contain_text("It looks like an order")
    user.upload("Depot file", files / "depot.csv")
    expect(total(user, "Orders")).to_contain_text("107")
    expect(total(user, "To deliver")).to_contain_text("7,751 kg")
    user.tab("Vehicles")
    user.upload("Fleet file", files / "vehicles.csv")
    user.upload("Barred vehicles", files / "barred-vehicles.csv")
    expect(user.main).to_contain_text("17 bar at least one vehicle")

    user.go("Overview")
    user.solve("Plan the day")
    expect(user.answer).to_contain_text("on time")
    assert "Broken rules" not in user.text
    book = openpyxl.load_workbook(user.download("Driver sheets", tmp_path))
    assert any(name.startswith("T4") for name in book.sheetnames)


def test_a_list_with_a_bad_row_an_unknown_column_and_no_depot(user, tmp_path):
    (path := tmp_path / "monday.csv").write_text(ORDERS)
    user.go("Data")
    user.upload("Stop list", path)
    expect(user.main).to_contain_text("cannot be used. Give a number")
    user.click("Skip 1 bad row")
    user.choose("Kundentermin looks like a time", "Window closes")
    user.click("Read them so")
    expect(total(user, "Last window closes")).to_contain_text("12:\u206015")

    with user.redrawing():
        user.main.get_by_text("Click it on the map").click()
    user.map().locator(".leaflet-container").click(position={"x": 120, "y": 60})
    expect(total(user, "To deliver")).to_contain_text("65 kg")

    # The next file of this shape needs neither answer again.
    (path := tmp_path / "tuesday.csv").write_text(ORDERS.replace("heavy", "10"))
    user.upload("Stop list", path)
    expect(total(user, "To deliver")).to_contain_text("75 kg")
    expect(total(user, "Last window closes")).to_contain_text("12:\u206015")
