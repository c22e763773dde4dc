"""The paper's four-stop example (Tables 1 and 2), computed by trying every tour."""

from dataclasses import dataclass
from itertools import permutations

from itt_core.intervals import from_table, make_problem
from itt_core.model.arrays import Floats
from itt_core.model.bundle import DATA
from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.readers import read_intervals, read_stops
from itt_core.schedule.evaluate import Cost, cost_on
from itt_core.solvers import worst_scenario


@dataclass(frozen=True)
class TourRow:
    """One tour's figures: `at_midpoints` is its row of Table 1, and the rest that of Table 2."""

    tour: str
    at_midpoints: Cost
    at_upper: Cost
    rival_without_windows: float
    rival: Cost

    @property
    def regret_without_windows(self) -> float:
        """The regret in minutes of travel alone."""
        return self.at_upper.travel - self.rival_without_windows

    @property
    def regret(self) -> float:
        """The regret with waiting and lateness counted."""
        return self.at_upper.total - self.rival.total


def example_problem(two_way: bool = True) -> Problem:
    """The paper's depot and three customers, from the bundled files."""
    stops = read_stops(DATA / "worked-example" / "stops.csv").stops
    table = read_intervals(DATA / "worked-example" / "intervals.csv")
    return make_problem(stops, from_table(table), start=8 * 60, two_way=two_way)


def example_rows(two_way: bool = True) -> list[TourRow]:
    """The figures of all six tours."""
    problem = example_problem(two_way)
    tours = [Route(order, problem.start) for order in permutations(problem.stops.ids[1:])]

    def costs(times: Floats) -> list[Cost]:
        return [cost_on(problem, tour, times) for tour in tours]

    rows = []
    for at, tour in enumerate(tours):
        in_worst = costs(worst_scenario(problem, [tour]))
        rows.append(
            TourRow(
                tour="-".join(("0", *tour.stops, "0")),
                at_midpoints=cost_on(problem, tour, problem.intervals.midpoint),
                at_upper=in_worst[at],
                rival_without_windows=min(cost.travel for cost in in_worst),
                rival=min(in_worst, key=lambda cost: cost.total),
            )
        )
    return rows
