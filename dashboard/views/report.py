"""What do I hand over?"""

import streamlit as st

from dashboard.panels.hand_over import hand_over
from dashboard.panels.keeping import project_files, stored_data
from dashboard.session import current
from dashboard.widgets import plans, show

workspace = current()
project = workspace.project

with show.guarded():
    if found := plans.recommended(project):
        hand_over(project, found)
    else:
        plans.no_plan_yet(project)

left, right = st.columns([2, 1], gap="small", border=True)
with left:
    project_files(workspace)
with right:
    stored_data(workspace)
