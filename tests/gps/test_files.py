import tracemalloc
from datetime import date

import numpy as np
import pandas as pd
import pytest

from itt_core.gps import VisitRules, demo_stops, files, generate_pings, observe, observe_files
from itt_core.model.errors import AmbiguousInputError, InputError
from itt_core.readers import read_log
from tests.gps.journeys import journey, write_daily

HEADER = "vehicle,timestamp,lat,lon\n"
DAY_FIRST = "%d/%m/%Y %H:%M:%S"


def night_shifts(days, **options):
    return generate_pings(demo_stops(), days, seed=5, start=19 * 60, **options).pings


def in_pieces(folder, **options):
    with observe_files(folder, **options) as log:
        parts = list(log)
    tables = ("legs", "visits", "dropped")
    return {
        name: pd.concat([getattr(p, name) for p in parts], ignore_index=True) for name in tables
    }


def assert_same_as_in_one_go(folder, **rules):
    whole = observe(read_log(folder), VisitRules(**rules))
    assert len(whole.legs) > 50
    for name, table in in_pieces(folder, rules=VisitRules(**rules)).items():
        pd.testing.assert_frame_equal(table, getattr(whole, name), check_exact=True)


def write_parts(parts, folder):
    for number, rows in enumerate(parts):
        rows.to_csv(folder / f"{number:03}.csv", index=False)
    return folder


def test_a_drive_across_midnight_is_not_lost(tmp_path):
    pings = journey((0, 0), (1500, 0), (2100, 6000), (3600, 6000), start="2026-03-02 23:30")
    legs = in_pieces(write_daily(pings, tmp_path / "log"))["legs"]
    assert legs["departure"].dt.round("min").tolist() == [pd.Timestamp("2026-03-02 23:55")]
    assert legs["duration_s"].tolist() == pytest.approx([600], abs=10)


def test_daily_files_give_exactly_what_one_file_gives(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_VISITS_AT_A_TIME", 100)
    assert_same_as_in_one_go(write_daily(night_shifts(3), tmp_path / "log"))


@pytest.mark.parametrize(("interval_s", "min_stay_s"), [(4, 20), (15, 120), (60, 300)])
def test_a_log_may_be_cut_anywhere_and_its_files_named_anyhow(tmp_path, interval_s, min_stay_s):
    rng = np.random.default_rng(interval_s)
    pings = night_shifts(1, vans=4, interval_s=interval_s, noise_m=15).sort_values("timestamp")
    cuts = np.sort(rng.integers(0, len(pings), 12))
    part = rng.permutation(13)[cuts.searchsorted(np.arange(len(pings)))]
    write_parts((rows for _, rows in pings.groupby(part)), tmp_path)
    assert_same_as_in_one_go(tmp_path, min_stay_s=min_stay_s)


@pytest.mark.parametrize(
    "cuts",
    [
        [slice(0, 3001), slice(2995, None)],
        [slice(0, 4000), slice(2000, None)],
        [slice(None), slice(None)],
        [slice(0, None, 2), slice(1, None, 2)],
    ],
    ids=["both hold the seam", "overlap by hours", "exported twice", "interleaved"],
)
def test_files_may_overlap(tmp_path, cuts):
    pings = night_shifts(1).sort_values("timestamp")
    assert_same_as_in_one_go(write_parts((pings[cut] for cut in cuts), tmp_path))


def test_a_day_without_pings_is_no_error_but_a_log_without_any_is(tmp_path):
    folder = write_daily(night_shifts(1), tmp_path / "log")
    expected = in_pieces(folder)["legs"]
    days = list(folder.iterdir())
    for name in ("2026-09-06.csv", "2026-09-13.csv"):
        (folder / name).write_text(HEADER)
    pd.testing.assert_frame_equal(in_pieces(folder)["legs"], expected)
    for day in days:
        day.write_text(HEADER)
    with pytest.raises(InputError, match="No file has a usable row"):
        in_pieces(folder)


def test_a_folder_whose_columns_are_not_understood_names_what_is_missing(tmp_path):
    write_parts([journey((0, 0), (300, 0)).drop(columns="timestamp")] * 2, tmp_path)
    with pytest.raises(InputError, match=r"No file has a usable row\. .*000\.csv.* time"):
        in_pieces(tmp_path)


def test_one_file_settles_the_order_of_day_and_month_for_all(tmp_path):
    pings = generate_pings(demo_stops(), 2, seed=1, vans=1, first_day=date(2026, 3, 12)).pings
    folder = write_daily(pings, tmp_path / "log", DAY_FIRST)
    days = in_pieces(folder)["legs"]["departure"].dt.date
    assert set(days) == {date(2026, 3, 12), date(2026, 3, 13)}
    (folder / "2026-03-13.csv").unlink()
    with pytest.raises(AmbiguousInputError):
        in_pieces(folder)


def test_memory_does_not_grow_with_the_days(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_VISITS_AT_A_TIME", 100)
    day = generate_pings(demo_stops(), 1, seed=1, interval_s=5).pings

    def peak_bytes(days):
        folder = tmp_path / str(days)
        folder.mkdir()
        for number in range(days):
            later = day.assign(timestamp=day["timestamp"] + pd.Timedelta(days=number))
            later.to_parquet(folder / f"{number:02}.parquet")
        tracemalloc.start()
        try:
            with observe_files(folder) as log:
                assert sum(len(part.legs) for part in log) > 200 * days
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak_bytes(1)  # what is loaded on first use does not count
    assert peak_bytes(16) < 1.3 * peak_bytes(2)
