"""Programs written for the first release keep working: its names, arguments and attributes."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

import itt_core as itt
from tests.cases import town_legs, town_stops

NAMES = {
    *("AmbiguousInputError", "Fleet", "InputError", "Intervals", "Plan", "Quantiles"),
    *("ReadOptions", "Route", "SolveOptions", "Stop", "Stops", "VehicleType", "VisitRules"),
    *("assume", "fit", "from_table", "make_problem", "measure_regret", "read_intervals"),
    *("read_legs", "read_stops", "simulate", "solve", "warm_up"),
}
OPTIONS = itt.SolveOptions(
    seconds=60, work=0.05, seed=1, pessimism=0.5, budget=None, buffer=1.3, target=0.9
)


def test_every_name_is_still_public():
    assert set(itt.__all__) >= NAMES
    assert all(callable(getattr(itt, name)) for name in NAMES)


def test_reading_and_fitting(tmp_path):
    listed, log, table = (tmp_path / name for name in ("stops.csv", "legs.csv", "table.csv"))
    listed.write_text("id,lat,lon\n00,48.2,16.37\n01,48.21,16.38\n")
    town_legs(town_stops(), 200).to_csv(log, index=False)
    table.write_text("origin,destination,lower,upper\n00,01,4,8\n")

    read = itt.read_stops(source=listed, options=itt.ReadOptions())
    assert [stop.id for stop in read.stops] == ["00", "01"]
    assert all(isinstance(note, str) for note in read.report.notes)

    options = itt.ReadOptions(
        **{"columns": (("departure", "departure"),), "kind": "legs", "duration_unit": "seconds"},
        **{"day_first": True, "decimal_comma": False, "timezone": "Europe/Vienna", "utc": False},
        **{"swap_lat_lon": False, "encoding": "utf-8", "sheet": None},
    )
    rules = itt.VisitRules(
        min_stay_s=90, stay_radius_m=50, match_radius_m=100, max_gap_s=600, max_speed_kmh=150
    )
    legs = itt.read_legs(log=log, stops=read.stops, options=options, rules=rules)
    assert set(legs) >= {"origin", "destination", "departure", "duration_s"}
    assert len(legs) + sum(legs.attrs["dropped"].values()) == 200

    trip = {"origin": "00", "destination": "01", "departure": pd.Timestamp("2026-05-04 08:30")}
    for times in (itt.fit(legs=legs, method="empirical"), itt.assume(speed_kmh=25, spread=0.3)):
        found = times.intervals(read.stops, itt.Quantiles(0.1, 0.9, by_type=()))
        assert 0 < found.lower[0, 1] <= found.mean[0, 1] <= found.upper[0, 1]
        low, high = np.ravel(times.predict(read.stops, pd.DataFrame([trip]), levels=[0.1, 0.9]))
        assert low <= high

    given = itt.read_intervals(source=table, options=itt.ReadOptions())
    assert (given.ids, given.lower[0, 1], given.upper[1, 0]) == (("00", "01"), 4, 8)
    assert itt.Intervals(
        given.ids, given.lower, given.upper, given.mean, given.basis, given.observations
    ).mean[0, 1] == pytest.approx(6)


def problem_with(fleet):
    """The stop is 10 to 20 minutes from the depot and wanted by 08:15."""
    stop = itt.Stop(
        **{"id": "a", "name": "A", "lat": 48.2, "lon": 16.4, "window_start": 480, "zone": "old"},
        **{"window_end": 495, "hard_window": False, "service_min": 5, "demand": 2, "priority": 2},
        **{"waiting_factor": 1, "lateness_factor": 1, "radius_m": 80},
    )
    stops = itt.Stops(items=(itt.Stop(id="depot", lat=48.2, lon=16.37), stop))
    table = itt.Intervals.given(stops.ids, [[0, 10], [10, 0]], [[0, 20], [20, 0]])
    return itt.make_problem(
        **{"stops": stops, "travel_times": itt.from_table(intervals=table), "fleet": fleet},
        **{"quantiles": itt.Quantiles(lower=0.05, upper=0.95), "start": 480},
        **{"day": date(2026, 3, 2), "two_way": True, "margin": 10},
    )


def test_solving_and_simulating_a_tour():
    problem, seen = problem_with(None), []
    assert problem.stops.ids == problem.intervals.ids
    plan = itt.solve(problem=problem, strategy="hmu", options=OPTIONS, on_progress=seen.append)
    assert (plan.strategy, plan.routes, plan.unserved) == ("hmu", (itt.Route(("a",), 480),), ())
    assert (plan.proven, plan.regret.minutes, type(plan.notes)) == (True, 0, tuple)
    assert seen[-1].best.routes
    assert 0 <= seen[-1].fraction <= 1
    assert seen[-1].message

    regret = itt.measure_regret(problem=problem, routes=plan.routes, options=OPTIONS)
    assert (regret.minutes, regret.rival, regret.proven) == (0, plan.routes, True)
    assert regret.lower_bound in (None, 0)

    outcome = itt.simulate(problem=problem, plan=plan, days=4000, seed=1)
    assert outcome.service_level.low < 0.5 < outcome.service_level.high
    assert outcome.service_level_per_stop["a"].value == outcome.service_level.value
    assert outcome.tour_time.low < 35 < outcome.tour_time.high < outcome.bad_day_time.value
    assert outcome.lateness.value > 0
    assert outcome.cost.value == 0
    assert outcome.service_level_gain(outcome) is None


def test_a_fleet_and_a_plan_made_by_hand():
    van = itt.VehicleType(
        **{"name": "Van", "count": 1, "capacity": 1, "shift_start": 480, "shift_end": 960},
        **{"break_min": 30, "break_from": 720, "cost_per_vehicle": 40, "cost_per_hour": 0},
        cost_per_km=0,
    )
    problem = problem_with(itt.Fleet(types=(van,)))
    plan = itt.solve(problem, "mean", OPTIONS)
    assert [(left.stop, bool(left.reason)) for left in plan.unserved] == [("a", True)]
    # Nothing is served, and programs that do arithmetic on the figure still get a number.
    assert isinstance(itt.simulate(problem, plan).service_level.value, float)

    routes = (itt.Route(stops=("a",), departure=480, vehicle="Van"),)
    own = itt.Plan(strategy="own", routes=routes, unserved=(), regret=None, proven=False, notes=())
    assert itt.simulate(problem, own).cost.value == 40


def test_errors(tmp_path):
    log = tmp_path / "legs.csv"
    log.write_text("origin,destination,departure,duration_s\na,b,03/04/2026 08:00,60\n")
    with pytest.raises(itt.AmbiguousInputError) as asked:
        itt.read_legs(log)
    assert (asked.value.option, set(asked.value.choices.values())) == ("day_first", {True, False})
    assert isinstance(asked.value, itt.InputError)
    assert isinstance(asked.value, ValueError)


def test_with_no_log_and_no_spread_service_times_are_exact():
    """The figures are those that the first release gives."""
    stops = (
        itt.Stop(id="depot", lat=52.26, lon=10.52),
        itt.Stop(id="a", lat=52.28, lon=10.55, service_min=10),
        itt.Stop(id="b", lat=52.27, lon=10.58, service_min=5, window_end=512),
    )
    problem = itt.make_problem(itt.Stops(stops), itt.assume(25, 0.3))
    day = itt.simulate(problem, itt.Plan(strategy="given", routes=(itt.Route(("a", "b"), 480),)))
    figures = day.service_level, day.tour_time, day.bad_day_time, day.lateness
    released = [0.9235, 44.92583795305075, 51.781883708426975, 0.16331229299156894]
    assert [each.value for each in figures] == pytest.approx(released)
