"""How uncertain is each leg?"""

from functools import partial

import streamlit as st

from dashboard.panels import leg_views
from dashboard.panels.travel_settings import travel_settings
from dashboard.session import current
from dashboard.widgets import show
from itt_core.advice.facts import describe_basis, describe_typical_leg
from itt_core.project.derived import problem_of

project = current().project
if project.stops is None:
    show.answer("Travel times need a stop list.")
    show.next_step("data", "Add your data")
    st.stop()

lead = st.container()
left, right = st.columns([1, 3], gap="medium")
with left:
    travel_settings(project)
    show.next_step("plan", "Plan the routes")

with lead, show.guarded():
    problem = problem_of(project)
    show.answer(describe_typical_leg(project, problem))
    show.note(describe_basis(problem))
    with right:
        show.tabs(
            "travel-tabs",
            {
                "Boxplots": partial(leg_views.boxplots, project, problem),
                "Through the day": partial(leg_views.through_the_day, project, problem),
                "Least reliable legs": partial(leg_views.least_reliable_legs, project, problem),
                "All legs": partial(leg_views.all_legs, problem),
            },
        )
