"""A plan's regret explained: its rival, and the legs that make the difference."""

from dataclasses import replace

import folium
import pandas as pd

from itt_core.figures.base_map import Backdrop, Pin, draw_map, position, terminal_pins
from itt_core.figures.route_maps import legs_of, lines_of
from itt_core.figures.style import ACCENT, MUTED
from itt_core.model.plan import Plan
from itt_core.model.problem import Problem
from itt_core.project.legs import Leg
from itt_core.schedule.evaluate import total_cost_on
from itt_core.solvers import worst_scenario

_RIVAL = "#222222"


def regret_sentence(problem: Problem, plan: Plan) -> str:
    assert plan.regret
    worst = worst_scenario(problem, plan.routes)
    own, rival = (total_cost_on(problem, r, worst).total for r in (plan.routes, plan.regret.rival))
    counting = ", counting waiting and lateness" * problem.stops.has_windows
    _, own_legs, rivals = _split_legs(problem, plan)
    backwards = sum(leg[::-1] in own_legs for leg in rivals)
    why = f" A leg counts as slow one way only, and the rival drives {backwards} of them backwards."
    return (
        f"If this plan's legs are slow and all others fast, it takes {own:,.1f} minutes{counting}. "
        f"Its rival, the best plan {'there is' if plan.regret.proven else 'found'} for such a day, "
        f"takes {rival:,.1f}. The difference is the regret: {plan.regret.minutes:,.1f} minutes."
    ) + why * (backwards > 1)


def regret_map(problem: Problem, plan: Plan, backdrop: Backdrop) -> folium.Map:
    shared, own, rivals = _split_legs(problem, plan)
    styles = ((shared, MUTED, 1.5, False), (rivals, _RIVAL, 2.5, True), (own, ACCENT, 5, False))
    lines = [
        replace(line, colour=shade, weight=weight, dashed=dashed)
        for legs, shade, weight, dashed in styles
        for line in lines_of(problem, legs, backdrop)
    ]
    pins = terminal_pins(problem.stops)
    for route in plan.routes:
        orders = (problem.stops[each] for each in problem.stops.customers_among(route.stops))
        for number, stop in enumerate(orders, start=1):
            pins.append(Pin(position(stop), ACCENT, [stop.label], str(number), stop.label))
    legend = [(ACCENT, "Only this plan"), (_RIVAL, "Only its rival"), (MUTED, "Both")]
    return draw_map(lines, pins, legend, backdrop)


def regret_legs(problem: Problem, plan: Plan) -> pd.DataFrame:
    """The legs that only one of the two drives, with their times on that day, longest first."""
    _, own, rivals = _split_legs(problem, plan)
    worst, stops = worst_scenario(problem, plan.routes), problem.stops.items
    rows = [
        (who, stops[leg[0]].label, stops[leg[1]].label, round(worst[leg], 1))
        for who, legs in (("This plan", own), ("Its rival", rivals))
        for leg in sorted(legs, key=lambda leg: -worst[leg])
    ]
    return pd.DataFrame(rows, columns=["Driven only by", "From", "To", "Minutes on that day"])


def _split_legs(problem: Problem, plan: Plan) -> tuple[list[Leg], list[Leg], list[Leg]]:
    """The legs both drive, those only the plan drives, and those only its rival drives."""
    assert plan.regret
    ours, theirs = legs_of(problem, plan.routes), legs_of(problem, plan.regret.rival)

    def among(leg: Leg, legs: list[Leg]) -> bool:
        return leg in legs or (problem.slow_both_ways and leg[::-1] in legs)

    return (
        [leg for leg in ours if among(leg, theirs)],
        [leg for leg in ours if not among(leg, theirs)],
        [leg for leg in theirs if not among(leg, ours)],
    )
