"""The few figures that lead a page or a report."""

from collections.abc import Callable
from dataclasses import dataclass

from itt_core.evaluation.simulation import Outcome
from itt_core.project.scores import ScoredPlan
from itt_core.project.words import money


@dataclass(frozen=True)
class KeyFigure:
    """`change` is signed, and empty where there is none or nothing to compare with."""

    label: str
    value: str
    change: str
    more_is_better: bool
    against: str = "vs mean times"


def key_figures(plan: ScoredPlan, mean: ScoredPlan | None, currency: str) -> list[KeyFigure]:
    def figure(
        label: str,
        of: Callable[[Outcome], float],
        text: Callable[[float], str],
        gap_text: Callable[[float], str] | None = None,
    ) -> KeyFigure:
        gap = of(plan.outcome) - of(mean.outcome) if mean else 0.0
        write = gap_text or text
        change = "" if write(abs(gap)) == write(0) else "+-"[gap < 0] + write(abs(gap))
        return KeyFigure(label, text(of(plan.outcome)), change, label == "On time")

    minutes = "{:,.0f} min".format
    on_time = figure(
        "On time", lambda o: 100 * o.service_level.value, "{:.1f}%".format, "{:.1f} points".format
    )
    lateness = figure("Lateness a day", lambda o: o.lateness.value, minutes)
    if plan.outcome.problem.fleet:
        return [
            on_time,
            figure("Cost a day", lambda o: o.cost.value, lambda amount: money(amount, currency)),
            figure("Vehicle hours", lambda o: o.tour_time.value / 60, "{:.1f} h".format),
            lateness,
        ]
    return [
        on_time,
        figure("Average day", lambda o: o.tour_time.value, minutes),
        figure("Bad day (1 in 10)", lambda o: o.bad_day_time.value, minutes),
        lateness,
    ]
