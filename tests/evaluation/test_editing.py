"""Moving stops by hand, finding their best places, and solving around pins."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from itt_core import (
    Fleet,
    InputError,
    Intervals,
    Route,
    SolveOptions,
    Stop,
    Stops,
    VehicleType,
    from_table,
    make_problem,
    simulate,
    solve,
)
from itt_core.evaluation.editing.moves import (
    Place,
    all_routes,
    carried_over,
    edited,
    move_stop,
    without,
)
from itt_core.evaluation.editing.pinned import PinnedRequest, remainder
from itt_core.evaluation.editing.places import best_places
from itt_core.model.pins import Pins
from itt_core.schedule.evaluate import on_mean_times
from itt_core.schedule.objective import judge
from itt_core.schedule.retiming import retimed
from tests.cases import line_problem
from tests.solvers.fleet.cases import windowed_day


def vans(count=3, **fields):
    return Fleet((VehicleType(count=count, **fields),))


def planned(problem, *orders):
    return edited(problem, (retimed(problem, Route(tuple(o), 480, "Van")) for o in orders), {})


def on_days(problem):
    return partial(simulate, problem, days=50)


def move(problem, plan, stop, *place):
    return move_stop(problem, plan, stop, Place(*place) if place else None, on_days(problem))


def orders(plan):
    return ["".join(route.stops).replace("depot", "|") for route in plan.routes]


def scattered(seed, count=12, **van):
    """Orders `a`, `b` and so on at random points, each with a load of 1 and a wide window."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 20, (count + 1, 2))
    minutes = np.linalg.norm(points[:, None] - points, axis=2)
    opens = np.sort(rng.uniform(480, 600, count)).round()
    customers = (
        Stop(id=chr(97 + at), window_start=time, window_end=time + 70, demand=1, service_min=5)
        for at, time in enumerate(opens.tolist())
    )
    stops = Stops((Stop(id="depot"), *customers))
    table = Intervals.given(stops.ids, 0.8 * minutes, 1.2 * minutes)
    return make_problem(stops, from_table(table), start=480, fleet=vans(4, **van))


@pytest.mark.parametrize(
    ("stop", "place", "expected", "unserved"),
    [
        ("a", (0, 2), ["bca", "d"], "e"),
        ("b", (1, 0), ["ac", "bd"], "e"),
        ("b", (2, 0), ["ac", "d", "b"], "e"),
        ("d", (0, 1), ["adbc"], "e"),
        ("e", (1, 1), ["abc", "de"], ""),
        ("c", (), ["ab", "d"], "ce"),
    ],
)
def test_a_stop_goes_where_it_is_put(stop, place, expected, unserved):
    problem = line_problem(*[{}] * 5, fleet=vans())
    after = move(problem, planned(problem, "abc", "d"), stop, *place)
    assert orders(after) == expected
    assert "".join(left.stop for left in after.unserved) == unserved


def test_a_move_may_break_a_rule_and_the_plan_then_says_so():
    problem = line_problem(*[{"demand": 4}] * 3, fleet=vans(capacity=10))
    (broken,) = move(problem, planned(problem, "ab", "c"), "c", 0, 2).violations
    assert (broken.rule, broken.route, broken.amount) == ("capacity", 0, 2)


def test_a_changed_route_leaves_when_its_new_first_stop_needs_it_to():
    late, early = {"window_start": 720, "window_end": 780}, {"window_start": 540, "window_end": 560}
    problem = line_problem(late, early, late, fleet=vans())
    plan = planned(problem, "a", "b", "c")
    after = move(problem, plan, "b", 0, 0)
    assert plan.routes[0].departure >= 710
    assert 530 <= after.routes[0].departure <= 550
    assert after.routes[1] == plan.routes[2]


def test_an_early_departure_that_protects_a_window_is_kept():
    tight = {"window_start": 540, "window_end": 542}
    problem = line_problem(tight, {}, lower=5, upper=35, fleet=vans())
    plan = edited(problem, [Route(("a",), 505, "Van")], {})
    assert move(problem, plan, "b", 0, 1).routes[0].departure == 505


@pytest.mark.parametrize(("stop", "expected"), [("a", "b|c"), ("b", "a|c"), ("c", "a|b")])
def test_a_trip_that_loses_its_last_stop_loses_its_reload(stop, expected):
    problem = line_problem({}, {}, {}, fleet=vans(reload=True))
    assert orders(move(problem, planned(problem, ("a", "depot", "b", "depot", "c")), stop)) == [
        expected
    ]


def test_a_full_vehicle_is_offered_a_second_trip():
    problem = line_problem(*[{"demand": 5}] * 3, fleet=vans(1, capacity=10, reload=True))
    (offer,) = best_places(problem, planned(problem, "ab"), "c", on_days(problem), 0.9)
    assert orders(offer.outcome.plan) == ["ab|c"]


@pytest.mark.parametrize("seed", range(6))
def test_the_best_place_is_the_best_of_all_places(seed):
    problem = scattered(seed, capacity=4 + seed % 2)
    plan, days = planned(problem, "adgj", "behk", "cil"), on_days(problem)
    target = min(days(plan).service_level.value, 0.9)
    scores = [
        judge(problem, days(move(problem, plan, "f", at, position)).schedules, target)
        for at, route in enumerate(all_routes(problem, plan))
        for position in range(len(route.stops) + 1)
    ]
    best, *others = best_places(problem, plan, "f", days, target)
    assert judge(problem, best.outcome.schedules, target) == min(scores)
    for offer in (best, *others):
        rest = [without(route, "f").stops for route in offer.outcome.plan.routes]
        assert rest[:3] == [route.stops for route in plan.routes]


def test_a_plan_is_carried_over_to_another_stop_list():
    problem = line_problem(*[{}] * 4, fleet=vans())
    plan = replace(planned(problem, "ab", "c"), unserved=())
    after = carried_over(problem.select("bd"), plan)
    assert orders(after) == ["b"]
    assert [left.stop for left in after.unserved] == ["d"]


def test_part_of_a_problem_meets_the_same_days():
    problem = scattered(0)
    plan = planned(problem, "kdg")
    whole, part = (on_days(each)(plan) for each in (problem, problem.select("dgk")))
    assert np.array_equal(whole.schedules[0].arrival, part.schedules[0].arrival)


def test_a_copy_of_a_vehicle_type_is_allowed_and_barred_like_the_type():
    fleet = Fleet((VehicleType(count=2), VehicleType(name="Bike")))
    problem = line_problem({}, {"vehicles": ("van",)}, {"barred": ("Van",)}, fleet=fleet)
    part = remainder(problem, planned(problem, "a"), Pins(stops=("a",))).problem
    assert [(kind.name, kind.count) for kind in part.fleet.types] == [
        ("Van", 1),
        ("Bike", 1),
        ("Van 1", 1),
    ]
    assert [(stop.vehicles, stop.barred) for stop in part.stops.customers] == [
        (("Van 1",), ()),
        (("van", "Van 1"), ()),
        ((), ("Van", "Van 1")),
    ]


def test_solving_the_rest_goes_on_from_the_plan_and_so_is_never_dearer():
    problem = windowed_day(60, 8)
    good = solve(problem, "mean", SolveOptions(work=0.1))
    rest = remainder(problem, good, Pins(stops=good.routes[0].stops[:1]))
    again = PinnedRequest("", problem, "mean", SolveOptions(work=1e-4), rest=rest).run()
    before, after = (
        sum(on_mean_times(problem, route).money[0] for route in plan.routes)
        for plan in (good, again)
    )
    assert after <= before + 1e-6


def test_there_must_be_something_left_to_solve():
    problem = line_problem({}, {}, fleet=vans(1))
    with pytest.raises(InputError, match="Every stop is on a pinned route"):
        remainder(problem, planned(problem, "ab"), Pins(routes=("a", "b")))
    with pytest.raises(InputError, match="Every vehicle is on a pinned route"):
        remainder(problem, planned(problem, "a"), Pins(routes=("a",)))
