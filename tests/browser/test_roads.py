"""From a list of addresses and an extract to routes along streets."""

import re

from playwright.sync_api import expect

from tests.roads.maps import addressed_town, at, on_grid

LIST = "Customer,Address\nDepot,1 South Bank\nBaker,1 NORTH BANK\nGrocer,4 Lost Lane\n"


def test_from_addresses_and_an_extract_to_routes_along_streets(user, tmp_path):
    (tmp_path / "orders.csv").write_text(LIST)
    user.go("Data")
    user.upload("Stop list", tmp_path / "orders.csv")
    user.tab("Roads")
    user.upload("Roads", addressed_town().save(tmp_path))
    expect(user.main).to_contain_text("No position for 1 stop")
    assert "OSRM server" not in user.text, "a visitor may name a path or URL on the server"

    user.tab("Addresses")
    expect(user.main).to_contain_text("2 found exactly, 1 to check")
    user.map().locator(".leaflet-container").click()
    expect(user.main).to_contain_text("1 pinned by you")
    user.choose("Stop to place", "Grocer")
    expect(user.map().locator(".pin-label", has_text="Grocer")).to_be_visible()
    user.page.get_by_label("Latitude, longitude").fill("{}, {}".format(*at(3.5, 1)))
    user.click("Keep this position")

    user.go("Plan")
    user.solve()
    user.go("Overview")
    expect(user.map().locator("path.leg")).to_have_count(3)
    expect(user.map().locator(".leaflet-ground-pane canvas")).to_be_attached()
    user.go("Report")
    gpx = user.download("Routes as GPX", tmp_path).read_text()
    points = re.findall(r'<trkpt lat="([\d.]+)" lon="([\d.]+)"', gpx)
    track = on_grid([(float(lat), float(lon)) for lat, lon in points])
    assert {(1, 0.5), (3.5, 1)} <= set(track)
    assert all(x in (1, 3) for x, y in track if 0 < y < 1), "the river is crossed off a bridge"
