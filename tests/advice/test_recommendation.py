"""The sentences must follow from the figures, whoever wins."""

from dataclasses import replace

import numpy as np

from itt_core import Fleet, Intervals, Plan, Route, VehicleType
from itt_core.advice.recommendation import describe_alike, describe_price, recommendation
from itt_core.model.plan import Unserved
from itt_core.project.scores import scored_plans
from itt_core.project.settings import Settings
from itt_core.project.state import Project, Purpose
from tests.cases import line_problem

ONE_VAN, TWO_VANS = ("ab",), ("a", "b")


def project_with(closes, **plans):
    """Legs take 10 minutes, so one van reaches the second stop at 08:20."""
    stops = line_problem({"window_end": closes}, {"window_end": closes}).stops
    times = 10 * (1 - np.eye(3))
    project = Project(stops=stops, settings=Settings(fleet=Fleet((VehicleType(count=2),))))
    project = project.with_table(Intervals.given(stops.ids, times, times), "times.csv")
    for name, orders in plans.items():
        routes = tuple(Route(tuple(order), 480, "Van") for order in orders)
        left = tuple(Unserved(stop, "no room") for stop in "ab" if stop not in "".join(orders))
        project = project.with_given(name, Plan(strategy=name, routes=routes, unserved=left))
    return project


def test_the_reliable_plan_is_recommended_with_its_gain_and_its_price():
    project = project_with(495, mean=ONE_VAN, hmu=TWO_VANS)
    assert recommendation(project).headline == (
        "Drive the plan “hmu”: 100% of deliveries on time against 50% on mean times, "
        "for €45 (81.8%) more a day."
    )
    assert "from 50.0% to 100.0%, for €45" in describe_price(scored_plans(project), "€")


def test_the_plain_plan_is_recommended_when_it_meets_the_target():
    project = project_with(510, mean=ONE_VAN, hmu=TWO_VANS)
    assert recommendation(project).headline.endswith("The plain plan is the best choice here.")
    assert describe_price(scored_plans(project), "€").startswith("Reliability costs nothing here")


def test_a_missed_target_is_said():
    assert "misses the target of 95%" in recommendation(project_with(495, mean=ONE_VAN)).reason


def test_a_flat_buffer_that_does_as_well_gets_its_due():
    project = project_with(495, mean=ONE_VAN, hmu=TWO_VANS, buffer=TWO_VANS)
    assert recommendation(project).details[0].endswith("A flat buffer does as well here.")
    assert describe_alike(scored_plans(project)) == ["“hmu” and “buffer” chose the same routes."]


def test_a_cheaper_plan_on_the_curve_that_meets_the_target_is_mentioned():
    project = project_with(510, hmu=TWO_VANS, pessimism=ONE_VAN)
    dear, cheap = project.results
    found = recommendation(replace(project, results=(dear, replace(cheap, purpose=Purpose.CURVE))))
    assert found.pick.name == "hmu"
    assert "“pessimism” also meets the target, at 100.0%, for €45" in found.details[0]


def test_no_plan_wins_by_leaving_a_stop_out():
    found = recommendation(project_with(495, mean=("a",), hmu=TWO_VANS))
    assert found.pick.name == "hmu"
    assert found.reason.startswith("Of the plans that serve most stops")


def test_no_plan_wins_by_breaking_a_rule():
    project = project_with(510, given=ONE_VAN, mean=TWO_VANS)
    assert recommendation(project).pick.name == "given"
    found = recommendation(project.set(fleet=Fleet((VehicleType(count=2, shift_end=505),))))
    assert found.pick.name == "mean"
    assert found.reason.startswith("Of the plans that keep the fleet's rules")


def test_a_plan_picked_by_hand_names_the_one_the_figures_favour():
    project = project_with(495, mean=ONE_VAN, hmu=TWO_VANS).set(hand_over="mean")
    assert "the figures favour “hmu”" in recommendation(project).reason
    assert recommendation(replace(project, results=())) is None
