"""Which routes?"""

from functools import partial

import streamlit as st

from dashboard.panels import plan_views
from dashboard.panels.plan_settings import plan_settings
from dashboard.panels.plan_tools import offer_to_keep_routes, plan_tools
from dashboard.panels.planning_board import planning_board
from dashboard.session import current
from dashboard.widgets import plans, show
from dashboard.widgets.jobs import solve_button
from dashboard.widgets.plan_picker import pick_plan
from itt_core.advice.cautions import doubts
from itt_core.advice.facts import describe_missing_plans
from itt_core.project.tasks import planning

project = current().project
if project.stops is None:
    plans.no_plan_yet(project)
    st.stop()

found = None
with show.guarded():
    found = plans.recommended(project)

if found is None:
    show.answer(describe_missing_plans(project))
    left, right = st.columns([1, 3], gap="medium")
    with left:
        plan_settings(project, partial(solve_button, "Solve", planning, width="stretch"))
    with right, show.guarded():
        offer_to_keep_routes(project)
        show.remarks(doubts(project))
        plan_views.days_stops(project)
    st.stop()

show.answer(found.headline)
with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
    plan = pick_plan(found.plans, found.pick)
    plan_tools(project, plan, found.pick)
# The board keeps its place on the page, and so its view, whether or not there is a warning.
with st.container(key="above-the-board"):
    plans.out_of_date([plan])
planning_board(project, plan, found.plans, found.pick)

plans.cautions(project, plan)
show.tabs(
    "plan-tabs",
    {
        "Routes": partial(plan_views.routes, project, plan),
        "Timetable": partial(plan_views.timetables, project, plan),
        "Regret": partial(plan_views.regret, project, plan),
        "Score your own plan": partial(plan_views.own_plan, project, plan),
    },
)
plan_views.small_print(project, plan)
show.next_step("compare", "Compare the plans")
