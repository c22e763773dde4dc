"""How the promises of a project's closed days held."""

from datetime import date

import numpy as np

from itt_core.evaluation.coverage import ENOUGH_DAYS
from itt_core.evaluation.estimates import ratio_of
from itt_core.evaluation.today.scorecard import Tally, tally
from itt_core.project.days import all_days
from itt_core.project.state import Project
from itt_core.project.words import counted, listed

METHOD = (
    "Measured from the pings, against the promises of the plan as it was handed over. A skipped "
    "stop is a broken promise. Stops that were still ahead when a day was closed are left out."
)


def closed_days(project: Project) -> list[tuple[date, Tally]]:
    """Each closed day on which a promise was tracked, in the order of dates."""
    days = (day for day in all_days(project) if day.tracking.closed)
    found = ((day.tracking.day, tally(day.promises, day.tracking)) for day in days)
    return sorted(((d, each) for d, each in found if d and each.promised), key=lambda pair: pair[0])


def describe_tally(found: Tally) -> str:
    if not found.promised:
        return "No promised stop has been served."
    broken = {"served early": found.early, "served late": found.late, "skipped": found.skipped}
    others = listed([f"{count:,} {how}" for how, count in broken.items() if count])
    return (
        f"{found.kept:,} of {counted(found.promised, 'promise')} kept: "
        f"{found.kept / found.promised:.0%}, where the plan expected "
        f"{found.expected_kept / found.promised:.0%}." + f" Not kept: {others}." * bool(others)
    )


def describe_scorecard(days: list[tuple[date, Tally]]) -> str:
    """A day's stops share its traffic, so the margin of error counts days and not stops."""
    total = describe_tally(sum((each for _, each in days), Tally()))
    if len(days) < ENOUGH_DAYS:
        return (
            f"Over {counted(len(days), 'closed day')}, {total} That says little until "
            f"{ENOUGH_DAYS} days are closed."
        )
    share = ratio_of(*np.array([(each.kept, each.promised) for _, each in days], float).T)
    return (
        f"Over {len(days):,} closed days, {total} With 95% confidence, the share that is kept in "
        f"the long run is {max(share.low, 0):.0%} to {min(share.high, 1):.0%}."
    )
