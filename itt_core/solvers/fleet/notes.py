"""What a plan made to a target tells the planner."""

import math
from collections.abc import Sequence

import numpy as np

from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import drive
from itt_core.schedule.punctuality import deadlines
from itt_core.solvers.fleet.checking import Checked, Checker

_REMEDIES = "Start earlier, allow the tightest stops more time, or lower the target."
VEHICLES_IDLE = f"One more vehicle would not help, as some already stand idle. {_REMEDIES}"
NO_TIME_FOR_A_VEHICLE = "There was no time to see what one more vehicle gives. Allow more seconds."
NO_TIME = (
    "There was no time to plan over scenarios, so this plan rests on fixed travel times and may "
    "miss the target. Allow more seconds."
)
# A smaller gain in service level does not show in the figures.
_VISIBLE = 0.001


def level(
    reached: Checked, some_unserved: bool, target: float, days: int, out_of_reach: bool
) -> str:
    """The service level on days that the search never saw, beside the target."""
    stops = "served stops" if some_unserved else "stops"
    found = f"{_percent(reached.level)} of {stops} are on time on {days:,} fresh simulated days"
    if out_of_reach:
        return f"The target of {target * 100:g}% is out of reach: in the best plan found, {found}."
    aside = "" if reached.level >= target else ", which it met on the days it was checked on"
    return f"{found}; the target is {target * 100:g}%{aside}."


def margin(problem: Problem, routes: Sequence[Route], fresh: Checker, target: float) -> str:
    """Where no window closes: what counts as on time, and the margin that meets the target."""
    overruns = np.hstack(
        [
            drive(problem, route, fresh.scenarios).service_start[:-1].T - deadlines(problem, route)
            for route in routes
        ]
    )
    needed = problem.margin + np.quantile(overruns[np.isfinite(overruns)], target, method="higher")
    return (
        f"No window closes, so a stop is on time up to {problem.margin:g} min after its arrival on "
        f"mean times. On these routes, {target * 100:g}% takes a margin of "
        f"{max(math.ceil(needed - TOLERANCE), 0)} min."
    )


def one_more_vehicle(kind: str | None, more_served: int, before: Checked, after: Checked) -> str:
    """What another vehicle gives and costs. `kind` names its type, where there are several."""
    if more_served <= 0 and after.level < before.level + _VISIBLE:
        return f"One more vehicle would not help. {_REMEDIES}"
    name = f" ({kind})" if kind else ""
    served = f"serve {more_served} more of the stops and " if more_served > 0 else ""
    change = after.cost / before.cost - 1 if before.cost else 0.0
    return (
        f"One more vehicle{name} would {served}give {_percent(after.level)} on time (simulated), "
        f"for {abs(change):.1%} {'more' if change >= 0 else 'less'} cost a day."
    )


def _percent(share: float) -> str:
    """Rounded down, so that a miss never reads as the target."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:.1f}%"
