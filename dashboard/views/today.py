"""Where is the day against the plan, who is at risk, and what now?"""

from functools import partial

import streamlit as st

from dashboard.panels import evening, pings, replan
from dashboard.session import current
from dashboard.widgets import plans, show
from itt_core.advice import today as advice
from itt_core.figures.today_map import today_map
from itt_core.figures.today_tables import vehicles_table

project = advice.as_handed_over(current().project)
if project.handed_over is None:
    plans.no_plan_yet(project)
    st.stop()
if project.tracking.closed:
    evening.closed_day(project)
    st.stop()

lead = st.container()
today = pings.day_so_far(project, lead)
if today is None:
    st.stop()
day = today.forecast
with lead:
    show.answer(advice.headline(today))
    show.warnings(advice.warnings(today))

offer = replan.on_offer(project, today)
left, right = st.columns([4, 5], gap="medium")
with left:
    show.map_of(
        project, partial(today_map, offer.proposal.after if offer else day), "today-map", height=470
    )
with right:
    if offer:
        replan.show_offer(offer)
    else:
        replan.stops_at_risk(project, today)

show.tabs(
    "today-tabs",
    {
        "Vehicles": lambda: show.table(vehicles_table(day)),
        "All stops": partial(replan.all_stops, project, today),
        "Close the day": partial(evening.closing, project, today),
    },
)
show.note(advice.describe_plan(current().project, day.now), *advice.notes(project, today))
