"""Simulation: a plan driven through many possible days, and the figures that come of it."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from itt_core.evaluation.estimates import Estimate, mean_of, quantile_of, ratio_of, share_of
from itt_core.model.arrays import Floats
from itt_core.model.errors import InputError
from itt_core.model.plan import Plan, Violation
from itt_core.model.problem import Problem
from itt_core.model.scenarios import Scenarios
from itt_core.schedule.arithmetic import TOLERANCE
from itt_core.schedule.evaluate import Schedule, drive
from itt_core.schedule.objective import BAD_DAY
from itt_core.schedule.punctuality import deadlines, on_time
from itt_core.schedule.records import vehicle_types
from itt_core.schedule.violations import violations


@dataclass(frozen=True, eq=False)
class Outcome:
    """A plan's figures over `days` scenarios. Each `daily_` array has a value per scenario."""

    problem: Problem
    plan: Plan
    schedules: tuple[Schedule, ...]
    days: int

    def _daily(self, per_route: list[Floats]) -> Floats:
        return sum(per_route, np.zeros(self.days))

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        """The rules that the plan breaks on this problem's mean times."""
        return violations(self.problem, self.plan.routes)

    @property
    def served(self) -> int:
        """How many orders the routes serve. Reloads do not count."""
        return sum(int(each.serves.sum()) for each in self.schedules)

    @cached_property
    def daily_minutes(self) -> Floats:
        return self._daily([each.duration for each in self.schedules])

    @cached_property
    def daily_travel(self) -> Floats:
        return self._daily([each.travel.sum(axis=0) for each in self.schedules])

    @cached_property
    def daily_cost(self) -> Floats:
        return self._daily([each.money for each in self.schedules])

    @property
    def daily_price(self) -> Floats:
        """What a day costs: money for a fleet, and minutes for one tour, which has no prices."""
        return self.daily_cost if self.problem.fleet else self.daily_minutes

    @cached_property
    def daily_overtime(self) -> Floats:
        """1 on the days on which any vehicle works overtime, and otherwise 0."""
        over = [(each.overtime > TOLERANCE).astype(float) for each in self.schedules]
        return np.sign(self._daily(over))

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
        """The share of those stops that are on time. A plan that serves nothing has 0."""
        if not self.hits:
            return np.full(self.days, float(self.served > 0))
        return np.mean(list(self.hits.values()), axis=0)

    @property
    def tour_time(self) -> Estimate:
        """Working minutes a day, from loading to the end of the route, added over all vehicles."""
        return mean_of(self.daily_minutes)

    @property
    def bad_day_time(self) -> Estimate:
        """The same on the worst day in ten."""
        return quantile_of(self.daily_minutes, BAD_DAY)

    @property
    def lateness(self) -> Estimate:
        """Minutes late a day, added over all stops."""
        return mean_of(self.daily_lateness)

    @property
    def cost(self) -> Estimate:
        """Money per day; 0 without a fleet, which has no prices."""
        return mean_of(self.daily_cost)

    @property
    def service_level(self) -> Estimate:
        """The share of served stops that are on time."""
        return mean_of(self.daily_service_level)

    @property
    def overtime_chance(self) -> Estimate | None:
        """The share of days with any overtime; None if nothing limits the working hours."""
        limits = [(kind.shift_end, kind.max_hours) for kind in vehicle_types(self.problem)]
        closing = (self.problem.stops.items[each.rows[-1]].window_end for each in self.schedules)
        if all(limit is None for limit in (*chain(*limits), *closing)):
            return None
        return share_of(self.daily_overtime)

    @cached_property
    def service_level_per_stop(self) -> dict[str, Estimate]:
        """For each stop that is held to a time, the share of days on which it is on time."""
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
            return np.full(len(margins), self.service_level.value)
        return np.searchsorted(held, margins + TOLERANCE, side="right") / len(held)


def score(problem: Problem, plan: Plan, scenarios: Scenarios) -> Outcome:
    """Drive `plan` through the given scenarios."""
    schedules = tuple(drive(problem, route, scenarios) for route in plan.routes)
    return Outcome(problem, plan, schedules, scenarios.count)


def simulate(problem: Problem, plan: Plan, *, days: int = 2000, seed: int = 0) -> Outcome:
    """Drive `plan` on simulated days. With one seed, all plans of a problem meet the same days."""
    if days < 2:
        raise InputError(f"{days} simulated days give no estimate. Ask for at least 2.")
    return score(problem, plan, problem.traffic.draw(days, seed))
