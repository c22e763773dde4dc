"""What does reliability cost?"""

from functools import partial

import streamlit as st

from dashboard.panels import comparisons
from dashboard.panels.what_ifs import what_ifs
from dashboard.session import current
from dashboard.widgets import plans, show
from itt_core.figures.tables import COLUMN_HELP, comparison_table
from itt_core.project.facts import on_simulation
from itt_core.project.scores import scored
from itt_core.project.verdict import on_alike, on_price, verdict

project = current().project
found = verdict(project)
if found is None:
    plans.no_plan_yet(project)
    st.stop()

solved = scored(project)
show.answer(on_price(solved, project.settings.currency))
plans.out_of_date(solved)
show.table(comparison_table(solved, project.settings.currency), COLUMN_HELP)
show.note(*on_alike(solved), on_simulation(found.pick.outcome), "± is the 95% confidence interval.")

show.tabs(
    "compare-tabs",
    {
        "Trade-off": partial(comparisons.trade_off, project, found.pick),
        "Routes": partial(comparisons.maps, project, solved),
        "Tour times": partial(comparisons.tour_times, project, solved),
        "Service level": partial(comparisons.service_levels, solved),
        "What-ifs": partial(what_ifs, project, found.pick),
    },
)
show.next_step("backtest", "See whether it held on past days")
