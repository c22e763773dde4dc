"""The day under other conditions, beside the base plan."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.session import current
from dashboard.widgets import show
from dashboard.widgets.bound import CLOCK
from dashboard.widgets.jobs import solve_button
from itt_core.advice.recommendation import Recommendation
from itt_core.evaluation.given_plans import GIVEN
from itt_core.evaluation.what_if import Change
from itt_core.figures.tables import COLUMN_HELP, what_if_table
from itt_core.project import tasks
from itt_core.project.scores import best_plan, same_routes_under, scored_plans
from itt_core.project.state import Project, Purpose


def what_ifs(project: Project, found: Recommendation) -> None:
    """The controls of a new what-if, and the kept ones beside the picked plan."""
    base = found.pick
    # A plan made by hand has no strategy to plan again by, so the best solved plan lends its own.
    solved = [each for each in found.candidates if each.plan.strategy != GIVEN]
    model = best_plan(solved) if solved and base.plan.strategy == GIVEN else base
    change = _change(project)
    starts = None if change.start is None else change.start + _shift_lead(project)
    described = replace(change, start=starts).describe()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", placeholder=described, max_chars=60, width=420)
        task = partial(tasks.what_if, base=model.result, name=name or described, change=change)
        solve_button("Plan and keep this what-if", task)

    with show.guarded():  # A what-if that no longer makes sense can still be removed below.
        kept = scored_plans(project, Purpose.WHAT_IFS)
        pairs = [(each, same_routes_under(project, base, each.result.change)) for each in kept]
        show.table(what_if_table(base, pairs, project.settings.currency), COLUMN_HELP)
    with st.container(horizontal=True):
        for result in project.results_for(Purpose.WHAT_IFS):
            st.button(
                show.plain(result.name),
                key=f"remove {result.name}",
                icon=":material/delete:",
                help="Remove this what-if.",
                on_click=current().update,
                args=(lambda now, result=result: now.discard(result),),
            )


def _shift_lead(project: Project) -> float:
    """Minutes from the day's start to the first shift's. A what-if moves both together."""
    start, fleet = project.settings.start, project.settings.fleet
    shifts = (kind.shift_start for kind in (fleet.types if fleet else ()))
    return min((0 if begins is None else begins - start for begins in shifts), default=0)


def _change(project: Project) -> Change:
    settings = project.settings
    slower, variable, vehicles, start, windows = st.columns(5, gap="medium")
    lead = _shift_lead(project)
    clock = CLOCK.stored(start.time_input("Start at", CLOCK.shown(settings.start + lead))) - lead
    return Change(
        slower=slower.slider("Traffic slower by", -30, 100, 0, 5, "%d%%") / 100,
        more_variable=variable.slider("More variable by", -100, 200, 0, 10, "%d%%") / 100,
        extra_vehicles=vehicles.number_input(
            "Vehicles more or fewer", -20, 20, 0, disabled=not settings.fleet
        ),
        start=None if clock == settings.start else clock,
        wider_windows_min=windows.number_input(
            "Windows wider by (min)", 0, 720, 0, 15, disabled=not project.days_stops.has_windows
        ),
    )
