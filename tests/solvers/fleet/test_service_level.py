import re
from dataclasses import replace

import numpy as np
import pytest

from itt_core.evaluation.simulation import simulate
from itt_core.model.stops import Stop
from itt_core.solvers import solve
from itt_core.solvers.fleet.instance import make_instance, typical_leg_cost
from itt_core.solvers.solving import solve_from
from tests.solvers.fleet.cases import (
    Lognormal,
    effort,
    served,
    ten_minutes_apart,
    windowed_day,
)


def plan_to(problem, target, work=0.1):
    return solve(problem, "service-level", effort(work, target=target))


def level_and_cost(problem, plan):
    """On days that the solve has not seen."""
    outcome = simulate(problem, plan, days=10_000, seed=99)
    return outcome.daily_service_level.mean(), outcome.daily_cost.mean()


def figure(pattern, note):
    return float(re.search(pattern, note)[1])


@pytest.mark.parametrize("seed", range(3))
def test_the_target_is_met_on_unseen_days_and_the_note_gives_the_true_level(seed):
    problem = windowed_day(24, 5, seed, rush=0.4)
    plan = plan_to(problem, 0.95)
    level, _ = level_and_cost(problem, plan)
    assert level >= 0.95 > level_and_cost(problem, solve(problem, "mean", effort()))[0]
    assert figure(r"([\d.]+)% of stops", plan.notes[0]) / 100 == pytest.approx(level, abs=0.015)


@pytest.mark.parametrize("seed", range(3))
def test_no_stop_is_written_off_to_spend_what_a_low_target_allows(seed):
    problem = windowed_day(24, 5, seed, rush=0.4)
    outcome = simulate(problem, plan_to(problem, 0.6))
    assert min(hits.mean() for hits in outcome.hits.values()) > 0.45


def test_where_the_mean_plan_meets_the_target_ours_pays_only_for_cheap_punctuality():
    problem = windowed_day(15, 4)
    level, cost = level_and_cost(problem, solve(problem, "mean", effort(0.1)))
    assert level > 0.85
    our_level, our_cost = level_and_cost(problem, plan_to(problem, 0.8))
    drive_nearby = typical_leg_cost(make_instance(problem, problem.intervals.mean))
    assert our_cost - cost <= drive_nearby * 15 * (our_level - level)


def test_a_higher_target_is_more_punctual_and_costs_more():
    problem = windowed_day(24, 6, rush=0.4)
    low, high = (level_and_cost(problem, plan_to(problem, target)) for target in (0.8, 0.99))
    assert 0.8 <= low[0] < 0.99 <= high[0]
    assert low[1] < high[1]


def test_the_reported_level_comes_from_days_used_for_nothing_else(monkeypatch):
    seeds, minutes = [], Lognormal.minutes

    def watched(days, *leg):
        seeds.append(days.seed)
        return minutes(days, *leg)

    monkeypatch.setattr(Lognormal, "minutes", watched)
    problem = windowed_day(12, 3, rush=0.4)
    plan = plan_to(problem, 0.95)
    last, asked = seeds[-1], seeds.count(seeds[-1])
    assert asked == sum(len(route.stops) + 1 for route in plan.routes)
    assert last not in seeds[:-asked]
    days = int(figure(r"on (\d+) fresh", plan.notes[0].replace(",", "")))
    level = simulate(problem, plan, days=days, seed=last).daily_service_level.mean()
    assert 0 <= 100 * level - figure(r"([\d.]+)% of stops", plan.notes[0]) + 1e-6 < 0.1


def test_the_erratic_leg_goes_where_waiting_absorbs_its_delay():
    stops = [
        Stop(id="first", window_end=500),
        Stop(id="erratic"),
        Stop(id="opens late", window_start=600, window_end=605),
        Stop(id="last", window_start=615, window_end=622),
    ]
    problem = ten_minutes_apart(*stops, cost_per_hour=0)
    spread, km = np.full((5, 5), 0.02), problem.km.copy()
    spread[:, 2], km[2, 4], km[1, 2] = 0.8, 5, 8
    problem = replace(
        problem,
        traffic=replace(problem.traffic, spread=spread),
        intervals=replace(problem.intervals, km=km),
    )
    (shortest,), (safe,) = solve(problem, "mean").routes, plan_to(problem, 0.98).routes
    assert shortest.stops == ("first", "opens late", "erratic", "last")
    assert safe.stops == ("first", "erratic", "opens late", "last")


def test_a_van_leaves_earlier_in_the_rush_hour():
    def head_start(due):
        stop = Stop(id="a", window_start=due - 1, window_end=due)
        problem = ten_minutes_apart(stop)
        rush = replace(problem, traffic=replace(problem.traffic, rush=1.0))
        plan = plan_to(rush, 0.9)
        assert level_and_cost(rush, plan)[0] >= 0.89
        return due - plan.routes[0].departure

    assert head_start(due=565) >= head_start(due=720) + 8


def test_a_target_out_of_reach_tells_what_is_reachable_and_what_a_van_would_give():
    stops = [Stop(id=name, window_end=500) for name in "ab"]
    problem = ten_minutes_apart(*stops)
    plan = plan_to(problem, 0.95)
    reachable, with_van = plan.notes
    assert served(plan) == {"a", "b"}
    assert reachable.startswith("The target of 95% is out of reach")
    level = level_and_cost(problem, plan)[0]
    assert figure(r"([\d.]+)% of stops", reachable) / 100 == pytest.approx(level, abs=0.02)
    assert figure(r"give ([\d.]+)% on time", with_van) > 98
    # The van itself, and one more leg of 10 minutes and 10 km.
    more = figure(r"for ([\d.]+)% more", with_van) / 100
    assert more == pytest.approx((40 + 5 + 3) / (40 + 15 + 9), abs=0.02)
    assert len(solve_from(plan.routes, problem, "service-level", effort(0.1)).notes) == 1


def test_no_van_is_recommended_where_some_stand_idle():
    plan = plan_to(ten_minutes_apart(Stop(id="a", window_end=490), count=2), 0.95)
    assert "out of reach" in plan.notes[0]
    assert plan.notes[1].startswith("One more vehicle would not help")


def test_without_windows_the_note_gives_the_margin_that_meets_the_target():
    problem = replace(ten_minutes_apart(*(Stop(id=name) for name in "abcdefgh")), margin=2)
    plan = plan_to(problem, 0.95)
    needed = figure(r"takes a margin of (\d+) min", plan.notes[1])
    below, above = (level_and_cost(replace(problem, margin=needed + by), plan)[0] for by in (-2, 1))
    assert below < 0.95 < above


def test_a_single_tour_keeps_its_start_and_serves_every_stop():
    problem = replace(windowed_day(10, vans=0), start=430)
    (route,) = plan_to(problem, 0.9).routes
    assert (route.departure, route.vehicle, len(route.stops)) == (430, None, 10)
