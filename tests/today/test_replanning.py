import io
from dataclasses import replace
from itertools import pairwise

import openpyxl
import pandas as pd
from pytest import approx

from itt_core import Route, SolveOptions
from itt_core.advice.today import as_handed_over, describe_replan
from itt_core.evaluation.today.replanning import prospect, replan
from itt_core.exports.formats import FORMATS
from itt_core.model.tracking import Replan, Tracking
from itt_core.project.today import track, with_replan
from tests.today.driving import DAY, at, drive, forecast_at, handed_over, ids, street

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


def sheets_of(project):
    book = openpyxl.load_workbook(io.BytesIO(FORMATS[".xlsx"].render(project)))
    return {sheet.title: list(sheet.values) for sheet in book}


def table_in(rows):
    head = next(at for at, row in enumerate(rows) if row[0] in ("No.", "Vehicle"))
    return pd.DataFrame(rows[head + 1 :], columns=rows[head]).dropna(subset=rows[head][1])


def test_after_a_replan_the_driver_sheets_hold_what_is_left_of_the_new_routes():
    stops = street(s4={"window_end": 8 * 60 + 28, "demand": 7})
    project = as_handed_over(handed_over(stops, (1, 2, 3, 4), (5, 6, 7, 8)))
    proposal, pings = proposal_after(project, [1], [(0.9, 9)])
    accepted = with_replan(project, DAY, proposal)
    so_far = pings[pings["timestamp"].dt.tz_localize(None) < at(proposal.before.now + 0.25)]
    tracking = replace(accepted.tracking, pings=so_far.to_parquet())

    morning, sheets = sheets_of(project), sheets_of(replace(accepted, tracking=tracking))
    assert list(table_in(sheets["Summary"])["Route"]) == ["New at 08:07", "As before"]
    before, after = (table_in(each["Van 1"]).set_index("Stop") for each in (morning, sheets))
    assert list(before.index) == ["s1", "s2", "s3", "s4"]
    assert list(after.index) == ["s4", *proposal.routes[0].stops[2:]]
    assert list(after["No."]) == [2, 3, 4]
    assert after["Promised"].to_dict() == before["Promised"].drop("s1").to_dict()
    assert (before.at["s4", "On time"], after.at["s4", "On time"]) == approx((0, 1), abs=0.1)
    assert after.at["s4", "Unload"] == "7 units"
    assert "Out of date" not in str(sheets)


def test_a_driver_who_loses_all_that_was_ahead_is_told_so():
    project = handed_over(street(4), (1, 2), (3, 4))
    routes = (Route(ids(1), 480, "Van"), Route(ids(3, 4, 2), 480, "Van"))
    pings = drive([1], "Van 1")[0].to_parquet()
    tracking = Tracking(day=DAY, pings=pings, replans=(Replan(485, routes),))
    sheets = sheets_of(replace(project, tracking=tracking))
    assert "No stop is left." in str(sheets["Van 1"])
    assert list(table_in(sheets["Van 2"])["Stop"]) == ["s3", "s4", "s2"]


def test_without_its_pings_a_replan_marks_the_mornings_sheets_like_the_other_files():
    project = handed_over(street(), (1, 2, 7, 3, 8, 4, 6, 5))
    accepted = with_replan(project, DAY, proposal_after(project, [1, 2])[0])
    for each, is_marked in ((project, False), (accepted, True)):
        texts = [str(sheets_of(each)["Van 1"]), FORMATS[".csv"].render(each).decode()]
        assert ["a replan was accepted at 08:17" in text for text in texts] == [is_marked] * 2


def test_the_offer_says_so_where_it_breaks_promises():
    project = as_handed_over(handed_over(street(), (1, 2, 7, 3, 8, 4, 6, 5)))
    proposal, pings = proposal_after(project, [1, 2])
    today = track(project, pings, at(proposal.before.now))
    assert "Fewer of the morning's promises hold" in describe_replan(today, proposal, "€")
    same = replace(proposal, after=replace(proposal.after, stops=proposal.before.stops))
    assert "promises" not in describe_replan(today, same, "€")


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
