import re
from dataclasses import fields, replace
from datetime import date

import pytest

from itt_core import Fleet, InputError, Stop, Stops, VehicleType
from itt_core.advice.cautions import doubts
from itt_core.project.days import all_days, day_label, delete_day, in_day, switch_day
from itt_core.project.new_day import with_list
from itt_core.project.orders import with_fleet
from itt_core.project.state import Project
from tests.cases import town_stops, with_windows

DEPOT = Stop(id="depot", lat=48.2, lon=16.3)
BAKERY = Stop(id="K7", name="Bakery", lat=48.21, lon=16.31, window_end=600, service_min=7, demand=5)


def at_two_ends_of_town(minutes_apart):
    """Stops 20 minutes' drive apart, whose short windows take turns."""
    due = [540 + minutes_apart * at for at in range(16)]
    return [
        Stop(id=f"s{at}", lat=48.2 + at % 2 * 0.046, lon=16.3, window_start=end - 5, window_end=end)
        for at, end in enumerate(due)
    ]


def after(*lists, project=None):
    project = project or Project()
    for customers in lists:
        project = with_list(project, Stops((DEPOT, *customers)), "orders")
    return project


def test_a_new_list_leaves_the_earlier_day_as_it_was(tour_project):
    monday = replace(tour_project, handed_over=tour_project.results[0]).set(day=date(2026, 3, 2))
    tuesday = after([BAKERY], project=monday.set(stop_ids=("01",)))
    assert (tuesday.results, tuesday.handed_over, tuesday.settings.day) == ((), None, None)
    assert (tuesday.days_stops.ids, tuesday.dataset) == (("depot", "K7"), monday.dataset)
    back = switch_day(tuesday.set(margin=3), 1)
    assert replace(back, other_days=()) == monday.set(stop_ids=("01",), margin=3)
    assert back.changed_since(back.results[0]) == ("the stops", "the start")


def test_each_field_of_a_day_has_one_home(tour_project):
    day = all_days(tour_project)[0]
    for each in fields(day):
        assert hasattr(tour_project, each.name) != hasattr(tour_project.settings, each.name)


def test_plans_reach_their_day_after_it_was_closed(tour_project):
    tuesday = after([BAKERY], project=replace(tour_project, results=()))
    later = in_day(tuesday, 1, lambda monday: monday.keep(*tour_project.results))
    assert [day.results for day in all_days(later)] == [tour_project.results, ()]
    assert later.day_number == 2
    with pytest.raises(InputError, match="no longer in the project"):
        in_day(tuesday, 3, lambda day: day)


def test_days_have_names_of_their_own_and_a_list_read_again_stays_one_day():
    project = with_list(after([BAKERY], [BAKERY]), town_stops(), "orders", again=True)
    assert [day_label(day) for day in all_days(project)] == ["orders", "orders (2)"]


@pytest.mark.parametrize("row", [{"id": "k7 "}, {"id": "order 9", "name": "BAKERY"}])
def test_a_known_customer_keeps_position_window_and_stay_but_not_its_load(row):
    for project in (after([BAKERY]), delete_day(after([BAKERY]))):
        project = after([Stop(**row)], project=project)
        assert project.stops.customers == (replace(BAKERY, **{"name": "", **row}, demand=0),)
        assert re.search("position of .*; the time window .*; the service", *project.day_notes)


def test_what_the_new_list_gives_wins_and_is_known_from_then_on():
    project = after([BAKERY], [Stop(id="K7", window_start=700)], [Stop(id="K7")])
    assert project.stops["K7"].windows == ((700, float("inf")),)


@pytest.mark.parametrize(
    ("known", "new"),
    [
        ([replace(BAKERY, id="1")], Stop(id="1")),
        ([BAKERY], Stop(id="K7", name="Chemist")),
        ([BAKERY], Stop(id="K7", name="Bakery", lat=48.3, lon=16.31)),
        ([BAKERY], Stop(id="x", name="Bakery", address="Ring 5")),
        ([BAKERY, replace(BAKERY, id="K8", lat=48.3)], Stop(id="x", name="Bakery")),
    ],
    ids=["row number", "other name", "other place", "new address", "chain"],
)
def test_nothing_is_taken_from_a_customer_who_may_be_another(known, new):
    project = after(known, [new])
    assert (project.stops.customers, project.day_notes) == ((new,), ())


@pytest.mark.parametrize(
    ("customers", "needs_fleet"),
    [
        (town_stops().customers, False),
        (with_windows(town_stops()).customers[:3], False),
        ([Stop(id=f"s{at}", service_min=20) for at in range(31)], True),
        ([Stop(id=f"s{at}", service_min=20, window_end=540) for at in range(6)], True),
        ([Stop(id=f"s{at}", service_min=20, window_end=540) for at in range(4)], False),
        (at_two_ends_of_town(minutes_apart=5), True),
        (at_two_ends_of_town(minutes_apart=30), False),
        ([Stop(id="cold", needs="fridge")], True),
    ],
)
def test_a_list_that_is_too_much_for_one_tour_gets_a_fleet(customers, needs_fleet):
    project = after(customers)
    assert ("hmu" not in project.settings.strategies) == needs_fleet
    assert any("a fleet was chosen" in note for note in project.day_notes) == needs_fleet


def test_an_assumed_fleet_is_said_to_be_so_on_every_day_until_it_is_replaced():
    stops = Stops(tuple(replace(stop, service_min=200.0) for stop in town_stops()))
    project = with_list(with_list(Project(), stops, "Monday"), stops, "Tuesday")
    assert "The fleet is assumed" in " ".join(doubts(project))
    own = with_fleet(project, Fleet((VehicleType(count=4, capacity=50),)))
    assert "fleet" not in " ".join(doubts(own))
