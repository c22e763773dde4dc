"""Which plan to drive, and why, in sentences that follow from the figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from itt_core.advice.ranking import fairest_buffer, meets, recommend
from itt_core.project.scores import ScoredPlan, baseline, curve_plans, distinct, scored_plans
from itt_core.project.settings import Settings
from itt_core.project.state import Project, Purpose
from itt_core.project.words import counted, listed, money


@dataclass(frozen=True)
class Recommendation:
    """`pick` beside the plan on mean times and the fairest flat buffer, where those were made."""

    project: Project
    pick: ScoredPlan
    mean: ScoredPlan | None
    headline: str
    reason: str

    @cached_property
    def _curve(self) -> list[ScoredPlan]:
        """ScoredPlan only when asked for, since it takes simulating every plan of the curve."""
        return curve_plans(self.project)

    @cached_property
    def buffer(self) -> ScoredPlan | None:
        return fairest_buffer(self.pick, self._curve)

    @property
    def details(self) -> tuple[str, ...]:
        pick, details = self.pick, []
        if self.buffer:
            details.append(_against_buffer(pick, self.buffer, self.project.settings.currency))
        details += _cheaper_on_the_curve(pick, self._curve, self.project.settings)
        if left := len(pick.plan.unserved):
            details.append(f"{counted(left, 'stop')} cannot be served and {_is(left)} not counted.")
        return (*details, *pick.broken_rules)

    @property
    def lacks_baselines(self) -> bool:
        return not (self.mean and (self.buffer or self.pick.plan.strategy == "buffer"))


def recommendation(project: Project) -> Recommendation | None:
    """None until there is a plan."""
    plans = scored_plans(project)
    if not plans:
        return None
    settings = project.settings
    target = settings.options.target
    best = recommend(plans, target)
    pick = next((each for each in plans if each.name == settings.hand_over), best)
    mean = baseline(plans) or baseline(curve_plans(project))
    headline = _headline(pick, mean, plans, pick is best, settings.currency)
    return Recommendation(project, pick, mean, headline, _reason(pick, best, plans, target))


def describe_price(plans: Sequence[ScoredPlan], currency: str) -> str:
    """What the most reliable plan gains and costs against the cheapest."""
    if len(distinct(plans)) == 1:
        same = "All strategies chose the same routes" if len(plans) > 1 else "There is one plan"
        return f"{same}, so there is nothing to trade off yet."
    served = min(len(each.plan.unserved) for each in plans)
    plans = [each for each in plans if len(each.plan.unserved) == served]
    cheapest = min(plans, key=lambda each: each.price)
    windows = cheapest.outcome.problem.stops.has_deadlines
    if windows:
        safest = max(plans, key=lambda each: (each.outcome.service_level.value, -each.price))
        before, after = (f"{p.outcome.service_level.value:.1%}" for p in (cheapest, safest))
        gain = f"raises deliveries on time from {before} to {after}"
    else:
        safest = min(plans, key=lambda each: (each.outcome.bad_day_time.value, each.price))
        before, after = (f"{p.outcome.bad_day_time.value:.0f}" for p in (cheapest, safest))
        gain = f"shortens a bad day from {before} to {after} minutes"
    if before == after:
        best = "as punctual as any" if windows else "as quick as any on a bad day"
        return f"Reliability costs nothing here: “{cheapest.name}” is the cheapest, and {best}."
    gap = _price_gap(safest, cheapest, currency)
    return f"“{safest.name}” in place of “{cheapest.name}” {gain}, for {gap}."


def describe_alike(plans: Sequence[ScoredPlan]) -> list[str]:
    return [
        f"{listed([f'“{each.name}”' for each in group])} chose the same routes."
        for group in distinct(plans)
        if len(group) > 1
    ]


def _reason(pick: ScoredPlan, best: ScoredPlan, plans: Sequence[ScoredPlan], target: float) -> str:
    windows, goal = pick.outcome.problem.stops.has_deadlines, f"{target * 100:g}% on time"
    misses = f" It misses the target of {goal}." * (windows and not meets(pick, target))
    if pick is not best:
        return f"This plan was picked by hand; the figures favour “{best.name}”.{misses}"
    if len(plans) == 1:
        return f"It is the only plan made.{misses}"
    fewer = any(len(each.plan.unserved) > len(pick.plan.unserved) for each in plans)
    lawful = any(each.broken_rules for each in plans) and not pick.broken_rules
    tests = ["keep the fleet's rules"] * lawful + ["serve most stops"] * fewer
    among = f"Of the plans that {listed(tests)}" if tests else f"Of the day's {len(plans)} plans"
    if not windows:
        return f"{among}, it does best on a bad day, the worst in ten."
    if misses:
        return f"{among}, it is the most punctual.{misses}"
    return f"{among}, it is the cheapest that meets the target of {goal}."


def _is(count: int) -> str:
    return "is" if count == 1 else "are"


def _cheaper_on_the_curve(
    pick: ScoredPlan, curve: Sequence[ScoredPlan], settings: Settings
) -> list[str]:
    """The curve's plans are not recommended unasked, but a better one must not go unmentioned."""
    best = recommend(curve, settings.options.target)
    windows = pick.outcome.problem.stops.has_deadlines
    cheaper = best.result.purpose == Purpose.CURVE and round(best.price - pick.price) < 0
    if not (windows and cheaper and meets(best, settings.options.target)):
        return []
    return [
        f"On the trade-off curve, “{best.name}” also meets the target, at "
        f"{best.outcome.service_level.value:.1%}, for {_price_gap(best, pick, settings.currency)}."
    ]


def _price_gap(plan: ScoredPlan, other: ScoredPlan, currency: str) -> str:
    gap = plan.price - other.price
    if round(gap) == 0:
        return "the same cost" if plan.outcome.problem.fleet else "the same time"
    fleet = plan.outcome.problem.fleet
    amount = money(abs(gap), currency) if fleet else counted(round(abs(gap)), "minute")
    share = f" ({abs(gap) / other.price:.1%})" if other.price else ""
    return f"{amount}{share} {'more' if gap > 0 else 'less'} a day"


def _headline(
    pick: ScoredPlan,
    mean: ScoredPlan | None,
    plans: Sequence[ScoredPlan],
    recommended: bool,
    currency: str,
) -> str:
    outcome = pick.outcome
    lead = f"Drive the plan “{pick.name}”"
    on_time = f"{outcome.service_level.value:.0%} of deliveries on time"
    if mean is None or mean.plan.routes == pick.plan.routes:
        figures = on_time
        if not outcome.problem.stops.has_deadlines:
            figures = (
                f"{outcome.tour_time.value:.0f} minutes on an average day and "
                f"{outcome.bad_day_time.value:.0f} on a bad one"
            )
        plain_wins = mean is not None and recommended and len(plans) > 1
        return f"{lead}: {figures}." + " The plain plan is the best choice here." * plain_wins
    gap = _price_gap(pick, mean, currency)
    if outcome.problem.stops.has_deadlines:
        before = mean.outcome.service_level.value
        return f"{lead}: {on_time} against {before:.0%} on mean times, for {gap}."
    return (
        f"{lead}: a bad day takes {outcome.bad_day_time.value:.0f} minutes against "
        f"{mean.outcome.bad_day_time.value:.0f} on mean times, for {gap} on average."
    )


def _against_buffer(pick: ScoredPlan, buffer: ScoredPlan, currency: str) -> str:
    level, ours = buffer.outcome.service_level, pick.outcome.service_level
    gap = _price_gap(buffer, pick, currency)
    figures = f"(×{buffer.result.options.buffer:g}) gets {level.value:.1%} on time, for {gap}"
    if not pick.outcome.problem.stops.has_deadlines:
        return f"A flat buffer {figures}."
    if level.high < ours.low:
        return f"No flat buffer tried is as punctual: the best {figures}."
    as_good = " A flat buffer does as well here." * (round(buffer.price - pick.price) <= 0)
    return f"The cheapest flat buffer tried that is as punctual {figures}.{as_good}"
