import math
import random
from datetime import datetime, timedelta

import numpy as np
import pyarrow as pa
import pytest

from itt_core.model.errors import InputError
from itt_core.readers import parse_clock
from itt_core.readers.cells.clocks import parse_window
from itt_core.readers.cells.durations import seconds
from itt_core.readers.cells.numbers import degrees, numbers
from itt_core.readers.cells.timestamps import timestamps


def one(cell):
    return pa.array([cell], pa.string())


@pytest.mark.parametrize(
    ("pattern", "day_first"),
    [
        ("%Y-%m-%dT%H:%M:%S", None),
        ("%Y/%m/%d %H:%M:%S.%f", None),
        ("%d.%m.%Y %H:%M:%S", None),
        ("%d.%m.%y, %H.%M.%S", None),
        ("%d/%m/%Y %H:%M:%S", True),
        ("%m/%d/%y %I:%M:%S %p", False),
        ("%H:%M:%S %d-%m-%Y", True),
        ("%d-%b-%Y %H:%M:%S", None),
        ("%A, %B %d, %Y at %I:%M:%S%p", None),
        ("%a %b %d %H:%M:%S %Y", None),
        ("%Y%m%d%H%M%S", None),
        ("%Y%m%dT%H%M%S", None),
        ("%Y-%m-%d_%H-%M-%S", None),
    ],
)
def test_times_are_read_back_from_any_spelling(pattern, day_first):
    draw = random.Random(0)
    times = [datetime(2020, 1, 1) + timedelta(seconds=draw.randrange(10**8)) for _ in range(200)]
    at, is_utc = timestamps(pa.array([each.strftime(pattern) for each in times]), day_first)
    assert at.tolist() == times
    assert not is_utc.any()


@pytest.mark.parametrize(
    ("cell", "is_utc"),
    [
        ("2026-03-02T14:30:00Z", True),
        ("2026-03-02 20:00 +05:30", True),
        ("20260302T200000+05:30", True),
        ("Mon, 02 Mar 2026 09:30:00 -0500", True),
        ("Mon Mar 02 2026 15:30:00 GMT+0100 (Central European Time)", True),
        ("2 March 2026 9:30 AM EST", True),
        ("2026-03-02 14:30:00 UTC", True),
        ("1772461800", True),
        ("1772461800000", True),
        ("1.7724618E+09", True),
        ("46083.6041666667", False),
        ("46083,6041666667", False),
        ("2. März 2026 14:30 Uhr", False),
        ("mardi 2 mars 2026 à 14h30", False),
        ("2 de marzo de 2026 2:30 p. m.", False),
        ("March 2nd, 2026 2:30 pm", False),
        ("2026年3月2日 下午2:30", False),
        ("2026. 3. 2. 오후 2:30:00", False),
    ],
)
def test_other_spellings_of_half_past_two(cell, is_utc):
    found = timestamps(one(cell))
    assert (found.at.tolist(), found.is_utc.tolist()) == ([datetime(2026, 3, 2, 14, 30)], [is_utc])


@pytest.mark.parametrize(
    "cell",
    [
        *("", "soon", "12", "08:00", "2026-02-30 08:00", "2026-03-02 25:00", "2026-03-02 08:61"),
        *("2026-03-02 13:00 pm", "2026-03-02 8:00 evening", "03/04/2026 08:00"),
    ],
)
def test_what_is_no_sure_time_is_not_made_into_one(cell):
    at = timestamps(pa.array(["2026-03-02 08:00", cell, None])).at
    assert np.isnat(at).tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("cell", "decimal_comma", "value"),
    [
        ("1,234", True, 1.234),
        ("1,234", False, 1234),
        ("1.234", True, 1234),
        ("1.234", False, 1.234),
        ("0,125", False, 0.125),
        (" 12,5 ", False, 12.5),
        ("1.234,5", False, 1234.5),
        ("1,234,567.5", True, 1234567.5),
        ("1\xa0234", False, 1234),
        ("1'234.5", False, 1234.5),
        ("−1e3", False, -1000),
        ("\uff11\uff12", False, 12),
        ("about 12", False, math.nan),
        ("1.2.3", False, math.nan),
    ],
)
def test_numbers(cell, decimal_comma, value):
    for others in ([], ["junk"]):
        read = numbers(pa.array([cell, *others]), decimal_comma)[0]
        assert read == pytest.approx(value, nan_ok=True)


@pytest.mark.parametrize(
    "cell",
    ["-33.855", "-33,855", "33.855 S", "S 33.855°", "33°51'18\"S", "33° 51.3' S", "-33 51 18"],
)
def test_degrees(cell):
    assert degrees(one(cell))[0] == pytest.approx(-33.855)


@pytest.mark.parametrize(
    ("cell", "unit"),
    [
        *(("3900", "seconds"), ("65", "minutes"), ("1:05", "hours"), ("65:00", "minutes")),
        *((cell, None) for cell in ("1:05:00", "0.01:05:00", "0 days 01:05:00", "65 min")),
        *((cell, None) for cell in ("1h 5m", "PT1H5M", "1 hour, 5 minutes")),
    ],
)
def test_durations(cell, unit):
    assert seconds(one(cell), unit, False)[0] == 3900


@pytest.mark.parametrize(
    "cell",
    ["14:30", "14.30", "1430", "14h30", "2:30 PM", "2:30p.m.", "0.6041666667", "2/3/2026 14:30"],
)
def test_clock_times(cell):
    assert parse_clock(cell) == 14 * 60 + 30


def test_clock_times_around_midnight():
    assert [parse_clock(cell) for cell in ("12 am", "12:00 PM", "25:00")] == [0, 720, 1500]


@pytest.mark.parametrize("cell", ["", "480", "8.5", "13 pm", "08:60", "morning", "2026-03-02"])
def test_what_is_no_sure_clock_time_is_refused(cell):
    with pytest.raises(InputError, match="not a time of day"):
        parse_clock(cell)


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("1pm-3pm", (13, 15)),
        ("1-3 pm", (13, 15)),
        ("11 to 1pm", (11, 13)),
        ("12-3pm", (12, 15)),
        ("08:00 – 10:30", (8, 10.5)),
        ("before 11 am", (None, 11)),
        ("after 14:00", (14, None)),
    ],
)
def test_windows_in_one_cell(cell, hours):
    assert parse_window(cell) == tuple(hour and hour * 60 for hour in hours)
