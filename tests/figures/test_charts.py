import numpy as np
import pytest

from itt_core import Quantiles
from itt_core.figures.comparison_charts import margin_chart, tour_time_boxplots, trade_off_chart
from itt_core.figures.key_figures import key_figures
from itt_core.figures.leg_charts import heat_map, leg_boxplots
from itt_core.figures.regret import regret_legs
from itt_core.project.derived import problem_of
from itt_core.project.legs import legs_from, observed_minutes
from itt_core.project.scores import distinct, scored_plans


def test_a_legs_box_has_its_edges_at_the_chosen_quantiles_of_its_drives(tour_project):
    project = tour_project.set(method="empirical", quantiles=Quantiles(0.2, 0.7))
    problem = problem_of(project)
    legs = legs_from(problem, "00", 3)
    observed = observed_minutes(project, legs)
    box = leg_boxplots(problem, legs, observed).data[0]
    assert box.q1 == pytest.approx([problem.intervals.lower[leg] for leg in legs], abs=0.01)
    assert box.q3 == pytest.approx([problem.intervals.upper[leg] for leg in legs], abs=0.01)
    inside = [
        (low <= m) & (m <= high) for low, m, high in zip(box.q1, observed, box.q3, strict=True)
    ]
    assert np.concatenate(inside).mean() == pytest.approx(0.5, abs=0.15)


def test_a_tours_box_holds_the_chosen_share_of_days(tour_project):
    plans = scored_plans(tour_project)
    box = tour_time_boxplots(plans, Quantiles(0.1, 0.7)).data[0]
    days = plans[0].outcome.daily_minutes
    assert [(days < edge[0]).mean() for edge in (box.q1, box.q3)] == pytest.approx([0.1, 0.7])


def test_plans_with_the_same_route_are_drawn_once_under_both_names(tour_project):
    twice = tour_project.with_given("Twin", tour_project.results[0].plan)
    plans = scored_plans(twice)
    lines = margin_chart(plans).data
    points = sum(len(trace.x) for trace in trade_off_chart(plans, "€").data)
    assert len(lines) == points == len(distinct(scored_plans(tour_project)))
    assert lines[0].name.startswith("Mean times =")
    assert lines[0].name.endswith("= Twin")


def test_the_legs_that_explain_regret_add_up_to_it(tour_project):
    hmu = scored_plans(tour_project)[-1]
    legs = regret_legs(hmu.outcome.problem, hmu.plan).groupby("Driven only by")
    minutes = legs["Minutes on that day"].sum()
    difference = minutes["This plan"] - minutes["Its rival"]
    assert difference == pytest.approx(hmu.plan.regret.minutes, abs=0.5)


def test_names_cannot_be_read_as_markup_by_plotly(fleet_project):
    names = "".join(heat_map(problem_of(fleet_project)).data[0].x)
    assert "&lt;img" in names
    assert not set("<>$") & set(names)


def test_a_plan_shows_no_change_against_itself(tour_project):
    mean = scored_plans(tour_project)[0]
    assert [figure.change for figure in key_figures(mean, mean, "€")] == [""] * 4
