"""Edits and late orders as changes to a project."""

from dataclasses import replace

import pytest

from itt_core import InputError, Stops
from itt_core.advice.recommendation import recommendation
from itt_core.evaluation.editing.moves import Place
from itt_core.project import edits, late_orders
from itt_core.project.scores import scored_plans
from tests import cases


def first_stop(result, route=0):
    return result.plan.routes[route].stops[0]


def edit(project, result, stop, place=None):
    copy = edits.moved(project, result, stop, place)
    return edits.with_edit(project, copy), copy


def late(project, load=1.0, position="48.2, 16.37"):
    customer = late_orders.new_customer(project, "Latecomer", position)
    order = late_orders.order_for(project, customer, (None, 720.0), 3.0, {"": load})
    return late_orders.with_late_order(project, project.results[0], order)


def test_edits_go_to_one_copy_and_never_replace_another_plan(fleet_project):
    solved = fleet_project.results[0]
    project, copy = edit(fleet_project, solved, first_stop(solved))
    project, copy = edit(project, copy, first_stop(copy))
    project, second = edit(project, solved, first_stop(solved))
    assert project.results == (*fleet_project.results, copy, second)
    assert (copy.name, second.name) == ("Mean times, edited", "Mean times, edited 2")
    assert (len(copy.plan.unserved), len(second.plan.unserved)) == (2, 1)


def test_the_edit_of_the_plan_chosen_for_the_drivers_is_chosen_in_its_place(fleet_project):
    solved = fleet_project.results[0]
    project, copy = edit(fleet_project.set(hand_over=solved.name), solved, first_stop(solved))
    assert project.settings.hand_over == copy.name


def test_an_edit_that_the_drivers_would_not_get_is_pointed_out(fleet_project):
    solved = fleet_project.results[0]
    project, copy = edit(fleet_project, solved, first_stop(solved))
    assert recommendation(project).unused_edit == copy.name
    assert recommendation(project.set(hand_over=copy.name)).unused_edit is None


def test_an_edit_does_not_make_an_old_plan_look_up_to_date(fleet_project):
    project, solved = fleet_project.set(start=600.0), fleet_project.results[0]
    assert project.changed_since(edit(project, solved, first_stop(solved))[1]) == ("the start",)
    project, copy = late(project)
    assert project.changed_since(copy) == ("the start",)


def test_planning_again_lets_go_of_an_edit_that_is_out_of_date(fleet_project):
    first = fleet_project.results[0]
    project, copy = edit(fleet_project.set(hand_over=first.name), first, first_stop(first))
    found = recommendation(cases.solved(project.set(start=470.0, strategies=("mean",))))
    assert (found.pick.name, found.pick.changed) == ("Mean times", ())
    assert copy.name in [each.name for each in found.plans]


def test_a_stop_moved_out_of_a_pinned_route_does_not_pin_its_new_route(fleet_project):
    project = edits.with_route_pin(fleet_project, fleet_project.results[0], 0)
    _, copy = edit(project, project.results[0], first_stop(project.results[0]), Place(1, 0))
    assert [copy.pins.holds(route) for route in copy.plan.routes[:2]] == [True, False]


def test_the_rest_is_solved_into_the_copy_which_keeps_its_pins(fleet_project):
    solved = fleet_project.results[0]
    project, _ = edit(fleet_project, solved, first_stop(solved, 1))
    project = edits.with_route_pin(project, project.results[-1], 0)
    pinned = project.results[-1]
    after = edits.solving_the_rest(project, pinned).run(project).results[-1]
    assert (after.name, after.pins, after.plan.unserved) == (pinned.name, pinned.pins, ())
    assert after.plan.routes[0] == pinned.plan.routes[0]


def test_a_late_order_disturbs_no_other_stop(fleet_project):
    project, copy = late(fleet_project)
    (shown,) = scored_plans(edits.with_edit(project, copy))
    assert (shown.changed, shown.plan.unserved, shown.plan.violations) == ((), (), ())
    others = (tuple(s for s in route.stops if s != "late-1") for route in shown.plan.routes)
    assert list(filter(None, others)) == [r.stops for r in fleet_project.results[0].plan.routes]


def test_a_late_order_keeps_out_of_a_pinned_route(fleet_project):
    free = late(fleet_project)[1].plan.routes
    (best,) = (at for at, route in enumerate(free) if "late-1" in route.stops)
    pinned = edits.with_route_pin(fleet_project, fleet_project.results[0], best)
    plan = late(pinned)[1].plan
    assert (plan.routes[best], plan.unserved) == (fleet_project.results[0].plan.routes[best], ())


def test_a_late_order_that_fits_nowhere_stays_unserved(fleet_project):
    plan = late(fleet_project, load=9.0)[1].plan
    assert ([left.stop for left in plan.unserved], plan.violations) == (["late-1"], ())


@pytest.mark.parametrize(
    ("position", "complaint"),
    [
        ("", "Give the position"),
        ("148, 16", "Give the position"),
        ("16.37, 48.2", "latitude first"),
    ],
)
def test_a_mistyped_position_is_refused(fleet_project, position, complaint):
    with pytest.raises(InputError, match=complaint):
        late(fleet_project, position=position)


def test_routes_are_kept_when_an_order_comes_and_another_goes(fleet_project):
    *kept, last = fleet_project.stops
    project = fleet_project.with_stops(Stops((*kept, replace(last, id="new"))))
    assert late_orders.new_and_gone(project, project.results[0]) == (1, 6, 1)
    copy = late_orders.fitted_to_the_day(project, project.results[0])
    assert sorted(s for r in copy.plan.routes for s in r.stops) == sorted(project.stops.ids[1:])
    assert project.changed_since(copy) == ()
