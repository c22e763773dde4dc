import pytest

from tests.readers.files import log, pings


def rmc(clock="070000.00", status="A", mode="", day="020326"):
    return f"$GPRMC,{clock},{status},3351.000,S,15112.000,E,0.0,0.0,{day},,,{mode}"


def gga(clock, quality=1):
    return f"$GNGGA,{clock},5215.000,N,01030.000,E,{quality},05"


def times(*sentences, **options):
    read = log("\n".join(sentences), **options)
    return read.pings["timestamp"].dt.tz_convert("UTC").dt.strftime("%d %H:%M:%S").tolist()


def test_fixes_that_are_void_simulated_or_garbled_are_dropped():
    bad = [rmc(status="V"), f"{rmc()}*00", rmc(mode="N"), rmc(mode="S"), gga("070001", 8)]
    read = log("\n".join([rmc(), *bad, "$GPGSV,3,1"]))
    assert [row[1:] for row in pings(read)] == [("2026-03-02 18:00:00", -33.85, 151.2)]
    assert read.report.counts == {
        "no GPS fix": 2,
        "simulated or typed-in fix": 2,
        "wrong checksum": 1,
    }


def test_sentences_of_one_moment_are_one_fix_that_any_of_them_can_spoil():
    sentences = gga("070000"), rmc(), gga("070001", 8), rmc("070001"), gga("070002")
    assert times(*sentences) == ["02 07:00:00", "02 07:00:02"]


@pytest.mark.parametrize("place", [0, 1, 2])
def test_the_date_turns_at_midnight_wherever_it_is_stated(place):
    sentences = [gga("235959"), gga("000001")]
    day = "$GNZDA,235958,02,03,2026,00,00" if place < 2 else "$GNZDA,000002,03,03,2026,00,00"
    sentences.insert(place, day)
    assert times(*sentences) == ["02 23:59:59", "03 00:00:01"]


def test_the_date_of_a_receiver_without_a_fix_is_not_believed():
    assert times(rmc(status="V", day="060180"), gga("070001"), rmc("070002"))[0] == "02 07:00:01"


def test_a_line_cut_off_in_its_position_is_dropped():
    assert times(rmc(), gga("070001")[:-12]) == ["02 07:00:00"]
