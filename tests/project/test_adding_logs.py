"""A new log adds to the project's, and no drive counts twice."""

from dataclasses import replace

import pandas as pd
import pytest

from itt_core.gps import demo_stops, generate_pings
from itt_core.project.loading import Batch, read_dataset, take_in
from itt_core.project.state import Project
from itt_core.storage.contents import Contents
from itt_core.storage.parts import decode_part, encode_part
from tests.cases import upload_of


@pytest.fixture(scope="module")
def pings():
    return generate_pings(demo_stops(), 2, seed=4).pings


def log(table, name="log.csv", **more):
    return Batch("log", (upload_of(table, name),), **more)


def taken(*batches, project=None):
    project, kept = project or Project(), {}
    for batch in batches:
        project, kept = take_in(project, kept, batch)
    return project, kept["log"]


def drives(project):
    legs = project.dataset.legs
    return sorted(zip(legs["vehicle"], legs["departure"].dt.floor("s"), strict=True))


def trips(*hours, vehicle=""):
    departures = [f"2026-03-02 {hour:02d}:00" for hour in hours]
    table = {"origin": "A", "destination": "B", "departure": departures, "duration_s": 600}
    return pd.DataFrame(table).assign(vehicle=vehicle)


def test_two_exports_that_overlap_give_the_drives_and_visits_of_one_whole_export(pings):
    first, last = pings["timestamp"].quantile([0.4, 0.6])
    halves = log(pings[pings["timestamp"] < last]), log(pings[pings["timestamp"] > first], "b.csv")
    (whole, _), (added, batch) = taken(log(pings)), taken(*halves)
    assert drives(added) == drives(whole)
    assert len(added.dataset.visits) == len(whole.dataset.visits)
    assert dict(added.dataset.origin.dropped)["drive that the log already has"] > 20
    assert read_dataset(added, batch) == added.dataset


def test_the_same_drives_count_once_even_if_they_were_sampled_differently(pings):
    once, _ = taken(log(pings))
    twice, _ = taken(log(pings), log(pings[::2]))
    assert len(once.dataset.legs) <= len(twice.dataset.legs) < 1.03 * len(once.dataset.legs)


def test_alike_trips_are_twins_one_for_one_and_other_vehicles_trips_are_new():
    assert len(drives(taken(log(trips(8, 8, 9)), log(trips(8, 8, 8, 10)))[0])) == 5
    later = trips(8, vehicle="2").assign(duration_s=610)
    assert len(drives(taken(log(trips(8, vehicle="1")), log(later))[0])) == 2


def test_an_upload_can_replace_the_log():
    project, batch = taken(log(trips(8)), log(trips(9)), log(trips(10), replaces=True))
    assert ([at.hour for _, at in drives(project)], batch.earlier) == ([10], ())


def test_reading_the_last_upload_again_replaces_only_its_own_drives():
    last = log(trips(9))
    project, _ = taken(log(trips(8)), last, last.read_with(utc=True, timezone="Europe/Berlin"))
    assert [at.hour for _, at in drives(project)] == [8, 10]


def test_a_log_without_its_files_is_added_to_and_all_of_it_survives_saving():
    opened, _ = taken(log(trips(7)))
    opened = replace(opened, dataset=replace(opened.dataset, dropped=None))
    project, batch = taken(log(trips(8)), log(trips(9)), project=opened)
    contents = Contents()
    part = encode_part("upload.log", batch, contents)
    saved = decode_part("upload.log", part, Contents(contents.new.__getitem__))
    assert [at.hour for _, at in drives(project)] == [7, 8, 9]
    assert read_dataset(project, saved) == project.dataset
