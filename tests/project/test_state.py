from dataclasses import replace

import pytest

from itt_core import Quantiles, Stops
from itt_core.evaluation.what_if import Change
from itt_core.project import tasks
from itt_core.project.derived import problem_of, travel_times
from itt_core.project.scores import distinct, scored_plans
from itt_core.project.state import Purpose
from tests.cases import solved, with_windows


@pytest.mark.parametrize(
    ("settings", "changed"),
    [
        ({"quantiles": Quantiles(0.1, 0.9)}, ("the quantiles",)),
        ({"start": 600, "method": "empirical"}, ("the travel-time model", "the start")),
        ({"currency": "$", "confidence": 0.5, "start": 480}, ()),
    ],
)
def test_a_plan_knows_which_of_its_inputs_have_changed(tour_project, settings, changed):
    assert {each.changed for each in scored_plans(tour_project.set(**settings))} == {changed}


def test_plans_for_other_stops_are_hidden_but_not_lost(tour_project):
    fewer = tour_project.set(stop_ids=("01", "02"))
    assert scored_plans(fewer) == []
    assert len(scored_plans(fewer.set(stop_ids=None))) == 3


def test_quantiles_and_windows_refit_nothing(tour_project):
    other = tour_project.set(quantiles=Quantiles(0.25, 0.75))
    other = other.with_stops(with_windows(other.stops))
    assert travel_times(other) is travel_times(tour_project)
    assert problem_of(other).intervals.upper.sum() < problem_of(tour_project).intervals.upper.sum()


def test_solving_again_keeps_plans_made_by_hand(tour_project):
    given = replace(tour_project.results[0].plan, strategy="given")
    again = solved(tour_project.with_given("Mine", given).set(strategies=("hmu",)))
    assert [each.name for each in again.results] == ["Mine", "Interval (HMU)"]


def test_a_cancelled_solve_keeps_the_plans_it_did_not_replace(tour_project):
    first = replace(tour_project.results[0].plan, notes=("new",))
    after = tasks.planning(tour_project).apply(tour_project, {0: first})
    assert [each.plan.notes == ("new",) for each in after.results] == [True, False, False]


def test_a_what_if_is_kept_under_its_name_and_scored_under_its_change(tour_project):
    base = scored_plans(tour_project)[0]
    task = tasks.what_if(tour_project, base.result, "Roadworks", Change(slower=0.5))
    (slow,) = scored_plans(task.run(tour_project), Purpose.WHAT_IFS)
    assert slow.name == "Roadworks"
    driving = (each.outcome.daily_travel.mean() for each in (slow, base))
    assert next(driving) / next(driving) == pytest.approx(1.5, abs=0.05)


def test_the_curve_has_one_point_per_distinct_route(tour_project):
    plans = scored_plans(solved(tour_project, tasks.curve), Purpose.CURVE)
    assert len(distinct(plans)) == len({each.plan.routes for each in plans}) < len(plans)


@pytest.mark.parametrize("fleet", [False, True])
def test_a_depot_alone_gets_an_empty_plan(tour_project, fleet):
    alone = tour_project.with_stops(Stops((tour_project.stops.depot,))).planning_a_fleet(fleet)
    assert [each.price for each in scored_plans(solved(alone))] == [0, 0, 0]
