"""What an edit does to a plan, in the words and figures of the planning board."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from itt_core.evaluation.editing.moves import place_of
from itt_core.evaluation.editing.places import Offer
from itt_core.evaluation.simulation import Outcome
from itt_core.project.words import clock_text, counted, money, risk_text, share_text
from itt_core.schedule.violations import route_names


@dataclass(frozen=True)
class Difference:
    """A signed change in a figure. Its `tone` is better, worse or same."""

    text: str
    tone: str


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    change: Difference | None = None
    hint: str = ""


@dataclass(frozen=True)
class News:
    """What the last edit did, with the rules that it newly broke."""

    text: str = ""
    changes: tuple[Difference, ...] = ()
    broken: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class OfferedPlace:
    """A `Place` with what taking it would do. The stop is `present` there already, or not."""

    lane: int
    position: int
    reload: str | None
    text: str
    effect: str
    changes: tuple[Difference, ...]
    broken: bool
    present: bool


def plan_figures(outcome: Outcome, other: Outcome | None, currency: str) -> tuple[Figure, ...]:
    """The figures above the board, each with its difference from `other` if there is one."""

    def figure(label: str, value: str, change: Callable[[Outcome], Difference]) -> Figure:
        difference = change(other) if other else None
        shown = difference if difference and difference.tone != "same" else None
        return Figure(label, value, shown, f"Simulated on {outcome.days:,} days")

    orders, left = len(outcome.problem.stops.customers), len(outcome.plan.unserved)
    price, overtime = _price(outcome), outcome.overtime_chance
    figures = (
        figure(
            "On time",
            share_text(outcome.service_level.value) if outcome.hits else "–",
            lambda before: _level_change(before, outcome),
        ),
        figure(
            "Cost a day" if outcome.problem.fleet else "Average day",
            money(price, currency) if outcome.problem.fleet else f"{price:,.0f} min",
            lambda before: _price_change(before, outcome, currency),
        ),
        Figure("Served", f"{orders - left:,} of {orders:,}"),
    )
    if overtime is None or not outcome.served:
        return figures
    change = partial(_overtime_change, after=outcome)
    return (*figures, figure("Chance of overtime", risk_text(overtime.value), change))


def news_of(text: str, before: Outcome, after: Outcome, currency: str) -> News:
    """`text` says what was done; the rest is what that did."""
    return News(text, _changes(before, after, currency), _newly_broken(before, after))


def describe_move(after: Outcome, stop: str) -> str:
    """Where a stop that has just been moved is now."""
    name = after.problem.stops[stop].label
    if place_of(after.plan, stop) is None:
        return f"{name} is now unserved."
    return f"{name} is now {'on ' if after.problem.fleet else ''}{_whereabouts(after, stop)}."


def offered_place(before: Outcome, offer: Offer, stop: str, currency: str) -> OfferedPlace:
    after, place = offer.outcome, offer.place
    broken = _newly_broken(before, after)
    present = place == place_of(before.plan, stop)
    return OfferedPlace(
        lane=place.route,
        position=place.position,
        reload=place.reload,
        text=_whereabouts(after, stop),
        effect="It is here now."
        if present
        else " ".join(broken) or _disturbance(before, after, stop),
        changes=() if present else _changes(before, after, currency),
        broken=bool(broken),
        present=present,
    )


def _whereabouts(outcome: Outcome, stop: str) -> str:
    """`Van 2, after the bakery`. A single tour has no vehicle to name."""
    problem, place = outcome.problem, place_of(outcome.plan, stop)
    assert place is not None
    schedule, order = outcome.schedules[place.route], "first"
    if (previous := place.position - 1) >= 0:
        name = problem.stops[schedule.route.stops[previous]].label
        order = f"after {name}" if schedule.serves[previous] else f"after a reload at {name}"
    vehicle = route_names(problem, outcome.plan.routes)[place.route]
    return f"{vehicle}, {order}" if problem.fleet else order


def _disturbance(before: Outcome, after: Outcome, stop: str) -> str:
    """When the stop would be served, and how far the times of other stops would move."""
    old, new = _starts(before), _starts(after)
    shifts = np.abs([new[each] - old[each] for each in new.keys() & old.keys() - {stop}])
    moved, served = shifts[shifts >= 1], f"at about {clock_text(new[stop])}"
    if not len(moved):
        return f"{served}; no other stop moves"
    return f"{served}; shifts {counted(len(moved), 'stop')} by up to {moved.max():.0f} min"


def _starts(outcome: Outcome) -> dict[str, float]:
    return {
        stop: start
        for each in outcome.schedules
        for stop, start, serves in zip(
            each.route.stops, each.service_start.mean(axis=1).tolist(), each.serves, strict=False
        )
        if serves
    }


def _newly_broken(before: Outcome, after: Outcome) -> tuple[str, ...]:
    """The rules that were kept before, or broken by less."""
    known = {(each.rule, each.route, each.stop): each.amount for each in before.violations}
    return tuple(
        each.message
        for each in after.violations
        if each.amount > known.get((each.rule, each.route, each.stop), 0)
    )


def _changes(before: Outcome, after: Outcome, currency: str) -> tuple[Difference, ...]:
    level = _level_change(before, after)
    named = Difference(f"{level.text} on time", level.tone)
    return (_price_change(before, after, currency), *[named] * bool(before.hits and after.hits))


def _price(outcome: Outcome) -> float:
    return float(outcome.daily_price.mean())


def _price_change(before: Outcome, after: Outcome, currency: str) -> Difference:
    def write(amount: float) -> str:
        return money(amount, currency) if after.problem.fleet else f"{amount:,.0f} min"

    return _difference(_price(after) - _price(before), write, more_is_better=False)


def _level_change(before: Outcome, after: Outcome) -> Difference:
    both = bool(before.hits and after.hits)
    gap = 100 * (after.service_level.value - before.service_level.value) if both else 0.0
    return _difference(gap, "{:.1f} points".format, more_is_better=True)


def _overtime_change(before: Outcome, after: Outcome) -> Difference:
    gap = 100 * float(after.daily_overtime.mean() - before.daily_overtime.mean())
    return _difference(gap, "{:.0f} points".format, more_is_better=False)


def _difference(gap: float, write: Callable[[float], str], more_is_better: bool) -> Difference:
    if write(abs(gap)) == write(0):
        return Difference(f"±{write(0)}", "same")
    tone = "better" if (gap > 0) == more_is_better else "worse"
    return Difference("+−"[gap < 0] + write(abs(gap)), tone)
