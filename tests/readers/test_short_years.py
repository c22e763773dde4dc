from datetime import date

import pytest

from itt_core import AmbiguousInputError, read_legs
from tests.readers.files import log, pings, stops, upload


def at(*days):
    return "vehicle,time,lat,lon\n" + "".join(f"a,{day} 08:00,48.2,16.37\n" for day in days)


@pytest.mark.parametrize(
    ("days", "first"),
    [
        (["25-03-02", "25-03-03"], "2025-03-02"),
        (["25/03/13", "25/03/20"], "2025-03-13"),
        (["25.03.02", "25.03.03"], "2025-03-02"),
        (["25年3月2日"], "2025-03-02"),
        (["23-03-25", "24-03-25"], "2025-03-23"),
        (["03/12/25", "03/13/25"], "2025-03-12"),
        (["24/03/25"], "2025-03-24"),
        (["02.03.25"], "2025-03-02"),
        (["15-03-25"], "2025-03-15"),
    ],
)
def test_the_days_of_a_log_show_where_the_year_is(days, first):
    assert pings(log(at(*days)))[0][1][:10] == first


@pytest.mark.parametrize("day", ["25-03-02", "25/03/14", "24-03-25"])
def test_one_day_that_fits_both_ways_is_a_question(day):
    with pytest.raises(AmbiguousInputError, match="year come first or last"):
        log(at(day))
    assert pings(log(at(day), year_first=True))[0][1][:4] == f"20{day[:2]}"
    assert pings(log(at(day), day_first=True))[0][1][:4] == f"20{day[-2:]}"


@pytest.mark.parametrize("days", [("25-03-23", "25-03-24"), ("23-03-25", "24-03-25")])
def test_daily_files_settle_it_together(days):
    head = "origin,destination,date,departure,duration_s\n"
    legs = read_legs([upload(f"{head}A,B,{day},08:00,300", f"{day}.csv") for day in days])
    assert sorted(legs["departure"].dt.date) == [date(2025, 3, 23), date(2025, 3, 24)]


def test_the_day_that_is_asked_for_settles_a_list():
    listed = stops("id,date\nD,25-03-02\nA,25-03-02", day="2025-03-02")
    assert listed.day == date(2025, 3, 2)
    assert any("year first" in note for note in listed.report.notes)
