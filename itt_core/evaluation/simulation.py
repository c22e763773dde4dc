"""A plan driven through many possible days."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from itt_core.evaluation.estimates import Estimate, mean_of, quantile_of, ratio_of, share_of
from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.plan import Plan
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import Schedule, drive
from itt_core.schedule.punctuality import deadlines, on_time

# A bad day is the one in ten that is worst.
BAD_DAY = 0.9


@dataclass(frozen=True, eq=False)
class Outcome:
    """What became of a plan. The `daily_` arrays have a value per scenario, summed over routes."""

    problem: Problem
    plan: Plan
    schedules: tuple[Schedule, ...]
    days: int

    def _daily(self, per_route: list[Floats]) -> Floats:
        return sum(per_route, np.zeros(self.days))

    @cached_property
    def daily_minutes(self) -> Floats:
        return self._daily([each.duration for each in self.schedules])

    @cached_property
    def daily_travel(self) -> Floats:
        return self._daily([each.travel.sum(axis=0) for each in self.schedules])

    @cached_property
    def daily_cost(self) -> Floats:
        return self._daily([each.money for each in self.schedules])

    @cached_property
    def daily_lateness(self) -> Floats:
        """Minutes past the windows, or past the promised times where there are no windows."""
        return self._daily(
            [
                np.maximum(each.service_start[:-1] - due[:, None], 0).sum(axis=0)
                for each, due in ((s, deadlines(self.problem, s.route)) for s in self.schedules)
            ]
        )

    @cached_property
    def hits(self) -> dict[str, Floats]:
        """1 or 0 per scenario, for each served stop that is held to a time."""
        return {
            stop: row
            for each in self.schedules
            for stop, row in zip(each.route.stops, on_time(self.problem, each), strict=True)
            if not np.isnan(row[0])
        }

    @cached_property
    def daily_service_level(self) -> Floats:
        return np.mean(list(self.hits.values()), axis=0) if self.hits else np.ones(self.days)

    @property
    def tour_time(self) -> Estimate:
        """Minutes from leaving the depot to returning, over all vehicles."""
        return mean_of(self.daily_minutes)

    @property
    def bad_day_time(self) -> Estimate:
        return quantile_of(self.daily_minutes, BAD_DAY)

    @property
    def lateness(self) -> Estimate:
        return mean_of(self.daily_lateness)

    @property
    def cost(self) -> Estimate:
        """Money per day; 0 without a fleet, which has no prices."""
        return mean_of(self.daily_cost)

    @property
    def service_level(self) -> Estimate:
        return mean_of(self.daily_service_level)

    @cached_property
    def service_level_per_stop(self) -> dict[str, Estimate]:
        return {stop: share_of(row) for stop, row in self.hits.items()}

    def service_level_gain(self, baseline: "Outcome") -> Estimate | None:
        """Points of service level gained per 1% more travel time than `baseline` on the same days.

        None unless this plan does travel longer.
        """
        extra = self.daily_travel - baseline.daily_travel
        if extra.mean() <= TOLERANCE or not baseline.daily_travel.any():
            return None
        gained = self.daily_service_level - baseline.daily_service_level
        return ratio_of(gained, extra / baseline.daily_travel.mean())

    def on_time_by_margin(self, margins: Floats) -> Floats:
        """The service level if promises had each margin; with windows, if they closed that late."""
        exact = replace(self.problem, margin=0)
        overrun = [
            s.service_start[:-1] - deadlines(exact, s.route)[:, None] for s in self.schedules
        ]
        held = np.sort(np.concatenate([[], *(each[np.isfinite(each)] for each in overrun)]))
        if not len(held):
            return np.ones(len(margins))
        return np.searchsorted(held, margins + TOLERANCE, side="right") / len(held)


def score(problem: Problem, plan: Plan, scenarios: Scenarios) -> Outcome:
    schedules = tuple(drive(problem, route, scenarios) for route in plan.routes)
    return Outcome(problem, plan, schedules, scenarios.count)


def simulate(problem: Problem, plan: Plan, *, days: int = 2000, seed: int = 0) -> Outcome:
    """Drive `plan` on simulated days. With one seed, all plans of a problem meet the same days."""
    if days < 2:
        raise InputError(f"{days} simulated days give no estimate. Ask for at least 2.")
    return score(problem, plan, problem.traffic.draw(days, seed))
