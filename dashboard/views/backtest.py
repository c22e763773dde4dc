"""Would it have worked?"""

from functools import partial

import streamlit as st

from dashboard.session import current
from dashboard.widgets import plans, show
from dashboard.widgets.bound import bound
from dashboard.widgets.jobs import solve_button
from itt_core.advice.evidence import evidence
from itt_core.evaluation.replay import FILL_RULE
from itt_core.figures.backtest_charts import coverage_chart, kept_chart
from itt_core.figures.tables import COLUMN_HELP, coverage_table, trials_table
from itt_core.project.derived import split_of
from itt_core.project.tasks import backtesting

project = current().project
if project.stops is None or project.dataset.legs is None:
    show.answer("A backtest needs a stop list and a log of past drives.")
    show.next_step("data", "Add your data")
    st.stop()

lead, split = st.container(), split_of(project)
with st.container(horizontal=True, vertical_alignment="bottom"):
    bound(
        st.date_input,
        "Test on days from",
        split,
        lambda now, day: now.set(split=day),
        help="Travel times, service times and plans are learned from earlier days only.",
        width=170,
    )
    solve_button("Plan on the earlier days and replay", partial(backtesting, split=split))

found = evidence(project)
with lead:
    show.answer(found.headline(project.settings.options.target))
show.warnings(found.warnings)
plans.out_of_date([each for each, _ in found.trials], "Replay again to catch up.")

if found.trials:
    show.table(trials_table(found), COLUMN_HELP)
    show.note(found.on_filling, FILL_RULE)

left, right = st.columns(2, gap="medium")
with left:
    st.subheader("Did the intervals hold?", anchor=False)
    show.chart(coverage_chart(found.coverage), "coverage")
    if found.trials:
        show.note(found.on_intervals)
    with st.expander("As a table, with interval scores"):
        show.table(coverage_table(found.coverage), COLUMN_HELP)
with right:
    st.subheader("Were the routes back in time?", anchor=False)
    if found.trials:
        show.chart(kept_chart(found), "kept")
    else:
        st.info("Replay the plans to see promised against kept.")

show.next_step("report", "Hand it over")
