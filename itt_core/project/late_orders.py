"""Orders that come in after the day has been planned, and go in with the least disturbance."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count

from itt_core.evaluation.editing.moves import NOT_PLACED, carried_over
from itt_core.model.clock import shift_end_after
from itt_core.model.errors import InputError
from itt_core.model.geo import distance_m
from itt_core.model.plan import Violation
from itt_core.model.stops import Stop
from itt_core.project.derived import problem_of
from itt_core.project.edits import moved, offers_for, working_copy
from itt_core.project.state import Project, Result
from itt_core.schedule.violations import violations

_STOPS = "the stops"  # its name in `Project.inputs`
_POSITION = re.compile(r"\s*(-?\d+(?:\.\d+)?)\s*[,; ]\s*(-?\d+(?:\.\d+)?)\s*")
# A position this far from every stop is more likely mistyped than meant.
_FURTHEST_KM = 300


def new_customer(project: Project, name: str, position: str) -> Stop:
    """A customer who is not on the stop list, from a typed name and `lat, lon`."""
    stops, found = project.all_stops, _POSITION.fullmatch(position)
    if project.dataset.table is not None or not stops.has_positions:
        raise InputError(
            "Travel times to a new customer cannot be worked out from this project's data. "
            "Choose a known customer, or add the stop and its legs on the Data page."
        )
    if not found or abs(float(found[1])) > 90 or abs(float(found[2])) > 180:
        raise InputError("Give the position as latitude and longitude, such as 52.2647, 10.5236.")
    lat, lon = map(float, found.groups())
    km = distance_m(lat, lon, stops.column("lat"), stops.column("lon")).min() / 1000
    if km > _FURTHEST_KM:
        raise InputError(
            f"That position is {km:,.0f} km from the nearest stop. Give the latitude first."
        )
    return Stop(id=_unused_id(project, "late"), name=name.strip(), lat=lat, lon=lon)


def order_for(
    project: Project,
    customer: Stop,
    window: tuple[float | None, float | None],
    service_min: float | None,
    load: Mapping[str, float],
    is_pickup: bool = False,
) -> Stop:
    """A new order for a customer, who keeps their place, skills and allowed vehicles."""
    delivered, collected = ({}, load) if is_pickup else (load, {})
    opens, closes = window
    if opens is not None and closes is not None and closes != opens:
        closes = shift_end_after(opens, closes)
    if window != (customer.window_start, customer.window_end):
        customer = replace(customer, window_start_2=None, window_end_2=None)
    planned = customer.id in project.days_stops.ids
    return replace(
        customer,
        id=_unused_id(project, customer.id) if planned else customer.id,
        window_start=opens,
        window_end=closes,
        service_min=service_min,
        demand=delivered.get("", 0.0),
        demands=tuple((unit, amount) for unit, amount in delivered.items() if unit and amount),
        pickup=collected.get("", 0.0),
        pickups=tuple((unit, amount) for unit, amount in collected.items() if unit and amount),
    )


def with_late_order(project: Project, result: Result, order: Stop) -> tuple[Project, Result]:
    """The project with one more order, and a working copy of a plan with it at its best place."""
    stops, picked = project.all_stops, project.settings.stop_ids
    items = tuple(({stop.id: stop for stop in stops} | {order.id: order}).values())
    # A plan that was out of date for its stops before this order stays so.
    was_current = _STOPS not in project.changed_since(result)
    project = project.with_stops(replace(stops, items=items))
    project = project.set(stop_ids=None if picked is None else (*picked, order.id))
    return project, _placed(project, _carried_over(project, result, was_current), [order.id])


def fitted_to_the_day(project: Project, result: Result) -> Result:
    """A working copy of a plan made for other stops, with the new orders at their best places."""
    copy = _carried_over(project, result, current=True)
    new = (left.stop for left in copy.plan.unserved if left.reason == NOT_PLACED)
    return _placed(project, copy, new)


def new_and_gone(project: Project, result: Result) -> tuple[int, int, int]:
    """How many of the day's orders are new to a plan, how many it shares, and how many are gone."""
    listed = {stop for route in result.plan.routes for stop in route.stops}
    listed |= {left.stop for left in result.plan.unserved}
    orders = {stop.id for stop in problem_of(project).stops.customers}
    return len(orders - listed), len(orders & listed), len(listed - {*project.days_stops.ids})


def _carried_over(project: Project, result: Result, current: bool) -> Result:
    """A working copy on today's stops. If `current`, it counts as having been made for them."""
    now = {_STOPS: dict(project.inputs)[_STOPS]} if current else {}
    inputs = tuple((dict(result.inputs) | now).items())
    plan = carried_over(problem_of(project), result.plan)
    return replace(working_copy(project, result), plan=plan, inputs=inputs)


def _placed(project: Project, result: Result, stops: Iterable[str]) -> Result:
    """Each stop in turn, by priority, at its best place, unless it would break a rule there."""
    problem = problem_of(project)
    for stop in sorted(stops, key=lambda stop: -problem.stops[stop].priority):
        for offer in offers_for(project, result.plan, result.pins, stop)[:1]:
            if _size(offer.outcome.plan.violations) <= _size(
                violations(problem, result.plan.routes)
            ):
                result = moved(project, result, stop, offer.place)
    return result


def _size(broken: tuple[Violation, ...]) -> float:
    """It grows if a rule is newly broken, or broken by more."""
    return sum(1 + each.amount for each in broken)


def _unused_id(project: Project, stem: str) -> str:
    ids = (f"{stem}-{number}" for number in count(1))
    return next(each for each in ids if each not in project.all_stops.ids)
