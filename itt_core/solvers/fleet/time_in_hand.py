"""Standing in for uncertainty on fixed times: minutes kept in hand before each window's end.

Unlike a flat buffer on the drives, this leaves the planned waiting and cost as they really are.
"""

from collections.abc import Sequence

import numpy as np

from itt_core.model.plan import Route
from itt_core.schedule.arithmetic import NEVER
from itt_core.schedule.evaluate import drive, on_mean_times
from itt_core.schedule.records import records_of
from itt_core.solvers.fleet.checking import Checker
from itt_core.solvers.fleet.instance import Instance

MOST_MINUTES = 30


def time_in_hand(checker: Checker, routes: Sequence[Route], target: float) -> float:
    """The least minutes that every stop of these routes must have in hand to meet the target."""
    problem, minutes = checker.problem, np.arange(MOST_MINUTES + 1.0)
    stops, late, held = records_of(problem).stops, np.zeros(len(minutes)), 0
    for route in routes:
        planned = on_mean_times(problem, route)
        delays = drive(problem, route, checker.scenarios).service_start - planned.service_start
        for row, start, delay in zip(
            planned.rows, planned.service_start[:, 0], delays, strict=True
        ):
            if stops[row]["is_order"] and stops[row]["due"] < NEVER:
                in_hand = np.maximum(stops[row]["due"] - start, minutes)
                late, held = late + (delay > in_hand[:, None]).mean(axis=1), held + 1
    return float(minutes[late <= (1 - target) * held].min(initial=MOST_MINUTES))


def with_time_in_hand(instance: Instance, minutes: float) -> Instance:
    """The instance with every order due so much sooner. Its hard rules stay as they are."""
    stops = instance.records.stops.copy()
    closing = (stops["is_order"] > 0) & (stops["due"] < NEVER)
    sooner = np.maximum(stops["due"] - minutes, (stops["due"] + stops["reopens"]) / 2)
    stops["due"][closing] = sooner[closing]
    return instance._replace(records=instance.records._replace(stops=stops))
