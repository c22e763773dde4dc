from dataclasses import replace

import pytest

from itt_core import AmbiguousInputError, InputError, Quantiles, Stops
from itt_core.advice.facts import describe_basis, describe_loaded
from itt_core.demo import demo_project, own_part
from itt_core.exports.records import stops_table
from itt_core.project.derived import problem_of
from itt_core.project.loading import Batch, take_in
from itt_core.project.state import Project
from itt_core.readers import Upload
from tests.cases import town_legs, town_stops, upload_of
from tests.intervals.rounds import STOPS as STOPS_OF_ROUNDS
from tests.intervals.rounds import Rounds

STOPS = Batch("stops", (upload_of(stops_table(town_stops()), "stops.csv"),))
LOG = Batch("log", (upload_of(town_legs(town_stops())),))
TABLE = Batch("intervals", (Upload("t.csv", b"origin,destination,lower,upper\nx,y,1,2\n"),))


def loaded(*batches, project=None):
    project, kept = project or Project(), {}
    for batch in batches:
        project, kept = take_in(project, kept, batch)
    return project


def test_the_log_and_the_stops_may_come_in_either_order():
    one, other = loaded(LOG, STOPS), loaded(STOPS, LOG)
    assert one.inputs == other.inputs
    assert describe_loaded(one).startswith("1,500 drives on 28 days; 7 stops and 1 depot.")


def test_own_data_never_mixes_with_the_demos():
    demo = demo_project().set(tiles=False, quantiles=Quantiles(0.2, 0.8))
    project = loaded(STOPS, project=own_part(demo))
    assert (project.dataset.legs, project.results, project.settings.tiles) == (None, (), False)
    assert describe_basis(problem_of(project)) == "Basis of the intervals: assumed (56 legs)."


def test_an_interval_table_alone_gives_the_stops_with_its_first_origin_as_depot():
    assert loaded(TABLE).stops.ids == ("x", "y")


def test_a_stop_that_the_interval_table_lacks_is_named():
    with pytest.raises(InputError, match="Stop 00 has no travel times"):
        loaded(TABLE, STOPS)


@pytest.mark.parametrize(("first", "second"), [(LOG, TABLE), (TABLE, LOG)])
def test_travel_times_are_replaced_only_when_the_user_says_so(first, second):
    with pytest.raises(AmbiguousInputError, match="would replace its") as asked:
        loaded(first, second)
    (answer,) = asked.value.choices.values()
    answered = second.read_with(**{asked.value.option: answer})
    assert loaded(first, answered).dataset == loaded(second).dataset


def test_a_list_sent_again_is_a_new_day_but_one_read_again_is_not():
    sent_again = Batch("stops", tuple(iter(STOPS.files)))
    assert len(loaded(STOPS, sent_again).other_days) == 1
    assert loaded(STOPS, STOPS.read_with(encoding="utf-8")).other_days == ()


@pytest.mark.parametrize(("service_min", "vehicles"), [(5.0, None), (29.0, 3)])
def test_a_log_that_shows_a_tour_to_be_too_long_brings_its_fleet(service_min, vehicles):
    orders = (replace(stop, service_min=service_min) for stop in STOPS_OF_ROUNDS.customers)
    project = Project(stops=Stops((STOPS_OF_ROUNDS.depot, *orders)))
    fleet = loaded(Batch("log", (upload_of(Rounds().log(days=5)),)), project=project).settings.fleet
    assert (fleet and fleet.size) == vehicles
