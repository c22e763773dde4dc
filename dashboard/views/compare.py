"""What does reliability cost?"""

from functools import partial

import streamlit as st

from dashboard.panels import comparisons
from dashboard.panels.what_ifs import what_ifs
from dashboard.session import current
from dashboard.widgets import plans, show
from itt_core.advice.facts import describe_simulation

project = current().project
found = plans.recommended(project)
if found is None:
    plans.no_plan_yet(project)
    st.stop()

show.answer(found.headline)
st.markdown(show.plain(found.trade_off))
plans.cautions(project, found.pick)
show.tabs(
    "compare-tabs",
    {
        "Side by side": partial(comparisons.side_by_side, project, found),
        "Trade-off": partial(comparisons.trade_off, project, found),
        "Routes": partial(comparisons.maps, project, found.plans),
        "On time": partial(comparisons.service_levels, found.plans),
        "What-ifs": partial(what_ifs, project, found),
    },
)
show.note(describe_simulation(found.pick.outcome), "± is the 95% confidence interval.")
plans.assumptions(project, found.pick)
show.next_step("backtest", "See whether it held on past days")
