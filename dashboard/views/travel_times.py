"""How uncertain is each leg, and each stay?"""

from functools import partial

import streamlit as st

from dashboard.panels import leg_views, stay_views
from dashboard.panels.travel_settings import travel_settings
from dashboard.session import current
from dashboard.widgets import show
from itt_core.advice.facts import describe_basis, describe_typical_leg
from itt_core.advice.proof import describe_stays
from itt_core.project.derived import problem_of
from itt_core.project.stays import stays_of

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
    stay = describe_stays(stays_of(project, problem))
    show.answer(f"{describe_typical_leg(project, problem)} {stay}")
    show.note(
        "A leg joins any two stops; most drives in a plan are shorter than the typical one.",
        describe_basis(problem),
    )
    with right:
        show.tabs(
            "travel-tabs",
            {
                "Drives": partial(leg_views.boxplots, project, problem),
                "Stays": partial(stay_views.stays, project, problem),
                "What matters most": partial(stay_views.uncertainty, project),
                "Through the day": partial(leg_views.through_the_day, project, problem),
                "Least reliable legs": partial(leg_views.least_reliable_legs, project, problem),
                "All legs": partial(leg_views.all_legs, problem),
            },
        )
        show.assumed(problem.notes)
