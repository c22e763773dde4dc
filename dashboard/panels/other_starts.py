"""Starting without a log: an interval table, a template to fill in, or the demo's files."""

from functools import partial

import streamlit as st

from dashboard.panels.upload import upload_box
from dashboard.widgets import show
from dashboard.widgets.files import download
from dashboard.workspace import Workspace
from itt_core.exports.tables import csv_bytes
from itt_core.gps import demo_pings
from itt_core.readers import TEMPLATES, template


def other_starts(workspace: Workspace) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        upload_box(
            "intervals",
            "Interval table, in place of a log",
            "Rows of origin, destination, and minutes or lower and upper, with km if you have "
            "them; or a square matrix. With only a stop list, travel times come from a speed that "
            "you state on the Travel times page.",
        )
    with right:
        st.markdown("Templates to fill in")
        with st.container(horizontal=True):
            for name in TEMPLATES:
                download(name.capitalize(), partial(template, name), f"{name}.csv")
        if workspace.project.dataset.origin.generated:
            download("The demo's pings", lambda: csv_bytes(demo_pings()), "generated-pings.csv")
        show.next_step("report", "Open a saved project")
