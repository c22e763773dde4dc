"""Plans that people make: a stop moved, or the plan driven today, scored beside ours."""

import streamlit as st

from dashboard.session import current
from dashboard.widgets import plans, show
from dashboard.widgets.files import take_files
from itt_core.evaluation.given_plans import GIVEN, given_plan, move_stop
from itt_core.figures.tables import comparison_table
from itt_core.model.plan import Plan
from itt_core.project.scores import ScoredPlan, scored_plans
from itt_core.project.state import Project
from itt_core.readers import read_routes
from itt_core.schedule.violations import route_names

_MOVED, _UPLOADED = "Changed by hand", "Driven today"


def by_hand(project: Project, plan: ScoredPlan) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _move(plan)
    with right:
        hint = "A row per stop in driving order, with columns vehicle and stop."
        if files := take_files("The plan driven today", hint):
            routes = read_routes(files[0], fleet=project.settings.fleet)
            _keep(_UPLOADED, given_plan(plan.outcome.problem, routes))
            st.rerun()
        show.note(hint)
    show.table(comparison_table(scored_plans(project), project.settings.currency, expert=False))
    if plan.plan.strategy == GIVEN:
        st.button(
            f"Remove “{show.plain(plan.name)}”",
            on_click=current().update,
            args=(lambda now: now.discard(plan.result),),
        )


def _move(plan: ScoredPlan) -> None:
    problem, routes = plan.outcome.problem, plan.plan.routes
    if not routes:
        return
    names = route_names(problem, routes)
    stop = st.selectbox("Move", problem.stops.ids[1:], format_func=problem.stops.caption)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        route = st.selectbox("To", range(len(routes)), format_func=names.__getitem__, width=130)
        before = [problem.stops.depot.id, *(s for s in routes[route].stops if s != stop)]
        after = st.selectbox("After", before, format_func=problem.stops.caption)
        st.button(
            "Move and score",
            type="primary",
            on_click=lambda: _keep(
                _MOVED, move_stop(problem, plan.plan, stop, route, before.index(after) + 1)
            ),
        )


def _keep(name: str, plan: Plan) -> None:
    current().update(lambda project: project.with_given(name, plan))
    plans.turn_to(name)
