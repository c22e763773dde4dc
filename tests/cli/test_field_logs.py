"""The small logs that stand for faults seen in real files, each with its right result."""

import io

import pandas as pd
import pytest

# The file, its flags, the number of legs, and what the first of them must hold.
READ = [
    ("equipment-sorted.csv.gz", "", 394, {"vehicle": "EQ-1"}),
    ("org-des-positions.csv", "", 6, {"origin_lat": 52.2601, "destination_lon": 10.5452}),
    ("customer-before-venue.csv", "", 2, {"origin_lat": 52.26}),
    ("portuguese-trips.csv", "", 2, {"vehicle": "AAA-0001", "duration_s": 720}),
    ("stop-report.csv", "", 3, {"duration_s": 660}),
    ("stop-report-start-end.csv", "", 3, {"duration_s": 660}),
    ("delivery-scans.csv", "", 28, {"duration_s": 840}),
    ("delivery-scans-parcels.csv", "", 28, {"duration_s": 540}),
    ("delivery-scans-no-year.csv", "--year 2026", 3, {"departure": "2026-03-16 08:38:00"}),
    ("clock-only-trips.csv", "--log-date 2026-03-16", 2, {"departure": "2026-03-16 08:00:00"}),
    ("event-date-and-time.csv", "", 2, {"departure": "2026-03-16 08:03:57"}),
    ("no-header-lon-first.csv", "--swap-lat-lon", 2, {"departure": "2026-03-16 07:03:57"}),
    ("track.kml", "", 2, {"origin_lat": 52.26011}),
    ("title-rows-99.csv", "", 4, {}),
    ("stray-cell.xlsx", "", 4, {}),
]
REFUSED = {
    "delivery-scans-no-year.csv": ["no year", "--year"],
    "clock-only-trips.csv": ["no date", "--log-date"],
    "no-header-lon-first.csv": ["--swap-lat-lon (Near 43.40 N, 17.56 E"],
    "wide.csv": ["--column 'timestamp=Seen first'", "Seen last"],
    "long-header.csv": ["--column timestamp=fleet_portal_combined_alert_report__CREATED_DATE"],
    "title-rows-100.csv": ["the limit is 99"],
}


@pytest.mark.parametrize(("name", "flags", "count", "first"), READ, ids=[row[0] for row in READ])
def test_a_log_gives_its_legs(itt, shared_data, name, flags, count, first):
    printed = itt("legs", shared_data / "field" / "logs" / name, *flags.split())
    legs = pd.read_csv(io.StringIO(printed.out))
    assert (len(legs), legs.loc[0, list(first)].to_dict()) == (count, first)


@pytest.mark.parametrize(("name", "parts"), REFUSED.items(), ids=REFUSED)
def test_a_refusal_names_the_cause_and_the_remedy(itt, shared_data, name, parts):
    message = itt("legs", shared_data / "field" / "logs" / name, code=2).err
    assert [part for part in parts if part not in message] == []
