import numpy as np
import pandas as pd
import pytest

from itt_core.model.errors import InputError
from itt_core.readers import ReadOptions, in_zone_of
from itt_core.readers.cells.timestamps import Moments
from itt_core.readers.formats import encoding
from itt_core.readers.zones import to_utc
from tests.readers.files import log, pings, stops, utc

TRIP = "from,to,departure,arrival\nA,B,{},{}"


def at(*times, day="2026-10-25", header="time"):
    """Pings in Braunschweig, by default on the night that clocks go back from 03:00 to 02:00."""
    return f"{header},lat,lon\n" + "".join(f"{day} {each},52.26,10.52\n" for each in times)


def test_hours_are_local_to_the_coordinates_and_the_zone_is_stated():
    read = log(at("08:00Z", "09:00", "12:00+04:00"))
    assert [row[1][11:16] for row in pings(read)] == ["09:00"] * 3
    assert "Hours of the day are local time in Europe/Berlin." in read.report.notes


def test_the_zone_and_the_meaning_of_plain_times_can_be_changed():
    assert utc(log(at("09:00"), timezone="Asia/Tokyo")) == ["00:00"]
    assert (
        utc(log(at("09:00"), utc=True)) == utc(log(at("09:00", header="Time (UTC)"))) == ["09:00"]
    )
    assert utc(log(at("09:00Z"), utc=False)) == ["09:00"]
    with pytest.raises(InputError, match="no time zone Mars"):
        ReadOptions(timezone="Mars")


@pytest.mark.parametrize("order", [1, -1])
def test_time_does_not_run_backwards_when_clocks_go_back(order, monkeypatch):
    monkeypatch.setattr(encoding, "_FIRST_CHUNK_BYTES", 110)
    local = ["01:50", "02:10", "02:30", "02:50", "02:10", "02:30", "02:50", "03:10"]
    true = ["23:50", "00:10", "00:30", "00:50", "01:10", "01:30", "01:50", "02:10"]
    assert utc(log(at(*local[::order]))) == true[::order]


def test_a_shift_that_starts_or_ends_in_the_repeated_hour_has_no_gap():
    assert utc(log(at("02:50", "02:55", "03:00"))) == ["01:50", "01:55", "02:00"]
    assert utc(log(at("01:55", "02:00", "02:05"))) == ["23:55", "00:00", "00:05"]


def test_pings_of_both_passes_that_were_sorted_together_are_dropped():
    read = log(at("01:55", "02:05", "02:06", "02:55", "02:56", "03:05"))
    assert utc(read) == ["23:55", "02:05"]
    assert read.report.counts == {"time in the hour that a clock change repeats": 4}
    assert read.report.dropped["row"].tolist() == [3, 4, 5, 6]


def test_a_time_that_never_was_is_dropped_with_a_hint():
    read = log(at("01:59", "02:30", "03:00", day="2026-03-29"))
    assert utc(read) == ["00:59", "01:00"]
    assert "If the log is in UTC" in read.report.notes[-1]


@pytest.mark.parametrize(
    ("day", "leaves", "arrives"),
    [
        ("2026-03-29", "01:50", "03:10"),
        ("2026-10-25", "02:50", "02:10"),
        ("2026-10-25", "02:10", "02:30"),
        ("2026-10-25", "02:50", "03:10"),
    ],
)
def test_a_trip_across_a_clock_change_takes_its_real_time(day, leaves, arrives):
    read = log(TRIP.format(f"{day} {leaves}", f"{day} {arrives}"), timezone="Europe/Berlin")
    assert read.legs["duration_s"].tolist() == [1200]


def test_a_log_without_positions_takes_its_zone_from_the_stops():
    trip = TRIP.format("2026-07-01T06:00Z", "2026-07-01T06:10Z")
    alone = log(trip)
    assert (alone.timezone, alone.legs["departure"][0].hour) == (None, 6)
    assert "are UTC" in alone.report.notes[0]
    zone = in_zone_of(stops("id,lat,lon\nA,,\nB,52.26,10.52").stops, ReadOptions()).timezone
    assert log(trip, timezone=zone).legs["departure"][0].hour == 8


def test_an_offset_gives_the_local_hour_where_no_zone_is_known():
    read = log(TRIP.format("2026-03-29T01:50+01:00", "2026-03-29T03:10+02:00"))
    assert read.legs.iloc[0, 2:4].tolist() == [pd.Timestamp("2026-03-29 01:50"), 1200]


@pytest.mark.parametrize(
    "zone", ["Europe/Berlin", "America/Santiago", "Australia/Lord_Howe", "Pacific/Auckland"]
)
def test_every_moment_of_a_year_is_among_the_readings_of_its_local_time(zone):
    true = pd.date_range("2025-01-01", "2026-01-01", freq="17min", tz="UTC", unit="us")
    local = true.tz_convert(zone).tz_localize(None).to_numpy()
    earliest, latest = to_utc(Moments(local, np.zeros(len(local), bool)), zone)
    truth = true.tz_localize(None).to_numpy()
    assert ((earliest == truth) | (latest == truth)).all()
    assert 0 < (earliest != latest).sum() < 10
