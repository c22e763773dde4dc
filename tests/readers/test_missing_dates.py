import pytest

from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.readers import ReadOptions, read_log
from tests.readers.files import log, pings, upload


def at(*times, vehicles="a"):
    rows = (f'{vehicle},"{time}",48.2,16.37\n' for vehicle in vehicles for time in times)
    return "vehicle,time,lat,lon\n" + "".join(rows)


def times(read):
    return [row[1][:16] for row in pings(read)]


@pytest.mark.parametrize(
    "cell", ["03-16 08:30:00", "16/03 8:30", "16.03. 08:30", "Mar 16, 8:30 AM", "16-Mar 08:30"]
)
def test_a_missing_year_is_asked_for_and_taken(cell):
    with pytest.raises(AmbiguousInputError, match="have no year") as asked:
        log(at(cell))
    assert times(log(at(cell), **{asked.value.option: 2026})) == ["2026-03-16 08:30"]


def test_a_log_that_begins_in_december_ends_in_the_next_year():
    read = log(at("01-02 08:00", "12-30 08:00"), year=2025)
    assert times(read) == ["2026-01-02 08:00", "2025-12-30 08:00"]


def test_the_order_of_day_and_month_is_still_asked_about():
    with pytest.raises(AmbiguousInputError, match="day or the month"):
        log(at("03-04 08:00"), year=2026)


def test_a_missing_date_is_asked_for_and_turns_at_each_vehicles_midnight():
    content = at("23:50", "00:10", vehicles="ab")
    with pytest.raises(AmbiguousInputError, match="23:50 have no date") as asked:
        log(content)
    read = log(content, **{asked.value.option: "2026-03-02"})
    assert times(read) == ["2026-03-02 23:50", "2026-03-03 00:10"] * 2
    assert "placed on 2026-03-02 to 2026-03-03" in read.report.notes[0]


def test_rows_in_no_order_all_stay_on_the_given_date():
    read = log(at("15:00", "08:00", "17:00", "09:00"), log_date="2026-03-02")
    assert {time[:10] for time in times(read)} == {"2026-03-02"}


def test_a_day_of_the_month_places_each_trip():
    rows = "".join(f"{day},23:55,00:05,A,B\n" for day in (9, 3, 31))
    read = log(f"Day of month,Start,End,From,To\n{rows}", log_date="2026-04-01")
    assert read.legs["departure"].astype(str).str[:10].tolist() == ["2026-04-09", "2026-04-03"]
    assert read.legs["duration_s"].tolist() == [600, 600]


def test_a_date_in_the_files_name_is_used():
    assert times(read_log(upload(at("08:00"), "van-2026-03-05.csv"))) == ["2026-03-05 08:00"]


def test_nmea_with_gga_alone_takes_its_date_in_utc():
    fixes = "".join(f"$GPGGA,{t},4812.000,N,01622.000,E,1,05\n" for t in ("235900", "000100"))
    with pytest.raises(AmbiguousInputError, match=r"no date.*in UTC"):
        log(fixes)
    assert times(log(fixes, log_date="2026-03-02")) == ["2026-03-03 00:59", "2026-03-03 01:01"]


@pytest.mark.parametrize("answer", [{"year": 26}, {"log_date": "2.3.2026"}])
def test_an_answer_that_is_no_year_or_date_is_refused(answer):
    with pytest.raises(InputError, match="26"):
        ReadOptions(**answer)
