"""Which routes?"""

from functools import partial

import streamlit as st

from dashboard.panels import plan_views
from dashboard.panels.by_hand import by_hand
from dashboard.panels.plan_settings import plan_settings
from dashboard.session import current
from dashboard.widgets import plans, show
from itt_core.advice.facts import (
    describe_missing_plans,
    describe_plan,
    describe_proof,
    describe_simulation,
)
from itt_core.advice.recommendation import recommendation

project = current().project
if project.stops is None:
    plans.no_plan_yet(project)
    st.stop()

left, right = st.columns([1, 3], gap="medium")
with left:
    plan_settings(project)

with right, show.guarded():
    found = recommendation(project)
    if found is None:
        show.answer(describe_missing_plans(project))
        plan_views.days_stops(project)
        st.stop()

    plan = plans.pick_plan(found.plans, found.pick)
    show.answer(describe_plan(plan, project.settings.currency))
    plans.cautions(project, plan)
    plan_views.problems(plan)
    show.tabs(
        "plan-tabs",
        {
            "Map": partial(plans.routes_map, project, plan, "plan-map", 450),
            "Timetable": partial(plan_views.timetables, project, plan),
            "Timeline": partial(plan_views.timelines, project, plan),
            "Regret": partial(plan_views.regret, project, plan),
            "Change by hand": partial(by_hand, project, plan),
        },
    )
    show.note(describe_simulation(plan.outcome))
    if not plan.changed:
        show.note(describe_proof(plan.outcome.problem, plan.plan), *plan.plan.notes)
    show.next_step("compare", "Compare the plans")
