"""Which of several plans is best."""

from collections.abc import Sequence

from itt_core.evaluation.estimates import quantile_of
from itt_core.evaluation.given_plans import GIVEN
from itt_core.evaluation.simulation import BAD_DAY
from itt_core.project.scores import ScoredPlan


def recommend(plans: Sequence[ScoredPlan], target: float) -> ScoredPlan:
    """Of the up-to-date plans that serve most stops: the cheapest that meets the target, else the
    most punctual. Without windows, the cheapest on a bad day. A tie goes to mean times, and a plan
    made by hand cannot win by breaking the fleet's rules.
    """

    def rank(each: ScoredPlan) -> tuple[float, ...]:
        if not each.outcome.problem.stops.has_deadlines:
            merit = (0.0, _bad_day_price(each))
        elif meets(each, target):
            merit = (0.0, each.price)
        else:
            merit = (1.0, -each.outcome.service_level.value)
        plain = each.plan.strategy == "mean"
        unfit = each.plan.strategy == GIVEN and bool(each.broken_rules)
        return (bool(each.changed), unfit, len(each.plan.unserved), *merit, not plain)

    return min(plans, key=rank)


def fairest_buffer(pick: ScoredPlan, plans: Sequence[ScoredPlan]) -> ScoredPlan | None:
    """The cheapest flat buffer as punctual as `pick`, else the most punctual one."""
    buffers = [each for each in plans if each.plan.strategy == "buffer"]
    if not buffers or pick.plan.strategy == "buffer":
        return None
    return recommend(buffers, pick.outcome.service_level.low)


def meets(each: ScoredPlan, target: float) -> bool:
    """Within the simulation's confidence interval."""
    return each.outcome.service_level.high >= target


def _bad_day_price(each: ScoredPlan) -> float:
    outcome = each.outcome
    daily = outcome.daily_cost if outcome.problem.fleet else outcome.daily_minutes
    return quantile_of(daily, BAD_DAY).value
