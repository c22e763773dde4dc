"""How long it takes to replan a generated day that has fallen behind, and what that gains."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

import numpy as np

from benchmarks.fleet.scale import generated_day
from benchmarks.harness import print_table, timed
from itt_core.evaluation.today.forecast import forecast
from itt_core.evaluation.today.progress import PlannedRoute, follow
from itt_core.evaluation.today.replanning import prospect, replan
from itt_core.gps import VisitRules
from itt_core.gps.generated.timetabled import Timetable, pings_along
from itt_core.gps.sightings import minutes_into, sightings
from itt_core.model.options import SolveOptions
from itt_core.schedule.evaluate import on_mean_times
from itt_core.solvers import solve

# Stops and vans. Enough are planned that over 200 of the larger day are still ahead.
SIZES = ((60, 6), (250, 18))
DAY, NOW, BEHIND_MIN = date(2026, 3, 2), 9.25 * 60, 30


def rows() -> Iterator[Sequence[object]]:
    for customers, vans in SIZES:
        problem, rules = generated_day(customers, vans), VisitRules()
        routes = solve(problem, "buffer", SolveOptions(seconds=120, work=3)).routes
        planned = [PlannedRoute(f"Van {n}", route) for n, route in enumerate(routes, 1)]
        timetables = {}
        for each in planned:
            mean = on_mean_times(problem, each.route)
            came = mean.arrival[:, 0] + BEHIND_MIN * (np.arange(len(mean.rows)) > 0)
            timetables[each.name] = Timetable(
                mean.origins, mean.rows, came - mean.travel[:, 0], came
            )
        pings = pings_along(problem.stops, timetables, DAY, "UTC")
        seen, seeing = timed(
            partial(sightings, pings[minutes_into(DAY, pings["timestamp"]) <= NOW], DAY, NOW, rules)
        )
        progress, following = timed(partial(follow, problem, planned, seen, NOW, rules))
        day, forecasting = timed(partial(forecast, problem, progress, NOW))
        proposal, replanning = timed(partial(replan, day, SolveOptions()))
        before, after = prospect(day), prospect(proposal.after)
        yield (
            *(len(day.having("ahead")), len(routes)),
            *(
                f"{seeing + following + forecasting:.1f}",
                f"{replanning:.1f}",
                len(proposal.changed),
            ),
            *(f"{before.late:.1f}", f"{after.late:.1f}", f"{after.cost / before.cost - 1:+.1%}"),
        )


def replanning() -> None:
    print_table(
        f"Generated days on which every van is held up for {BEHIND_MIN} minutes at its first stop. "
        "Target: 200 stops are replanned in 5 s",
        (
            *("Stops ahead", "Vans", "Forecast, s", "Replan, s", "Routes changed"),
            *("Late stops before", "After", "Cost"),
        ),
        rows(),
    )
