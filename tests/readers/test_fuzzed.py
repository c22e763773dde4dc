"""Whatever a file holds, reading it gives a result or an InputError.

The examples are seeded. To search for longer, set FUZZ_EXAMPLES to some thousands.
"""

import json
import os
from contextlib import suppress

import numpy as np
import pyarrow as pa
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from itt_core.gps import observe
from itt_core.model.errors import InputError
from itt_core.readers import EVERY_DAY, ReadOptions, read_days, read_fleet, read_intervals
from itt_core.readers.cells.clocks import parse_window
from itt_core.readers.cells.durations import seconds
from itt_core.readers.cells.numbers import degrees
from itt_core.readers.cells.timestamps import on_days, timestamps
from itt_core.readers.columns.content import split_position
from tests.readers.files import log, stops, upload

fuzzed = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", "25")),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

TIMES = [
    *(
        "2026-03-29 02:30:00",
        "2026-10-25T02:30:00+02:00",
        "03/04/2026 8:05 PM",
        "16 März 2026 08h30",
    ),
    *("1772434800", "46083.35", "03-16 08:30", "23:59:59.9", "20260302T0830", "9999-12-31 24:00"),
]
DEGREES = ["48.2082", "16,3738", "-122.4", "48°12'30\"N", "POINT (16.37 48.20)", "482082000", "0"]
AMOUNTS = ["12", "0:12:30", "1h 5m", "PT12M", "1,234", "-1", "1e400", "inf", "nan", "9" * 30]
SIGNS = "0123456789 .,:;-+/'\"°TZeENSW²٣\t"


def mangled(examples):
    """A sound cell, one with a part replaced, or any text."""
    sound, place = st.sampled_from(examples), st.integers(0, 25)
    edited = st.builds(
        lambda cell, at, cut, new: cell[:at] + new + cell[at + cut :],
        *(sound, place, st.integers(0, 3), st.text(SIGNS, max_size=4)),
    )
    return st.one_of(sound, sound, edited, st.text(max_size=8))


def columns(examples):
    cells = st.lists(mangled(examples) | st.none(), max_size=6)
    return cells.map(lambda each: pa.array(each, pa.string()))


def survives(content, **options):
    with suppress(InputError):
        read = log(content, **options)
        legs = observe(read).legs
        assert (read.pings["lat"].abs() <= 90).all()
        assert (legs["duration_s"] > 0).all()
        assert legs["departure"].notna().all()


@fuzzed
@given(columns(TIMES), columns(DEGREES), columns(AMOUNTS), st.sampled_from([None, True, False]))
def test_every_cell_gives_a_value_or_none(times, positions, amounts, choice):
    assert len(timestamps(times, choice).at) == len(on_days(times, times, choice).at) == len(times)
    assert len(degrees(positions)) == len(degrees(split_position(positions)[0])) == len(positions)
    assert len(seconds(amounts, "minutes", choice)) == len(amounts)


@fuzzed
@given(
    st.datetimes(), st.sampled_from(["%d.%m.%Y %H:%M:%S", "%b %d, %Y %I:%M:%S %p", "%Y%m%d%H%M%S"])
)
def test_a_spelled_time_reads_back(moment, spelling):
    moment = moment.replace(year=1990 + moment.year % 23 * 4 + 2, day=min(moment.day, 28))
    read = timestamps(pa.array([moment.strftime(spelling)])).at[0]
    assert read == np.datetime64(moment, "s")


CLOCKS = ["08:30", "9 pm", "0830", "1020", "8.30", "0.375", "25:30", "noon", "43200", *TIMES[:3]]
WINDOWS = ["8-12", "1pm-3pm", "23:00 to 01:00", "before 12", "8-9 or 14-16", "morning", "9-5"]
CELLS = {
    "t": TIMES,
    "p": DEGREES,
    "n": AMOUNTS,
    "w": ["Inn", "7", ""],
    "c": [*CLOCKS, ""],
    "s": [*WINDOWS, f"{TIMES[0]} - {TIMES[1]}", ""],
    "i": ["A", "B", "a", "Depot"],
    "k": ["yes", "no", "pickup", "depot", "cancelled", "high", "2", ""],
    "q": ["5", "12,5", "0", "", "1e400"],
}
SHAPES = {
    "vehicle,time,lat,lon": "wtpp",
    "date,time,position,valid": "ttpw",
    "from,to,departure,duration": "wwtn",
    "start,end,start lat,start lon,end lat,end lon": "ttpppp",
    "van,customer,arrival,departure,lat,lon": "wwttpp",
    "place,arrival,stay (min),day of month": "wtnn",
    "courier,order id,delivery time,lat,lon": "wwtpp",
    "": "wtppt",
}
LISTS = {
    "id,lat,lon,window_start,window_end,service_min,demand": "ippccnq",
    "order no,type,status,priority,weight kg,pickup_kg,window": "ikkkqqs",
    "name,delivery date,window_start,window_end,window_start_2,ready": "itcccc",
    "id,run_id,lat,lon,depot_lat,depot_lon,depot": "iwppppk",
    "name,count,capacity_kg,shift_start,shift_end,max_hours,reload,break_min": "iqqccnkn",
    "origin,destination,minutes,km": "iinq",
    "min,A,B": "iqn",
}


@st.composite
def tables(draw, shapes=SHAPES):
    headers = draw(st.sampled_from(list(shapes)))
    rows = st.tuples(*(mangled(CELLS[kind]) for kind in shapes[headers])).map(list)
    titles = draw(st.lists(st.lists(mangled(["Vehicle: 7", "Report"]), max_size=3), max_size=2))
    lines = [*titles, headers.split(","), *draw(st.lists(rows, max_size=5))]
    return "\n".join(map(draw(st.sampled_from(";\t,")).join, lines))


ANSWERS = st.fixed_dictionaries(
    {"day_first": st.booleans(), "year": st.just(2026), "log_date": st.just("2026-10-25")},
    optional={"swap_lat_lon": st.just(False), "duration_unit": st.just("minutes")},
)


@fuzzed
@given(tables(), ANSWERS | st.just({}))
def test_tables(content, answers):
    survives(content, **answers)


@fuzzed
@given(tables(LISTS), ANSWERS, st.sampled_from([None, "minutes", "hhmm"]))
def test_order_lists_fleets_and_travel_times(content, answers, unit):
    options = ReadOptions(**answers, clock_unit=unit, day=EVERY_DAY, skip_bad_rows=True)
    with suppress(InputError):
        for listed in read_days(upload(content), options):
            assert listed.report.rows_kept == len(set(listed.stops.ids))
            assert not (np.abs(listed.stops.column("lat")) > 90).any()
    with suppress(InputError):
        assert read_fleet(upload(content), options).fleet.types
    with suppress(InputError):
        assert (read_intervals(upload(content), options).lower >= 0).all()


@fuzzed
@given(mangled(WINDOWS))
def test_windows(cell):
    with suppress(InputError):
        assert all(end is None or 0 <= end <= 48 * 60 for end in parse_window(cell))


@fuzzed
@given(
    st.sampled_from([b"", b"PAR1", b"PK\x03\x04", b"\x1f\x8b", b"\xff\xfe", b"<gpx"]), st.binary()
)
def test_bytes(start, rest):
    survives(start + rest)


SENTENCES = [
    "$GPRMC,235959.00,A,4812.000,N,01622.000,E,0.0,0.0,020326,,,A",
    "$GNGGA,000001,4812.000,N,01622.000,E,1,05*4F",
    "$GPGLL,4812.000,N,01622.000,E,000002,A,A",
    "$GPZDA,000000,03,03,2026,00,00",
]


@fuzzed
@given(st.lists(mangled(SENTENCES), max_size=6), ANSWERS)
def test_nmea(sentences, answers):
    survives("\n".join(["$GPGSV,1", *sentences]), **answers)


TAGS = """Placemark Track when coord Point coordinates name Data value ExtendedData TimeStamp
trk trkpt wpt rte rtept time fix desc"""
TEXTS = st.sampled_from([*TIMES, "16.37,48.2,0", "16.37 48.2", "depot", "none", "", "&", "&#0;"])
ELEMENTS = st.recursive(
    TEXTS,
    lambda inner: st.builds(
        lambda tag, lat, parts: f'<{tag} name="" lat="{lat}" lon="16.3">{"".join(parts)}</{tag}>',
        *(st.sampled_from(TAGS.split()), TEXTS | st.just("48.2"), st.lists(inner, max_size=4)),
    ),
)


@fuzzed
@given(st.sampled_from(["<gpx>{}</gpx>", "<kml><Placemark>{}</Placemark></kml>"]), ELEMENTS)
def test_gpx_and_kml(root, body):
    survives(root.format(body))
    with suppress(InputError):
        stops(root.format(body))


KEYS = st.sampled_from(["time", "times", "coordTimes", "name", "lat", "features", "crs", ""])
VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.sampled_from([*TIMES, 48.2, "\ud800"]),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=12,
)
KINDS = st.sampled_from(["Point", "LineString", "MultiLineString", "MultiPoint", None, []])
GEOMETRIES = st.fixed_dictionaries({"type": KINDS, "coordinates": VALUES})
FEATURES = st.fixed_dictionaries({"geometry": GEOMETRIES | VALUES, "properties": VALUES})


@fuzzed
@given(st.lists(FEATURES | VALUES, max_size=3))
def test_json(features):
    survives(content := json.dumps({"features": features}))
    with suppress(InputError):
        stops(content)
