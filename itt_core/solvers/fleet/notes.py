"""What a plan made to a target tells the planner."""

import math
from collections.abc import Sequence

import numpy as np

from itt_core.model.plan import Route
from itt_core.model.problem import Problem
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import drive
from itt_core.schedule.punctuality import deadlines
from itt_core.solvers.fleet.trial import Trial, Tried

_REMEDIES = "Start earlier, allow the tightest stops more time, or lower the target."
VANS_IDLE = f"One more van would not help, as some already stand idle. {_REMEDIES}"
NO_TIME_FOR_A_VAN = "There was no time left to see what one more van gives. Allow more seconds."
# A smaller gain in service level does not show in the figures.
_VISIBLE = 0.001


def level(reached: Tried, target: float, days: int, out_of_reach: bool) -> str:
    stops = "served stops" if any(reached.missing) else "stops"
    found = f"{_percent(reached.level)} of {stops} are on time on {days:,} fresh simulated days"
    if out_of_reach:
        return f"The target of {target * 100:g}% is out of reach: in the best plan found, {found}."
    aside = "" if reached.level >= target else ", which it met on the days it was checked on"
    return f"{found}; the target is {target * 100:g}%{aside}."


def no_time(buffer: float) -> str:
    return (
        f"There was no time to plan over scenarios, so this plan only allows mean times x "
        f"{buffer:g} and may miss the target. Allow more seconds."
    )


def reserve(share: float) -> str:
    return (
        f"The plan keeps a reserve: it meets the target even if drives take {share:.0%} longer "
        "than the log suggests, since real days tend to run slower than simulated ones."
    )


def margin(problem: Problem, routes: Sequence[Route], fresh: Trial, target: float) -> str:
    """Where no window closes: what counts as on time, and the margin that meets the target."""
    overruns = [
        drive(problem, route, fresh.scenarios).service_start[:-1].T - deadlines(problem, route)
        for route in routes
    ]
    needed = problem.margin + np.quantile(np.hstack(overruns), target, method="higher")
    return (
        f"No window closes, so a stop is on time up to {problem.margin:g} min after its arrival on "
        f"mean times. On these routes, {target * 100:g}% takes a margin of "
        f"{max(math.ceil(needed - TOLERANCE), 0)} min."
    )


def one_more_van(problem: Problem, kind: int, before: Tried, after: Tried) -> str:
    more = sum(before.missing) - sum(after.missing)
    if more <= 0 and after.level < before.level + _VISIBLE:
        return f"One more van would not help. {_REMEDIES}"
    types = problem.fleet.types if problem.fleet else ()
    name = f" ({types[kind].name})" if len(types) > 1 else ""
    served = f"serve {more} more of the stops and " if more > 0 else ""
    change = after.money - before.money
    return (
        f"One more van{name} would {served}give {_percent(after.level)} on time (simulated), for "
        f"{abs(change):,.0f}{'' if types else ' min'} {'more' if change >= 0 else 'less'} a day."
    )


def _percent(share: float) -> str:
    """Rounded down, so that a miss never reads as the target."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:.1f}%"
