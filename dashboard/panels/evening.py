"""The day's promises against what happened, and the scorecard that such days add up to."""

from dataclasses import replace

import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from itt_core.advice.scorecard import METHOD, closed_days, describe_scorecard, describe_tally
from itt_core.advice.today import as_handed_over
from itt_core.evaluation.today.scorecard import tally
from itt_core.figures.scorecard import days_chart, promises_table, weeks_table
from itt_core.model.tracking import Tracking
from itt_core.project.closing import can_learn, closed, with_day_in_log
from itt_core.project.state import Project
from itt_core.project.today import Today
from itt_core.project.words import counted, day_text
from itt_core.storage.parts import Work


def closing(project: Project, today: Today) -> None:
    so_far = tally(project.promises, closed(project, today).tracking)
    st.markdown(show.plain(f"So far: {describe_tally(so_far)}"))
    if ahead := len(today.forecast.having("ahead")):
        show.warnings([f"Closing now leaves {counted(ahead, 'stop')} ahead out of the scorecard."])
    learn = can_learn(project) and st.checkbox(
        "Add the day's pings to the log",
        value=True,
        help="Later plans learn from this day too. Otherwise its pings are not kept.",
    )
    st.button(f"Close {day_text(today.day)}", on_click=_close, args=(today, learn))


def closed_day(project: Project) -> None:
    show.answer(f"The day is closed. {describe_tally(tally(project.promises, project.tracking))}")
    show.table(promises_table(project))
    st.subheader("Scorecard", anchor=False)
    scorecard(project)
    if project.dataset.origin.generated:
        st.button(
            "Drive this day again", on_click=current().update, args=(_reopened, "the restart")
        )
    else:
        show.next_step("overview", "Plan the next day")


def scorecard(project: Project) -> None:
    if not (days := closed_days(project)):
        st.info(
            "The scorecard counts the promises that were kept, week by week. It begins with the "
            "first day that you close on the Today page."
        )
        return
    st.markdown(show.plain(describe_scorecard(days)))
    show.table(weeks_table(days))
    if len(days) > 1:
        show.chart(days_chart(days), "scorecard")
    show.note(METHOD)


def _reopened(project: Project) -> Project:
    return replace(project, tracking=Tracking())


def _close(today: Today, learn: bool) -> None:
    def close(work: Work) -> Work:
        project, batches = closed(as_handed_over(work.project), today), work.batches
        return Work(*with_day_in_log(project, batches, today)) if learn else Work(project, batches)

    current().rework(close, "the closing of the day")
