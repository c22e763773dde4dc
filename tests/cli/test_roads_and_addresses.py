"""`itt locate`, `itt roads` and `--roads`, in a town with a river."""

import io
import json

import pandas as pd
import pytest

from tests.roads.maps import addressed_town, on_grid
from tests.roads.servers import serving
from tests.roads.test_geocoder import nominatim

LIST = "Customer;Street;House number\nDepot;South Bank;1\n007;north bnak;1\nC;North Bank;5\n"


@pytest.fixture
def extract(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.csv").write_text(LIST)
    (tmp_path / "more.csv").write_text(f"{LIST}D;Mill Lane;7\n")
    return addressed_town().save(tmp_path)


def test_locate_writes_the_list_back_with_positions_and_matches(itt, extract):
    printed = itt("locate", "more.csv", "--roads", extract, "-o", "found.csv")
    found = pd.read_csv("found.csv", dtype={"Customer": str})
    assert list(found["Customer"]) == ["Depot", "007", "C", "D"]
    assert list(found["match"]) == ["exact", "close", "exact", "none"]
    assert on_grid(found[["lat", "lon"]][:3]) == [(0.5, -0.02), (0.5, 1.02), (2.5, 1.02)]
    assert "Row 5, Mill Lane 7: none" in printed.err

    with serving(nominatim) as (url, requests):
        again = itt("locate", "found.csv", "--roads", extract, "--geocoder", url)
    assert [query["q"] for _, query, _ in requests] == ["Mill Lane 7"]
    assert list(pd.read_csv(io.StringIO(again.out))["match"])[1:] == ["close", "exact", "exact"]


@pytest.mark.parametrize(
    "header", ["Address 1,Address 2", "address_line1,address_line2", "Address,Address2"]
)
def test_the_street_may_be_in_either_address_line(itt, extract, tmp_path, header):
    rows = "Acme Ltd,5 North Bank", "Unit 1,5 North Bank", ",5 North Bank", "5 North Bank,Gate 1"
    (tmp_path / "lines.csv").write_text("\n".join([header, *rows]))
    found = pd.read_csv(io.StringIO(itt("locate", "lines.csv", "--roads", extract).out))
    assert on_grid(found[["lat", "lon"]]) == [(2.5, 1.02)] * 4


def test_roads_writes_assumed_minutes_and_names_what_is_not_found(itt, extract):
    printed = itt("roads", extract, "--stops", "list.csv", "--road-factor", 3)
    across = pd.read_csv(io.StringIO(printed.out)).iloc[0]
    assert across["km"] == pytest.approx(2, abs=0.01)
    assert across["minutes"] == pytest.approx(3 * 60 * 2 / 25, rel=0.1)
    assert "assumed: 3 times the free-flow time" in printed.err
    assert "found for D" in itt("roads", extract, "--stops", "more.csv", code=2).err


def test_a_plan_from_addresses_is_exported_along_the_roads(itt, extract, tmp_path):
    flags = "--stops", "list.csv", "--roads", extract, "--strategy", "mean"
    itt("plan", *flags, "-o", "routes.geojson")
    features = json.loads((tmp_path / "routes.geojson").read_text())["features"]
    (line,) = (f["geometry"] for f in features if f["geometry"]["type"] == "LineString")
    assert (1, 0.5) in on_grid([point[::-1] for point in line["coordinates"]])
