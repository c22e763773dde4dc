import os
from dataclasses import replace
from datetime import timedelta

import pandas as pd
import pytest
from pytest import approx

from itt_core import Fleet, InputError
from itt_core.advice.recommendation import recommendation
from itt_core.advice.scorecard import closed_days, describe_scorecard
from itt_core.advice.today import as_handed_over
from itt_core.exports.report import report_bytes
from itt_core.figures.scorecard import promises_table, weeks_table
from itt_core.model.tracking import Promise
from itt_core.project import days
from itt_core.project.closing import closed, with_day_in_log
from itt_core.project.live_pings import known_pings, listing, with_uploaded_pings
from itt_core.project.loading import Batch
from itt_core.project.orders import with_fleet
from itt_core.project.today import track
from itt_core.readers import Upload
from itt_core.storage.project_file import open_project, project_bytes
from tests.today.driving import DAY, drive, handed_over, street


def upload(project, pings):
    file = Upload("pings.csv", pings.to_csv(index=False).encode())
    return with_uploaded_pings(project, Batch("pings", (file,)))


@pytest.fixture
def evening():
    """Of five promises one is kept, one early, one late, one skipped and one never reached."""
    pings, arrivals = drive([1, 2, 3, 5])
    starts = {
        "s1": arrivals[0] - 5,
        "s2": arrivals[1] + 5,
        "s3": arrivals[2] - 17,
        "s4": 0,
        "s6": 0,
    }
    promises = tuple(
        Promise(stop=stop, start=start, end=start + 10, chance=0.9, due=start + 10, on_time=0.95)
        for stop, start in starts.items()
    )
    project = replace(handed_over(street(6), (1, 2, 3, 4, 5, 6)), promises=promises)
    return project, track(project, pings)


def test_promises_are_held_against_what_happened(evening):
    table = promises_table(closed(*evening))
    assert table["Promise"].tolist() == ["Early", "Late", "Skipped", "Kept", "Not tracked"]
    assert table["Missed by (min)"].tolist() == ["5", "7", "", "", ""]


def test_closed_days_add_up_by_week_and_are_in_the_report(evening):
    project = first = closed(*evening)
    for later in (1, 7):
        tracking = replace(first.tracking, day=DAY + timedelta(later))
        day = {name: getattr(first, name) for name in ("stops", "results", "promises")}
        project = replace(days.add_day(project), tracking=tracking, **day)
    project = open_project(project_bytes(project), "saved.itt")
    weeks = weeks_table(closed_days(project))
    assert weeks[["Days", "Promises", "Kept", "Skipped", "On time"]].to_numpy().tolist() == [
        [2, 8, "25%", 2, "50%"],
        [1, 4, "25%", 1, "50%"],
    ]
    finding = "3 of 12 promises kept: 25%, where the plan expected 90%"
    assert finding in describe_scorecard(closed_days(project))
    assert finding in report_bytes(project, recommendation(project)).decode()


def test_the_days_drives_join_the_log_and_its_promises_stay(evening):
    project, today = evening
    learned, _ = with_day_in_log(closed(project, today), {}, today)
    assert (learned.dataset.legs["duration_s"] / 60).tolist() == approx(
        [3.9, 3.9, 3.9, 7.8], abs=0.4
    )
    again = days.handed_over(as_handed_over(learned), 1, project.handed_over, ())
    assert again.promises == project.promises


def test_uploads_add_up_and_are_saved_and_other_days_are_left_out():
    project, (pings, _) = handed_over(street(), (1, 2, 3)), drive([1, 2, 3])
    yesterday = pings.assign(timestamp=pings["timestamp"] - timedelta(1))
    project = upload(upload(project, pd.concat([yesterday, pings[:80]])), pings[50:])
    assert len(known_pings(open_project(project_bytes(project), "saved.itt"))) == len(pings)
    with pytest.raises(InputError, match="the pings are of 1 March"):
        upload(project, yesterday)


def test_the_operators_folder_is_read_as_it_grows_without_its_old_files(tmp_path, monkeypatch):
    project, (pings, _) = handed_over(street(), (1, 2, 3)), drive([1, 2, 3])
    monkeypatch.setenv("ITT_PINGS_DIR", str(tmp_path))
    assert known_pings(project, listing(project)) is None
    (tmp_path / "old.csv").write_text("not,a\nlog,at all\n")
    os.utime(tmp_path / "old.csv", (0, 0))
    for rows, served in ((70, 1), (len(pings), 3)):
        pings[:rows].to_csv(tmp_path / "feed.csv", index=False)
        day = track(project, known_pings(project, listing(project))).forecast
        assert len(day.having("served")) == served


@pytest.mark.parametrize("changes", [{}, {"cost_per_km": 0.5}])
def test_a_day_is_still_tracked_after_its_vehicle_type_is_renamed(changes):
    project = handed_over(street(3, s2={"vehicles": ("van",)}), (1, 2, 3))
    tomorrow = days.add_day(project)
    renamed = Fleet((replace(project.settings.fleet.types[0], name="Sprinter", **changes),))
    project = days.switch_day(with_fleet(tomorrow, renamed), 1)
    day = track(project, drive([1, 2])[0]).forecast
    assert [stop.status for stop in day.stops] == ["served", "served", "ahead"]
    assert project.stops["s2"].vehicles == ("Sprinter",)
