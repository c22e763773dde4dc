"""The sentences must follow from the figures, whoever wins."""

from dataclasses import replace

import numpy as np
import pytest

from itt_core import Fleet, Intervals, Plan, Route, SolveOptions, VehicleType
from itt_core.advice import cautions
from itt_core.advice.facts import describe_plan
from itt_core.advice.reasons import describe_alike, missed_targets
from itt_core.advice.recommendation import recommendation
from itt_core.figures.key_figures import key_figures
from itt_core.figures.route_tables import unserved_table
from itt_core.figures.tables import comparison_table
from itt_core.model.plan import Unserved
from itt_core.project import tasks
from itt_core.project.derived import split_of
from itt_core.project.settings import Settings
from itt_core.project.state import Project, Purpose
from itt_core.project.words import share_text
from tests.cases import line_problem, solved

ONE_VAN, TWO_VANS = ("ab",), ("a", "b")


def project_with(closes, legs=(10, 10), b=None, van=None, **plans):
    """Legs take 10 minutes unless given, so one van reaches the second stop at 08:20."""
    stops = line_problem({"window_end": closes}, {"window_end": closes, **(b or {})}).stops
    fleet = Fleet((VehicleType(count=2, **(van or {})),))
    table = Intervals.given(stops.ids, *(minutes * (1 - np.eye(3)) for minutes in legs))
    project = Project(stops=stops, settings=Settings(fleet=fleet)).with_table(table, "times.csv")
    for name, orders in plans.items():
        routes = tuple(Route(tuple(order), 480, "Van") for order in orders)
        left = tuple(Unserved(stop, "no room") for stop in "ab" if stop not in "".join(orders))
        project = project.with_given(name, Plan(strategy=name, routes=routes, unserved=left))
    return project


def on_the_curve(project, name):
    moved = (replace(r, purpose=Purpose.CURVE) if r.name == name else r for r in project.results)
    return replace(project, results=tuple(moved))


def test_the_reliable_plan_is_recommended_with_its_gain_and_its_price():
    found = recommendation(project_with(495, mean=ONE_VAN, hmu=TWO_VANS))
    assert found.headline == (
        "Drive the plan “hmu”: 100.0% of deliveries on time against 50.0% on mean times, "
        "for €45 (81.8%) more a day."
    )
    assert found.trade_off == (
        "The cheapest plan, “mean”, comes to 50.0% on time for €45 (45.0%) less a day. "
        "No plan made is more punctual."
    )


def test_the_plain_plan_is_recommended_when_it_meets_the_target():
    found = recommendation(project_with(510, mean=ONE_VAN, hmu=TWO_VANS))
    assert found.headline.endswith("Allowing for delays does not pay here.")
    assert found.trade_off.startswith("Reliability costs nothing here")


def test_a_tie_with_the_plain_plan_is_called_one():
    project = project_with(None, mean=ONE_VAN, hmu=("ba",)).set(hand_over="hmu")
    assert recommendation(project).headline.endswith("Mean times do as well.")


def test_a_plan_just_under_the_target_misses_it_and_is_not_rounded_up_to_it():
    project = project_with(504, legs=(5, 15), mean=ONE_VAN, hmu=TWO_VANS)
    level = recommendation(project).mean.outcome.service_level

    def held_to(target):
        return recommendation(project.set(options=SolveOptions(target=target), hand_over="mean"))

    assert held_to(level.value).best.name == "mean"
    just_above = held_to((level.value + level.high) / 2)
    assert just_above.best.name == "hmu"
    assert "misses the target" in just_above.reason
    assert (share_text(0.94999), share_text(0.95)) == ("94.9%", "95.0%")


def test_a_flat_buffer_that_does_as_well_gets_its_due():
    found = recommendation(project_with(495, mean=ONE_VAN, hmu=TWO_VANS, buffer=TWO_VANS))
    assert found.details[0].endswith("A flat buffer does as well here.")
    assert describe_alike(found.plans) == ["“hmu” and “buffer” chose the same routes."]


def test_a_plan_of_the_curve_is_recommended_if_it_is_best():
    project = on_the_curve(project_with(510, hmu=TWO_VANS, pessimism=ONE_VAN), "pessimism")
    found = recommendation(project)
    assert (found.pick.name, [each.name for each in found.plans]) == (
        "pessimism",
        ["hmu", "pessimism"],
    )
    # While all are out of date they compete on today's inputs. A new solve retires the old curve.
    later = project.set(two_way=False)
    assert recommendation(later).headline.startswith("The plan “pessimism” is out of date.")
    assert recommendation(later.with_given("hmu", project.results[0].plan)).pick.name == "hmu"


def test_the_backtest_replays_the_recommended_plan_too(tour_project):
    other = tour_project.set(strategies=("buffer",))
    project = solved(replace(other, results=())).set(strategies=("mean",))
    task = tasks.backtesting(project, split_of(project))
    assert [each.name for each in task.requests] == ["Mean times", "Buffer ×1.2"]


def test_no_plan_wins_by_leaving_a_stop_out():
    found = recommendation(project_with(495, mean=("a",), hmu=TWO_VANS))
    assert found.pick.name == "hmu"
    assert found.reason.startswith("Of the plans that serve most stops")
    assert "mean times" not in found.headline


def test_of_two_plans_that_leave_a_stop_out_the_one_with_the_higher_priority_wins():
    found = recommendation(project_with(495, b={"priority": 2}, mean=("a",), hmu=("b",)))
    assert found.pick.name == "hmu"
    assert "by priority" in found.reason
    assert found.headline.endswith("It serves 1 of 2 stops.")


@pytest.mark.parametrize("lawful", [TWO_VANS, ("a",)])
def test_no_plan_wins_by_breaking_a_rule(lawful):
    found = recommendation(project_with(510, van={"shift_end": 505}, mean=ONE_VAN, hmu=lawful))
    assert found.pick.name == "hmu"
    assert found.reason.startswith("Of the plans that keep every rule")
    names = comparison_table(found.compared, "€", best=found.best)["Plan"]
    assert names.tolist() == ["hmu (recommended)", "mean (breaks 1 rule)"]


def test_a_plan_that_breaks_a_rule_is_not_called_one_to_drive():
    found = recommendation(project_with(510, van={"shift_end": 505}, mean=ONE_VAN))
    assert found.headline.startswith("The plan “mean” breaks 1 rule.")
    assert cautions.faults(found.pick) == [
        "This plan breaks 1 rule. Van 1 is back 5 minutes after its shift ends."
    ]


def test_a_plan_that_serves_nothing_is_not_on_time():
    found = recommendation(project_with(495, mean=()))
    assert found.pick.outcome.service_level.value == 0
    shown = [found.headline, describe_plan(found.pick, "€"), *found.details]
    shown += [figure.value for figure in key_figures(found.pick, found.mean, "€")]
    assert not any("%" in text for text in shown)
    assert comparison_table(found.plans, "€")["On time (%)"].tolist() == ["–"]


def test_a_lawful_plan_that_often_runs_over_says_how_often():
    # Three legs of 5 to 15 minutes take over 30 on half the days.
    plan = recommendation(project_with(600, (5, 15), van={"shift_end": 510}, mean=ONE_VAN)).pick
    chance = plan.outcome.overtime_chance
    assert (plan.outcome.violations, chance.low < 0.5 < chance.high) == ((), True)
    assert f"overtime on {chance.value:.0%} of simulated days" in cautions.warnings(plan)[0]
    assert recommendation(project_with(600, mean=ONE_VAN)).pick.outcome.overtime_chance is None


def test_a_route_longer_than_a_working_day_points_to_the_shift_unless_one_is_set():
    def warnings(**van):
        plan = recommendation(
            project_with(None, b={"service_min": 900}, van=van, mean=ONE_VAN)
        ).pick
        return " ".join(cautions.warnings(plan))

    assert "takes 15 h 30 min, which is longer than a working day. No end of shift" in warnings()
    assert warnings(max_hours=16) == ""


def test_a_plan_picked_by_hand_names_the_one_the_figures_favour():
    project = project_with(495, mean=ONE_VAN, hmu=TWO_VANS).set(hand_over="mean")
    assert "the figures favour “hmu”" in recommendation(project).reason
    assert recommendation(replace(project, results=())) is None


def test_a_plan_that_avoids_the_picks_overtime_is_named_with_its_price():
    found = recommendation(
        project_with(600, (5, 15), van={"shift_end": 510}, mean=ONE_VAN, hmu=TWO_VANS)
    )
    assert found.pick.name == "mean"
    assert found.details[0].startswith("If overtime matters: “hmu” has it on 0% of days")
    assert found.details[0].endswith("more a day.")
    overtime = key_figures(found.candidates[1], found.mean, "€")[-1]
    assert (overtime.value, overtime.change[0]) == ("0%", "-")


def test_a_stop_that_is_usually_late_is_named_though_it_breaks_no_rule():
    assert cautions.warnings(recommendation(project_with(495, mean=TWO_VANS)).pick) == []
    (warning,) = cautions.warnings(recommendation(project_with(495, mean=ONE_VAN)).pick)
    assert warning.startswith("Late on most days: b (by 08:15).")


def test_a_tour_longer_than_a_working_day_is_not_recommended_as_it_is():
    stops = line_problem({"service_min": 400}, {"service_min": 400}).stops
    table = Intervals.given(stops.ids, 10 * (1 - np.eye(3)), 10 * (1 - np.eye(3)))
    plan = Plan(strategy="mean", routes=(Route(("a", "b"), 480),))
    project = Project(stops=stops).with_table(table, "times.csv").with_given("Ours", plan)
    assert recommendation(project).headline.startswith("The tour “Ours” is longer than a working")


def test_a_plan_that_is_named_after_a_target_says_if_it_misses_it():
    for closes, said in ((495, "is 50.0% on time."), (510, "")):
        found = recommendation(project_with(closes, **{"service-level": ONE_VAN}))
        assert "".join(missed_targets(found.plans)).partition(": it ")[2] == said


def test_a_plan_with_frequent_overtime_is_not_praised():
    def headline(shift_end):
        van = {"shift_end": shift_end}
        return recommendation(
            project_with(600, (5, 15), van=van, mean=ONE_VAN, hmu=TWO_VANS)
        ).headline

    assert headline(600).endswith("does not pay here.")
    assert headline(511).startswith("Drive the plan “mean”")
    assert headline(511).endswith("a day.")


def test_orders_that_are_left_out_for_one_reason_share_a_row():
    outcome = recommendation(project_with(600, mean=())).pick.outcome
    assert unserved_table(outcome).to_numpy().tolist() == [["a and b", "no room"]]
