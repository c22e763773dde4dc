"""If one of these fails after you added a field to the core, add it to storage/schema too."""

import inspect
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from itt_core import Intervals
from itt_core.model.plan import Violation
from itt_core.project.state import Project
from itt_core.storage.project_file import open_project, project_bytes
from itt_core.storage.records import Record

# These are read again from the uploads.
NOT_SAVED = {"Dataset": {"pings", "dropped"}}


@pytest.mark.parametrize("record", Record.__subclasses__(), ids=lambda record: record.__name__)
def test_every_field_of_the_core_is_saved(record):
    in_the_core = set(inspect.signature(record.core).parameters)
    assert set(record.model_fields) == in_the_core - NOT_SAVED.get(record.core.__name__, set())


def saved_and_opened(project):
    return open_project(project_bytes(project), "p.itt")


def test_a_table_keeps_added_columns_and_their_types(tour_project):
    legs = tour_project.dataset.legs.assign(stay_s=np.nan, scanned=True, track=b"\x00", note="=1")
    project = replace(tour_project, dataset=replace(tour_project.dataset, legs=legs))
    pd.testing.assert_frame_equal(saved_and_opened(project).dataset.legs, legs)


def test_an_interval_table_keeps_its_direction_and_its_kilometres():
    minutes = np.array([[0, 1.0], [2, 0]])
    table = Intervals.given(("a", "b"), minutes, 2 * minutes, km=3 * minutes)
    again = saved_and_opened(Project().with_table(table, "t.csv")).dataset.table
    assert (again.upper.tolist(), again.km.tolist()) == ([[0, 2], [4, 0]], [[0, 3], [6, 0]])


def test_a_plan_with_numpy_values_and_an_endless_violation_is_saved(tour_project):
    broken = (Violation("window", np.int64(0), "01", math.inf, "It is never reached."),)
    plan = replace(tour_project.results[0].plan, proven=np.True_, violations=broken)
    project = tour_project.with_given("Mine", plan)
    assert saved_and_opened(project) == project
