import io
from itertools import pairwise

import pandas as pd
from pytest import approx

from itt_core import SolveOptions
from itt_core.evaluation.today.replanning import prospect, replan
from itt_core.exports.formats import FORMATS
from itt_core.project.today import with_replan
from tests.today.driving import DAY, drive, forecast_at, handed_over, ids, street

OPTIONS = SolveOptions(seconds=60, work=0.2)


def proposal_after(project, *fleet):
    pings = pd.concat([drive(visits, f"Van {n}")[0] for n, visits in enumerate(fleet, 1)])
    now = drive(fleet[-1])[1][-1] + 3
    return replan(forecast_at(project, pings, now), OPTIONS), pings


def test_a_zigzag_is_straightened_from_where_the_van_is():
    project = handed_over(street(), (1, 2, 7, 3, 8, 4, 6, 5))
    proposal, pings = proposal_after(project, [1, 2])
    (route,) = proposal.routes
    kilometres = [int(stop[1:]) for stop in route.stops]
    assert (kilometres[:2], sorted(kilometres)) == ([1, 2], list(range(1, 9)))
    assert sum(abs(a - b) for a, b in pairwise([*kilometres[1:], 0])) == 6 + 8
    assert [prospect(d).km for d in (proposal.before, proposal.after)] == approx(
        [26 * 1.3, 14 * 1.3], rel=0.01
    )

    accepted, now = with_replan(project, DAY, proposal), proposal.before.now
    assert forecast_at(accepted, pings, now).routes[0].stops_ahead == route.stops[2:]
    assert forecast_at(accepted, pings, now - 1).routes[0].stops_ahead == ids(7, 3, 8, 4, 6, 5)


def test_the_mornings_sheets_are_marked_once_a_replan_is_accepted():
    project = handed_over(street(), (1, 2, 7, 3, 8, 4, 6, 5))
    accepted = with_replan(project, DAY, proposal_after(project, [1, 2])[0])
    for each, is_marked in ((project, False), (accepted, True)):
        book = io.BytesIO(FORMATS[".xlsx"].render(each))
        sheets = pd.read_excel(book, sheet_name=None, engine="openpyxl")
        texts = [sheets[list(sheets)[-1]].to_csv()]
        texts.append(FORMATS[".csv"].render(each).decode())
        assert ["a replan was accepted at 08:17" in text for text in texts] == [is_marked] * 2


def test_a_stop_that_would_be_late_comes_first_and_a_good_route_is_left_alone():
    stops = street(s4={"window_end": 8 * 60 + 28})
    proposal, _ = proposal_after(handed_over(stops, (1, 2, 3, 4), (5, 6, 7, 8)), [1], [(0.9, 9)])
    assert proposal.changed == [0]
    assert proposal.routes[0].stops[:2] == ids(1, 4)
    assert (prospect(proposal.before).late, prospect(proposal.after).late) == approx(
        (1, 0), abs=0.1
    )


def routes_with(load, **van):
    """Van 1 has the stop at 8 km, which lies on the way of van 2."""
    stops = street(s8=load, s5={"pickup": 4})
    proposal, _ = proposal_after(
        handed_over(stops, (1, 2, 8), (5, 6, 7), **van), [1, (1.5, 30)], [5]
    )
    return [set(route.stops) for route in proposal.routes]


def test_a_parcel_stays_on_its_van_and_a_pickup_moves_if_there_is_room():
    as_planned = [set(ids(1, 2, 8)), set(ids(5, 6, 7))]
    assert routes_with({"demand": 3}) == routes_with({}) == as_planned
    assert routes_with({"pickup": 3}, capacity=7) == [set(ids(1, 2)), set(ids(5, 6, 7, 8))]
    assert routes_with({"pickup": 3}, capacity=6) == as_planned


def test_no_parcel_is_dropped_to_keep_a_shift_that_is_lost():
    project = handed_over(street(), (1, 7, 3, 8, 4), shift_end=8 * 60 + 5)
    (route,) = proposal_after(project, [1])[0].routes
    assert route.stops != ids(1, 7, 3, 8, 4)
    assert sorted(route.stops) == sorted(ids(1, 7, 3, 8, 4))


def test_goods_that_wait_at_the_depot_are_not_delivered_before_the_reload():
    project = handed_over(street(), (1, 7, 3, 8, 0, 2, 4), reload=True)
    (route,) = proposal_after(project, [1])[0].routes
    assert route.stops[:4] != ids(1, 7, 3, 8)
    assert (route.stops[4], sorted(route.stops[5:])) == ("depot", ["s2", "s4"])


def test_goods_at_the_depot_go_to_another_van_if_their_own_is_too_late():
    stops = street(s2={"window_end": 9 * 60})
    project = handed_over(stops, (7, 8, 0, 2, 3), (1, 0, 4), reload=True)
    proposal, _ = proposal_after(project, [7], [1])
    first, second = (route.stops for route in proposal.routes)
    assert (set(first[:2]), second[:2]) == ({"s7", "s8"}, ids(1, 0))
    assert "s2" in second
    assert prospect(proposal.after).late < 0.1 < 0.9 < prospect(proposal.before).late
