"""A plan's promises, held against days that its travel times were not learned from."""

from dataclasses import dataclass

import numpy as np

from itt_core.evaluation.estimates import Estimate, mean_of
from itt_core.evaluation.replay import LegCounts, Replay
from itt_core.evaluation.simulation import Outcome, score
from itt_core.model.arrays import Floats
from itt_core.schedule.arithmetic import TOLERANCE

# Each later day is replayed at these minutes from the planned times, to meet more real drives.
OFFSETS = (-30.0, 0.0, 30.0)


@dataclass(frozen=True, eq=False)
class ReplayedPlan:
    """What simulation `promised`, and what the plan did when `replayed` on `days` later days."""

    promised: Outcome
    replayed: Outcome
    days: int
    legs: LegCounts

    @property
    def service_level(self) -> Estimate:
        level = self._by_day(self.replayed.daily_service_level)
        return Estimate(level.value, max(level.low, 0), min(level.high, 1))

    @property
    def tour_time(self) -> Estimate:
        return self._by_day(self.replayed.daily_minutes)

    @property
    def lateness(self) -> Estimate:
        return self._by_day(self.replayed.daily_lateness)

    def time_kept(self, level: float) -> float:
        """How often a route was back within the time that simulation promised at `level`."""
        kept = [
            real.duration <= np.quantile(promised.duration, level) + TOLERANCE
            for promised, real in zip(self.promised.schedules, self.replayed.schedules, strict=True)
        ]
        return float(np.mean(kept)) if kept else 1.0

    def _by_day(self, values: Floats) -> Estimate:
        # Replays of one day share its traffic, so the day is the independent unit.
        return mean_of(values.reshape(self.days, -1).mean(axis=1))


def replay_plan(promised: Outcome, later: Replay) -> ReplayedPlan:
    replayed = score(promised.problem, promised.plan, later)
    return ReplayedPlan(promised, replayed, len(later.days), later.count_legs(*replayed.schedules))
