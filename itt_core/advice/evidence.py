"""The backtest of a project: do its promises, its intervals and its plans hold on later days?"""

from dataclasses import dataclass
from datetime import date

from itt_core.advice.proof import describe_driven
from itt_core.evaluation.backtest import OFFSETS, ReplayedPlan, replay_plan
from itt_core.evaluation.coverage import ENOUGH_DAYS, Coverage, check_coverage
from itt_core.evaluation.driven import DrivenTest, check_driven
from itt_core.evaluation.replay import Replay, replay
from itt_core.evaluation.savings import Savings, compare_with_driven
from itt_core.intervals import TravelTimes, driving_period, split_legs
from itt_core.intervals.learned import Learned
from itt_core.model.clock import Period
from itt_core.model.errors import InputError
from itt_core.model.stops import Stops
from itt_core.project.derived import LogInputs, log_inputs, split_of, travel_times
from itt_core.project.memory import remembered
from itt_core.project.scores import ScoredPlan, distinct, scored_plans
from itt_core.project.state import Project, Purpose
from itt_core.project.words import counted, day_text

_trial = remembered(32)(replay_plan)


@dataclass(frozen=True)
class Evidence:
    """`trials` pairs each plan made before the split with its replay; it may be empty."""

    driven: DrivenTest
    coverage: Coverage
    method: str
    trials: tuple[tuple[ScoredPlan, ReplayedPlan], ...]
    warnings: tuple[str, ...]

    @property
    def on_driven(self) -> str:
        return describe_driven(self.driven)

    @property
    def on_intervals(self) -> str:
        row = self.coverage.row(self.method)
        return (
            f"Intervals that claim {row.claimed:.0%} held {row.real:.1%} of "
            f"{counted(self.coverage.later_legs, 'drive')} on "
            f"{counted(self.coverage.later_days, 'later day')}."
        )

    @property
    def distinct_trials(self) -> list[tuple[list[ScoredPlan], ReplayedPlan]]:
        """Plans with the same routes share a trial."""
        trials = {each.name: trial for each, trial in self.trials}
        return [(group, trials[group[0].name]) for group in distinct(s for s, _ in self.trials)]

    def on_plan(self, name: str) -> str | None:
        """What the strategy of that name did on later days, beside mean times."""
        trials = {each.name: trial for each, trial in self.trials}
        if name not in trials:
            return None
        trial = trials[name]
        routes = trial.promised.plan.routes
        others = ((each.plan, t) for each, t in self.trials if each.plan.routes != routes)
        mean = next((other for plan, other in others if plan.strategy == "mean"), None)
        kept = trial.service_level
        points = round(100 * kept.half_width) if kept.half_width > 0 else 0
        doubt = f" (give or take {counted(points, 'point')})" * bool(points)
        beside = f" Mean times kept {mean.service_level.value:.0%}." if mean else ""
        return (
            f"Planned before {day_text(self.coverage.split)} and replayed on "
            f"{counted(trial.days, 'later day')}, “{name}” promised "
            f"{trial.promised.service_level.value:.0%} on time and kept "
            f"{kept.value:.0%}{doubt}.{beside}"
        )

    @property
    def on_filling(self) -> str:
        real = sum(trial.legs.real for _, trial in self.distinct_trials)
        filled = sum(trial.legs.filled for _, trial in self.distinct_trials)
        return (
            f"Of {real + filled:,} replayed legs, {real:,} ({real / max(real + filled, 1):.0%}) "
            f"were really driven near that time and {filled:,} borrow the delay of another drive."
        )


def evidence(project: Project) -> Evidence:
    """Raises `InputError` where the log allows no test at all."""
    split, settings = split_of(project), project.settings
    coverage = _coverage(log_inputs(project), split)
    plans = [each for each in scored_plans(project, Purpose.BACKTEST) if each.result.split == split]
    trials, warnings = [], list(coverage.warnings)
    if plans:
        stops, times = plans[0].outcome.problem.stops, travel_times(project, split)
        period = driving_period(
            stops, times, start=settings.start, day=settings.day, fleet=settings.fleet
        )
        try:
            later = _replay(log_inputs(project), split, stops, times, period)
        except InputError as error:
            warnings.append(str(error))
        else:
            trials = [(each, _trial(each.outcome, later)) for each in plans]
            if len(later.days) < ENOUGH_DAYS:
                warnings.append(
                    f"The plans could be replayed on only {counted(len(later.days), 'day')}, too "
                    f"few to conclude anything. It takes at least {ENOUGH_DAYS}."
                )
    driven = driven_test(project)
    warnings += driven.warnings
    return Evidence(driven, coverage, settings.method, tuple(trials), tuple(warnings))


def driven_test(project: Project) -> DrivenTest:
    """The promises that the days before the split would have made for the routes driven later."""
    return _driven(*_earlier_and_later(project), project.settings.stay_spread)


def savings(project: Project) -> Savings:
    """The trips driven after the split, beside the order that the days before would have given."""
    return _savings(*_earlier_and_later(project))


def _earlier_and_later(project: Project) -> tuple[LogInputs, date, Stops, Learned]:
    split = split_of(project)
    times = travel_times(project, split)
    assert isinstance(times, Learned)
    return log_inputs(project), split, project.all_stops, times


@remembered(4)
def _savings(log: LogInputs, split: date, stops: Stops, times: Learned) -> Savings:
    return compare_with_driven(times, split_legs(log.matched, split, log.kept)[1], stops)


@remembered(8)
def _driven(
    log: LogInputs, split: date, stops: Stops, times: Learned, stay_spread: float | None
) -> DrivenTest:
    return check_driven(times, split_legs(log.matched, split, log.kept)[1], stops, stay_spread)


@remembered(8)
def _coverage(log: LogInputs, split: date) -> Coverage:
    return check_coverage(log.matched, log.places, split, log.kept)


@remembered(8)
def _replay(
    log: LogInputs, split: date, stops: Stops, times: TravelTimes, period: Period
) -> Replay:
    _, later = split_legs(log.matched, split, log.kept)
    return replay(later, stops, times, period, offsets=OFFSETS)
