"""Stop reports and delivery scans as visits and legs."""

import pandas as pd
import pytest

from itt_core.figures.data_tables import visits_table
from itt_core.gps import demo_stops, generate_pings, observe, observe_files
from itt_core.gps.activities import with_activities
from itt_core.gps.driven import passages
from itt_core.gps.observations import combined
from itt_core.gps.sequence import visits_in_order
from itt_core.readers import read_log
from tests.readers.files import log, upload

PLACES = {"Inn": "48.2082,16.3738", "Mill": "48.2182,16.3838", "Spa": "48.2282,16.3738", "": ","}


def table(headers, *rows):
    """Each row is a vehicle, a place and its times of day on 2 March, or on the day before a T."""

    def moment(time):
        return time and f"2026-03-{time if 'T' in time else '02T' + time}"

    lines = (",".join([v, place, *map(moment, times), PLACES[place]]) for v, place, *times in rows)
    return "\n".join([f"{headers},lat,lon", *lines])


def report(*rows):
    return observe(log(table("vehicle,customer,arrival,departure", *rows)))


def scans(*rows):
    return observe(log(table("courier,customer,delivered_at", *rows)))


def drives(seen):
    return [(leg.origin, leg.destination, leg.duration_s / 60) for leg in seen.legs.itertuples()]


@pytest.mark.parametrize(
    "headers",
    [
        "Vehicle,Location,Start Time,End Time",
        "Fahrzeug,Kunde,Ankunft,Abfahrt",
        "Véhicule,Client,Heure d'arrivée,Heure de départ",
        "Vehículo,Cliente,Llegada,Salida",
        "Unit,Geofence,Time in,Time out",
        "route_id,stop_id,actual_arrival,actual_departure",
    ],
)
def test_a_stop_report_gives_stays_and_the_drives_between(headers):
    rows = ("1", "Mill", "08:20", "08:26"), ("2", "Spa", "08:10", "08:11")
    seen = observe(log(table(headers, *rows, ("1", "Inn", "08:00", "08:05"))))
    assert drives(seen) == [("Inn", "Mill", 15)]
    assert seen.visits["stay_min"].tolist() == [5, 6, 1]
    assert "includes_stay" not in seen.legs


def test_a_stop_report_may_give_the_stay_in_place_of_the_departure():
    rows = "1,Inn,02.03.2026,23:50,15\n1,Mill,03.03.2026,00:20,5"
    seen = observe(log(f"Van,Place,Date,Arrival,Stop duration (min)\n{rows}"))
    assert drives(seen) == [("Inn", "Mill", 15)]


def test_a_route_begins_with_only_a_departure_and_ends_with_only_an_arrival():
    seen = report(
        ("1", "Inn", "", "08:00"), ("1", "Mill", "08:10", "08:15"), ("1", "Inn", "08:27", "")
    )
    assert drives(seen) == [("Inn", "Mill", 10), ("Mill", "Inn", 12)]
    assert seen.visits["stay_min"].isna().tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([("Inn", "08:00", ""), ("Mill", "08:20", "08:25")], "no known departure"),
        ([("Inn", "17:00", "17:05"), ("Mill", "03T08:00", "03T08:05")], "overnight"),
        ([("Inn", "08:00", "08:30"), ("Mill", "08:20", "08:25")], "no time between"),
        ([("Inn", "08:00", "08:05"), ("Inn", "08:40", "08:45")], "back to where it began"),
        (
            [("Inn", "08:00", "08:05"), ("", "08:10", "08:40"), ("Spa", "08:50", "")],
            "unknown place",
        ),
    ],
)
def test_no_drive_is_made_up_between_rows_that_do_not_show_one(rows, reason):
    seen = report(*(("1", *row) for row in rows))
    assert seen.legs.empty
    assert seen.dropped["reason"].str.contains(reason).all()


def test_a_drive_across_a_clock_change_takes_its_real_time():
    seen = report(("1", "Inn", "29T01:40", "29T01:50"), ("1", "Mill", "29T03:10", "29T03:15"))
    assert drives(seen) == [("Inn", "Mill", 20)]


def test_scans_give_one_visit_per_customer_and_legs_that_include_the_stay():
    times = {"08:00": "Inn", "08:02": "Inn", "08:15": "Mill", "08:18": "Mill", "08:30": "Inn"}
    seen = scans(*(("K", place, time) for time, place in times.items()))
    assert drives(seen) == [("Inn", "Mill", 16), ("Mill", "Inn", 12)]
    assert seen.legs["includes_stay"].all()
    assert seen.visits["stay_min"].isna().all()
    assert seen.visits["arrival"].equals(seen.visits["departure"])


def test_scans_are_told_by_a_row_for_each_order_and_say_what_they_cannot_show():
    content = table("van,order no,timestamp", ("1", "Inn", "08:00"), ("1", "Mill", "08:15"))
    assert "seen only together" in " ".join(log(content).report.notes)


def test_legs_from_scans_keep_their_mark_in_a_file():
    legs = scans(("K", "Inn", "08:00"), ("K", "Mill", "08:15")).legs
    plain = upload("origin,destination,departure,duration_s\nA,B,2026-03-02 07:00,60")
    read = read_log([upload(legs.to_csv(index=False)), plain])
    assert read.legs["includes_stay"].tolist() == [True, False]


def test_a_report_in_overlapping_files_gives_the_legs_that_its_pings_did(tmp_path):
    found = observe(log(generate_pings(demo_stops(), 1, seed=3).pings.to_csv(index=False)))
    visits = found.visits.drop(columns=["doubt_m", "stay_min"]).sample(frac=1, random_state=0)
    visits[:40].to_csv(tmp_path / "a.csv", index=False)
    visits[30:].to_csv(tmp_path / "b.csv", index=False)
    with observe_files(tmp_path) as parts:
        legs = combined(parts).legs
    columns = ["vehicle", "departure", "duration_s"]
    assert len(legs.merge(found.legs, on=columns)) == len(found.legs) > 40
    pd.testing.assert_frame_equal(legs, observe(read_log(tmp_path)).legs)


def test_trips_in_two_files_count_once(tmp_path):
    for name, hours in (("a", "89"), ("b", "97")):
        rows = "".join(f"1,A,B,2026-03-02 0{hour}:00,60\n" for hour in hours)
        (tmp_path / f"{name}.csv").write_text(f"van,from,to,departure,seconds\n{rows}")
    with observe_files(tmp_path) as parts:
        assert len(combined(parts).legs) == len(observe(read_log(tmp_path)).legs) == 3


def test_a_day_of_scans_without_positions_can_be_shown():
    visits = observe(log("van,customer,delivered_at\n1,Inn,2026-03-02 08:00")).visits.assign(
        name=""
    )
    assert visits_table(visits).iloc[0].tolist() == [1, "Inn", "Mon 08:00"]


def test_short_days_of_scans_are_driven_routes():
    stops = (("Inn", "08:00"), ("Mill", "08:15"), ("Spa", "08:40"))
    rows = (("K", place, f"0{day}T{time}") for day in range(2, 7) for place, time in stops)
    driven = passages(with_activities(visits_in_order(scans(*rows).legs), {}))
    assert (driven["duration_s"].tolist(), driven["run"].nunique()) == ([900, 1500] * 5, 5)


def test_a_scan_at_an_address_that_is_not_on_the_list_is_no_halt():
    legs = scans(
        *(
            ("K", place, f"{8 + at:02d}:00")
            for at, place in enumerate(["Inn", "Mill"] * 3 + ["Spa", "Inn"])
        )
    ).legs.replace({"origin": {"Spa": ""}, "destination": {"Spa": ""}})
    assert set(with_activities(visits_in_order(legs), {})["activity"]) == {"service"}
