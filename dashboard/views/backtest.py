"""Did promises hold on the routes we really drove?"""

from functools import partial

import streamlit as st

from dashboard.panels import backtests, evening
from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.bound import bound
from itt_core.advice.evidence import evidence
from itt_core.project.derived import split_of
from itt_core.project.words import listed

project = current().project
if project.stops is None or project.dataset.legs is None:
    needs = {"a stop list": project.stops, "a log of past drives": project.dataset.legs}
    show.answer(f"A backtest needs {listed([name for name in needs if needs[name] is None])}.")
    show.next_step("data", "Add your data")
    evening.scorecard(project)
    st.stop()

lead = st.container()
bound(
    st.date_input,
    "Test on days from",
    split_of(project),
    lambda now, day: now.set(split=day),
    help="Travel times, stays and plans are learned from earlier days only.",
    width=170,
)

found = evidence(project)
with lead:
    show.answer(found.on_driven)
show.warnings(found.warnings)

panels = {
    "Routes really driven": partial(backtests.driven_routes, project, found),
    "What would it have saved?": partial(backtests.saved, project),
    "Our plans, replayed": partial(backtests.replayed_plans, project, found),
    "Single drives": partial(backtests.single_drives, found),
    "Scorecard": partial(evening.scorecard, project),
}
show.tabs("backtest-tabs", dict(list(panels.items())[0 if found.driven.routes else 2 :]))
show.next_step("report", "Hand it over")
