"""Showing a plan: its figures, its map, and whether it is still up to date."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.jobs import solve_button
from itt_core.advice.cautions import doubts, faults, long_routes, small_print, warnings
from itt_core.advice.facts import describe_missing_plans, route_lines
from itt_core.advice.recommendation import Recommendation, recommendation
from itt_core.figures.key_figures import key_figures
from itt_core.figures.route_maps import plan_map
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project
from itt_core.project.stays import logged_fleet, with_logged_fleet
from itt_core.project.tasks import planning
from itt_core.project.words import listed


def recommended(project: Project) -> Recommendation | None:
    """The recommendation, with a sign of life while a large day is simulated for the first time."""
    with st.spinner("Simulating the plans"):
        return recommendation(project)


def no_plan_yet(project: Project) -> None:
    """Say why there is no plan, and offer the next step."""
    show.answer(describe_missing_plans(project))
    if project.stops is None:
        show.next_step("data", "Add your data")
    else:
        solve_button("Plan the day", planning)
        show.next_step("plan", "Or choose stops, fleet and strategies first")


def cautions(project: Project, plan: ScoredPlan) -> None:
    """Beside an answer: why the plan is not fit to drive, what to weigh, and what is in doubt."""
    is_long_tour = project.settings.fleet is None and long_routes(plan.outcome)
    for fault in faults(plan):
        st.warning(show.plain(fault), icon=":material/error:")
    show.remarks([*warnings(plan), *doubts(project)])
    if is_long_tour and (seen := logged_fleet(project)):
        st.button(
            f"Plan a fleet of {seen.count} vehicles",
            help=f"The log's fleet on a usual day, working up to {seen.hours:g} hours.",
            type="primary",
            on_click=_plan_logged_fleet,
            disabled=current().busy,
        )


def unused_edit(found: Recommendation) -> None:
    """Before a hand-over: say so if the planner's own edits would be left behind."""
    if name := found.unused_edit:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                show.plain(f"Your edits are in “{name}”. The sheets show “{found.pick.name}”."),
                icon=":material/edit:",
            )
            st.button(
                "Use the edited plan",
                on_click=current().update,
                args=(lambda now: now.set(hand_over=name), "the choice of plan"),
            )


def assumptions(project: Project, plan: ScoredPlan) -> None:
    """The small print of a plan, for the foot of a page."""
    show.assumed(small_print(project, plan))


def _plan_logged_fleet() -> None:
    current().update(with_logged_fleet, "the change to a fleet")
    current().start(planning)


def out_of_date(plans: Sequence[ScoredPlan], remedy: str = "Plan again to catch up.") -> None:
    """Warn if any of the plans was made before a change to its inputs."""
    if changed := list(dict.fromkeys(name for each in plans for name in each.changed)):
        st.warning(
            f"**Out of date:** made before a change to {listed(changed)}. The figures are those "
            f"of the old routes on today's settings. {remedy}",
            icon=":material/update:",
        )


def figures(plan: ScoredPlan, mean: ScoredPlan | None, currency: str) -> None:
    """The plan's key figures in a row of boxes."""
    shown = key_figures(plan, mean, currency)
    for column, figure in zip(st.columns(len(shown)), shown, strict=True):
        column.metric(
            figure.label,
            show.plain(figure.value),
            figure.change[:1] + show.plain(figure.change[1:]) or None,
            delta_color="normal" if figure.more_is_better else "inverse",
            delta_description=figure.against if figure.change else None,
            border=True,
            height="stretch",
        )


def routes_map(project: Project, plan: ScoredPlan, key: str, height: int = 480) -> None:
    """The routes on a map, or in words where the stops have no positions."""
    if plan.outcome.problem.stops.has_positions:
        show.map_of(project, partial(plan_map, plan.outcome), key, height)
    else:
        show.points(route_lines(plan.outcome.problem, plan.plan.routes))
        show.note("A map needs lat and lon for every stop.")
