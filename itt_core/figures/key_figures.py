"""The few figures that lead a page or a report."""

from collections.abc import Callable
from dataclasses import dataclass

from itt_core.evaluation.simulation import Outcome
from itt_core.project.scores import ScoredPlan
from itt_core.project.words import floored_percent, money, risk_text, share_text


@dataclass(frozen=True)
class KeyFigure:
    """A named figure. `change` is signed, and empty if there is none or nothing to compare with."""

    label: str
    value: str
    change: str
    more_is_better: bool
    against: str = "vs mean times"


def key_figures(plan: ScoredPlan, mean: ScoredPlan | None, currency: str) -> list[KeyFigure]:
    """The plan's figures, each beside that on mean times if the two plans do the same work."""
    outcome, orders = plan.outcome, len(plan.outcome.problem.stops.customers)
    other = mean.outcome if mean and mean.does_as_much_as(plan) else outcome
    served = KeyFigure("Stops served", f"{outcome.served:,} of {orders:,}", "", True)
    if not outcome.served:
        return [served]

    problem = outcome.problem
    on_time = "On time" + f" ({problem.margin:g} min margin)" * (not problem.stops.has_deadlines)

    def figure(
        label: str,
        of: Callable[[Outcome], float],
        text: Callable[[float], str],
        gap_text: Callable[[float], str] | None = None,
    ) -> KeyFigure:
        gap, write = float(of(outcome) - of(other)), gap_text or text
        change = "" if write(abs(gap)) == write(0) else "+-"[gap < 0] + write(abs(gap))
        return KeyFigure(label, text(of(outcome)), change, label == on_time)

    minutes = "{:,.0f} min".format
    figures = [figure(on_time, _on_time_as_shown, share_text, _points)]
    if outcome.problem.fleet:
        figures += [
            figure("Cost a day", lambda o: o.cost.value, lambda amount: money(amount, currency)),
            figure("Vehicle hours", lambda o: o.tour_time.value / 60, "{:.1f} h".format),
        ]
    else:
        figures += [
            figure("Average day", lambda o: o.tour_time.value, minutes),
            figure("Bad day (1 in 10)", lambda o: o.bad_day_time.value, minutes),
        ]
    figures.append(figure("Lateness a day", lambda o: o.lateness.value, minutes))
    if outcome.overtime_chance is not None:
        figures.append(
            figure("Chance of overtime", lambda o: o.daily_overtime.mean(), risk_text, _points)
        )
    return [served] * (outcome.served < orders) + figures


def _on_time_as_shown(outcome: Outcome) -> float:
    """Rounded first, so that a change is the difference of the two figures in the headline."""
    return floored_percent(outcome.service_level.value) / 100


def _points(share: float) -> str:
    return f"{100 * share:.1f} points"
