"""Assumptions that could make a whole plan wrong are said beside it."""

from dataclasses import replace

from itt_core import Fleet, Stop, Stops, VehicleType
from itt_core.advice.cautions import doubts, small_print, warnings
from itt_core.advice.facts import describe_loaded
from itt_core.advice.recommendation import recommendation
from itt_core.figures.list_tables import list_totals
from itt_core.project.state import Project
from itt_core.readers import Reading
from tests.cases import solved


def north_of_the_depot(*km):
    orders = (Stop(id=f"s{at}", lat=48 + each / 111.2, lon=16) for at, each in enumerate(km))
    return Project(stops=Stops((Stop(id="depot", lat=48, lon=16), *orders)))


def test_a_town_speed_is_questioned_on_a_day_that_leads_out_of_town():
    country = north_of_the_depot(2, 30, 50)
    assert "half of the stops are 30 km or more from the depot" in doubts(country)[0]
    for sound in (country.set(speed_kmh=55), north_of_the_depot(2, 3, 50), north_of_the_depot()):
        assert doubts(sound)[0].endswith("varying by 30%.")


def test_a_cost_that_the_fleet_file_lacks_is_a_doubt_until_it_is_entered():
    def cost_doubts(*roles, **costs):
        project = north_of_the_depot(2).set(fleet=Fleet((VehicleType(**costs),)))
        reading = Reading(file="vans.csv", columns=tuple((role, role) for role in roles))
        return doubts(replace(project, fleet_reading=reading))[1:]

    assert "lacks are assumed, in €: 40 a day and 30 an hour." in cost_doubts("cost_per_km")[0]
    assert cost_doubts("cost_per_km", "cost_per_vehicle", cost_per_hour=22) == []


def test_stops_that_take_no_time_are_a_warning_and_not_small_print():
    project = solved(north_of_the_depot(1, 2))
    plan = recommendation(project).pick
    assert "no service time for any stop" in warnings(plan)[-1]
    assert warnings(plan)[-1] not in small_print(project, plan)


def test_totals_say_what_they_count():
    project = north_of_the_depot(1, 2)
    assert describe_loaded(project).startswith("2 stops and 1 depot")
    depot, first, second = project.stops
    stops = Stops((depot, replace(first, service_min=10), second))
    assert list_totals(stops)["Service time of 1 order"] == "0 h 10 min"
