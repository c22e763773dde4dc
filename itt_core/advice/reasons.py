"""The sentences that say which plan to drive and why. Each follows from the plans' figures."""

from collections.abc import Sequence

from itt_core.advice.cautions import FREQUENT_OVERTIME, long_routes
from itt_core.project.scores import ScoredPlan, distinct
from itt_core.project.words import counted, listed, money, risk_text, share_text


def headline(pick: ScoredPlan, mean: ScoredPlan | None, currency: str, won: bool) -> str:
    """The plan's main figures, beside those on mean times. `won` says that it beat other plans."""
    outcome, orders = pick.outcome, len(pick.outcome.problem.stops.customers)
    if not orders:
        return "There is nothing to drive: the stop list has no orders, only a depot."
    if not outcome.served:
        return f"There is nothing to drive: “{pick.name}” serves none of the day's stops."
    lead = f"Drive the plan “{pick.name}”"
    too_long = outcome.problem.fleet is None and long_routes(outcome)
    if outcome.violations:
        lead = f"The plan “{pick.name}” breaks {counted(len(outcome.violations), 'rule')}"
    elif pick.changed:
        lead = f"The plan “{pick.name}” is out of date"
    elif too_long:
        lead = f"The tour “{pick.name}” is longer than a working day"
    partial = f" It serves {outcome.served:,} of {orders:,} stops." * (outcome.served < orders)
    joint = ". Driven as it is: " if outcome.violations or pick.changed or too_long else ": "
    if mean is None or mean.plan.routes == pick.plan.routes or not mean.does_as_much_as(pick):
        plain = won and mean is not None and mean.plan.routes == pick.plan.routes
        praise = " Allowing for delays does not pay here." * (
            plain and not (outcome.violations or too_long or _overtime(pick) >= FREQUENT_OVERTIME)
        )
        return f"{lead}{joint}{_figures(pick, currency)}.{partial}{praise}"
    gap = price_gap(pick, mean, currency)
    if _has_deadlines(pick):
        figures = f"{_on_time(pick)} of deliveries on time against {_on_time(mean)} on mean times"
        return f"{lead}{joint}{figures}, for {gap}.{partial}"
    ours, theirs = _bad_day(pick, currency), _bad_day(mean, currency)
    if ours == theirs and round(pick.price - mean.price) == 0:
        return f"{lead}{joint}{_figures(pick, currency)}.{partial} Mean times do as well."
    return f"{lead}{joint}{ours} on a bad day against {theirs} on mean times, for {gap}.{partial}"


def why(pick: ScoredPlan, best: ScoredPlan, plans: Sequence[ScoredPlan]) -> str:
    """Which of the judge's tests decided for the plan, and whether it misses the target."""
    goal, short = f"{pick.target * 100:g}% on time", pick.score.shortfall > 0
    misses = f" At {_on_time(pick)} it misses the target of {goal}." * short
    if pick is not best:
        return f"This plan was picked by hand; the figures favour “{best.name}”.{misses}"
    if len(plans) == 1:
        return f"It is the only plan made.{misses}"
    among = _among(pick, plans)
    if not pick.outcome.served:
        return f"{among}, none serves a stop."
    fleet = pick.outcome.problem.fleet
    cheapest = "cheapest" if fleet else "quickest"
    even = ", counting how evenly the work is shared" * bool(fleet and fleet.balance)
    if not _has_deadlines(pick):
        return (
            f"{among}, it is the {cheapest} on a bad day, the worst in ten{even}. "
            "No stop has a window that closes, so the on-time target does not decide."
        )
    if short:
        return f"{among}, it is the most punctual.{misses}"
    return f"{among}, it is the {cheapest} that meets the target of {goal}{even}."


def left_out(plan: ScoredPlan) -> str:
    """That stops which are not served are missing from the figures, if there are any."""
    count = len(plan.score.unserved)
    verbs = "is not served, and counts" if count == 1 else "are not served, and count"
    return f"{counted(count, 'stop')} {verbs} as neither on time nor late." * bool(count)


def against_buffer(pick: ScoredPlan, buffer: ScoredPlan, currency: str) -> str:
    """How today's practice, padding every travel time by one factor, compares with the pick."""
    if not pick.outcome.served:
        return ""
    gap = price_gap(buffer, pick, currency)
    gap += " as this plan" if gap.startswith("the same") else " than this plan"
    figures = f"(×{buffer.result.options.buffer:g}) gets {_on_time(buffer)} on time, for {gap}"
    if not _has_deadlines(pick):
        return f"A flat buffer {figures}."
    if buffer.outcome.service_level.value < pick.outcome.service_level.low:
        return f"No flat buffer tried is as punctual: the best {figures}."
    as_good = " A flat buffer does as well here." * (round(buffer.price - pick.price) <= 0)
    return f"The cheapest flat buffer tried that is as punctual {figures}.{as_good}"


def against_overtime(pick: ScoredPlan, plans: Sequence[ScoredPlan], currency: str) -> str:
    """If the pick often runs over, the plan that does so least, provided that halves the risk."""
    peers = (each for each in plans if each.does_as_much_as(pick))
    safest = min(peers, key=lambda each: (round(_overtime(each), 2), each.price))
    ours, theirs = _overtime(pick), _overtime(safest)
    if ours < FREQUENT_OVERTIME or theirs > ours / 2:
        return ""
    return (
        f"If overtime matters: “{safest.name}” has it on {risk_text(theirs)} of days in "
        f"place of {risk_text(ours)}, and is {_on_time(safest)} on time, for "
        f"{price_gap(safest, pick, currency)}."
    )


def trade_off(pick: ScoredPlan, plans: Sequence[ScoredPlan], currency: str) -> str:
    """The pick against the cheapest and the most reliable of the plans that do as much."""
    peers = [each for each in plans if each.does_as_much_as(pick)]
    if len(distinct(peers)) == 1:
        cause = "All strategies chose the same routes" if len(plans) > 1 else "There is one plan"
        if len(peers) < len(plans):
            cause = "The other plans differ in the rules they keep or the stops they serve"
        return f"{cause}, so there is nothing to trade off yet."
    cheapest = min(peers, key=lambda each: (each.price, each is not pick))
    safest = min(peers, key=lambda each: (_risk(each), each.price))

    def figure(plan: ScoredPlan) -> str:
        if _has_deadlines(plan):
            return f"{_on_time(plan)} on time"
        return f"{_bad_day(plan, currency)} on a bad day"

    def beside(kind: str, other: ScoredPlan) -> str:
        gap = price_gap(other, pick, currency)
        return f"The {kind} plan, “{other.name}”, comes to {figure(other)} for {gap}."

    is_cheapest, is_safest = round(pick.price - cheapest.price) == 0, figure(safest) == figure(pick)
    if is_cheapest and is_safest and _has_deadlines(pick):
        return "Reliability costs nothing here: no plan made is cheaper, and none more punctual."
    if is_cheapest and is_safest:
        return "No plan made does better on an average day, and none on a bad day."
    down = "No plan made is cheaper." if is_cheapest else beside("cheapest", cheapest)
    better = "is more punctual" if _has_deadlines(pick) else "does better on a bad day"
    up = f"No plan made {better}." if is_safest else beside("most reliable", safest)
    return f"{down} {up}"


def missed_targets(plans: Sequence[ScoredPlan]) -> list[str]:
    """A sentence for each plan that is named after an on-time target which it does not reach."""
    return [
        f"“{each.name}” does not reach its target: it is {_on_time(each)} on time."
        for each in plans
        if each.plan.strategy == "service-level"
        and each.outcome.served
        and each.outcome.service_level.value < each.result.options.target
    ]


def describe_alike(plans: Sequence[ScoredPlan]) -> list[str]:
    """A sentence for each group of plans that have the same routes."""
    return [
        f"{listed([f'“{each.name}”' for each in group])} chose the same routes."
        for group in distinct(plans)
        if len(group) > 1
    ]


def price_gap(plan: ScoredPlan, other: ScoredPlan, currency: str) -> str:
    """What `plan` costs on an average day beside `other`, such as `€45 (8.2%) more a day`."""
    gap = plan.price - other.price
    if round(gap) == 0:
        return "the same cost" if plan.outcome.problem.fleet else "the same time"
    share = f" ({abs(gap) / other.price:.1%})" if other.price else ""
    return f"{price_text(plan, abs(gap), currency)}{share} {'more' if gap > 0 else 'less'} a day"


def price_text(plan: ScoredPlan, amount: float, currency: str) -> str:
    """An amount in what the plan is paid in: money for a fleet, and minutes for one tour."""
    fleet = plan.outcome.problem.fleet
    return money(amount, currency) if fleet else counted(round(amount), "minute")


def _among(pick: ScoredPlan, plans: Sequence[ScoredPlan]) -> str:
    """The plans that were left once the judge had looked at rules and at stops served."""
    lawful = [each for each in plans if each.score.violations == pick.score.violations]
    peers = [each for each in lawful if each.does_as_much_as(pick)]
    tests = []
    if len(lawful) < len(plans):
        tests.append("break fewest rules" if pick.score.violations else "keep every rule")
    if len(peers) < len(lawful):
        ranked = len({stop.priority for stop in pick.outcome.problem.stops.customers}) > 1
        tests.append("serve most stops" + ", by priority" * ranked)
    return f"Of the plans that {listed(tests)}" if tests else f"Of the {len(plans)} plans made"


def _figures(plan: ScoredPlan, currency: str) -> str:
    usual = price_text(plan, plan.price, currency)
    if _has_deadlines(plan):
        return f"{_on_time(plan)} of deliveries on time, for {usual} a day"
    return f"{usual} on an average day and {_bad_day(plan, currency)} on a bad one"


def _has_deadlines(plan: ScoredPlan) -> bool:
    return plan.outcome.problem.stops.has_deadlines


def _overtime(plan: ScoredPlan) -> float:
    return float(plan.outcome.daily_overtime.mean())


def _on_time(plan: ScoredPlan) -> str:
    return share_text(plan.outcome.service_level.value)


def _bad_day(plan: ScoredPlan, currency: str) -> str:
    return price_text(plan, plan.bad_day_price, currency)


def _risk(plan: ScoredPlan) -> float:
    return -plan.outcome.service_level.value if _has_deadlines(plan) else plan.bad_day_price
