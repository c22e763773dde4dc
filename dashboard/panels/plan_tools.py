"""The row of buttons above the planning board."""

from functools import partial

import streamlit as st

from dashboard.panels.late_order import late_order_button
from dashboard.panels.plan_settings import plan_settings
from dashboard.panels.planning_board import keep_edit
from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.jobs import solve_button
from dashboard.widgets.plan_picker import turn_to, wanted_names
from itt_core.evaluation.given_plans import GIVEN
from itt_core.project import edits, late_orders
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project, Purpose
from itt_core.project.tasks import Task, planning
from itt_core.project.words import counted

# With more new orders than this, placing them one by one is slower and worse than solving.
_MOST_FITTED = 10


def plan_tools(project: Project, plan: ScoredPlan, pick: ScoredPlan) -> None:
    """`pick` is the plan that the other pages lead with, and that the sheets are made from."""
    workspace = current()
    if plan.name != pick.name:
        st.button(
            "Use this plan",
            icon=":material/check:",
            help="Make it the plan on the Overview, in the report and on the driver sheets.",
            on_click=workspace.update,
            args=(
                lambda now: now.adopt(plan.result).set(hand_over=plan.name),
                "the choice of plan",
            ),
        )
    if plan.plan.strategy == GIVEN:
        st.button(
            "Remove",
            icon=":material/delete:",
            type="tertiary",
            help="Remove this plan. The solved plans stay.",
            on_click=workspace.update,
            args=(lambda now: now.discard(plan.result), f"removing “{plan.name}”"),
        )
    st.space("stretch")
    late_order_button(project, plan, disabled=workspace.busy)
    # A setting may take the plans away, and this box with them. It would then come back open.
    key = f"plan-settings-{project.settings.fleet is None}"
    settings = st.popover("Settings", icon=":material/tune:", key=key, on_change="rerun")
    if settings.open:
        with settings, st.container(width=340):
            plan_settings(project)
    if plan.result.pins:
        hint = "Keeps pinned routes as they are and pinned stops on their vehicles."
        solve_button("Solve the rest", partial(_the_rest, plan), help=hint)
        solve_button("Solve", _afresh, type="secondary", help="Solves afresh, ignoring the pins.")
    else:
        solve_button("Solve", _afresh)


def offer_to_keep_routes(project: Project) -> None:
    """Where a few orders have come or gone since the plans were made, keep a plan's routes."""
    results = project.results_for(Purpose.PLANS)
    if not results:
        return
    by_name = {each.name: each for each in results}
    names = (*wanted_names(), project.settings.hand_over)
    result = next((by_name[name] for name in names if name in by_name), results[-1])
    new, shared, gone = late_orders.new_and_gone(project, result)
    if new <= _MOST_FITTED and shared > new and (new or gone):
        done = [
            f"{counted(new, 'new order')} fitted in" * bool(new),
            f"{gone} taken out" * bool(gone),
        ]
        what = " and ".join(filter(None, done))
        st.button(
            show.plain(f"Keep the routes of “{result.name}”, with {what}"),
            on_click=keep_edit,
            args=(
                "keeping the routes",
                None,
                lambda now: (now, late_orders.fitted_to_the_day(now, result)),
                lambda _: f"The routes of “{result.name}” were kept.",
            ),
        )


def _afresh(project: Project) -> Task:
    turn_to()
    return planning(project)


def _the_rest(plan: ScoredPlan, project: Project) -> Task:
    task = edits.solving_the_rest(project, plan.result)
    turn_to(task.copy.name, plan.name)
    return task
