from dataclasses import astuple

import pytest

from itt_core import solve
from itt_core.evaluation.worked_example import example_problem, example_rows

TABLE_1 = {
    "0-1-2-3-0": (106, 0, 0, 106),
    "0-1-3-2-0": (112, 0, 12.5, 124.5),
    "0-2-1-3-0": (103, 0.5, 1, 104.5),
    "0-2-3-1-0": (112, 0.5, 20, 132.5),
    "0-3-1-2-0": (103, 11.5, 31, 145.5),
    "0-3-2-1-0": (106, 11.5, 29, 146.5),
}
TABLE_2 = {
    "0-1-2-3-0": (122, 97, 25, 122, 0, 0, 122, 97, 2, 3, 102, 20),
    "0-1-3-2-0": (134, 109, 25, 134, 0, 33, 167, 109, 0, 0, 109, 58),
    "0-2-1-3-0": (120, 101, 19, 120, 0, 4, 124, 101, 0, 0, 101, 23),
    "0-2-3-1-0": (134, 109, 25, 134, 0, 38, 172, 109, 0, 0, 109, 63),
    "0-3-1-2-0": (120, 101, 19, 120, 8, 53, 181, 101, 0, 0, 101, 80),
    "0-3-2-1-0": (122, 97, 25, 122, 8, 45, 175, 97, 2, 3, 102, 73),
}


def test_every_cell_of_the_papers_table_1():
    assert {row.tour: astuple(row.at_midpoints) for row in example_rows()} == TABLE_1


def test_every_cell_of_the_papers_table_2():
    computed = {
        row.tour: (
            *(row.at_upper.travel, row.rival_without_windows, row.regret_without_windows),
            *(*astuple(row.at_upper), *astuple(row.rival), row.regret),
        )
        for row in example_rows()
    }
    assert computed == TABLE_2


def test_one_way_scenarios_let_the_rival_drive_the_route_backwards():
    assert [row.regret for row in example_rows(two_way=False)] == [27, 70, 27, 83, 93, 85]


@pytest.mark.parametrize(("strategy", "order"), [("mean", "213"), ("hmu", "123"), ("exact", "123")])
def test_the_solvers_pick_the_tours_the_paper_highlights(strategy, order):
    plan = solve(example_problem(), strategy)
    assert plan.routes[0].stops == tuple(order)
    assert plan.proven
