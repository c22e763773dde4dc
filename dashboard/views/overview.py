"""What should we drive, and why?"""

import streamlit as st

from dashboard.panels.morning import morning_steps
from dashboard.panels.plan_views import days_stops
from dashboard.session import current
from dashboard.widgets import plans, show
from itt_core.advice.cautions import doubts
from itt_core.advice.evidence import evidence
from itt_core.advice.facts import describe_missing_plans, describe_simulation

project = current().project
found = plans.recommended(project)

if found is None:
    show.answer(describe_missing_plans(project))
    morning_steps(current(), None)
    if project.stops is not None:
        show.remarks(doubts(project))
        show.note(*project.day_notes)
    with st.container(horizontal=True):
        show.next_step("data", "Add more data, or check what was read")
        if project.stops is not None and not project.dataset.origin.files:
            show.next_step("travel_times", "Set the assumed speed")
    if project.stops is not None:
        days_stops(project)
    st.stop()

show.answer(found.headline)
if not project.dataset.origin.generated:
    morning_steps(current(), found.pick)
plans.unused_edit(found)
plans.cautions(project, found.pick)
plans.figures(found.pick, found.mean, project.settings.currency)

left, right = st.columns([5, 3], gap="medium")
with left:
    plans.routes_map(project, found.pick, "overview-map", height=440)
with right:
    st.subheader("Why this plan", anchor=False)
    show.points([found.reason, *found.details])
    show.note(describe_simulation(found.pick.outcome))

    st.subheader("Did it hold on past days?", anchor=False)
    if project.dataset.legs is None:
        show.points(["Untested: that takes a log of past drives. Add one on the Data page."])
    else:
        with show.guarded(), st.spinner("Testing on the later days of the log"):
            proof = evidence(project)
            on_plan = proof.on_plan(found.pick.name) or proof.on_intervals
            show.points([proof.on_driven, on_plan, *proof.warnings])
            if proof.on_plan(found.pick.name):
                show.note(proof.on_filling)

    with st.container(horizontal=True):
        show.next_step("compare", "Compare the plans")
        if project.dataset.origin.generated:
            show.next_step("data", "Use your own data")
        else:
            show.next_step("report", "Hand it over")
plans.assumptions(project, found.pick)
