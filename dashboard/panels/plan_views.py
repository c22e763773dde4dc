"""One plan in detail."""

from functools import partial

import streamlit as st

from dashboard.widgets import show
from dashboard.widgets.jobs import solve_button
from itt_core.advice.facts import route_lines
from itt_core.evaluation.timetable import timetable
from itt_core.figures.data_maps import stops_map
from itt_core.figures.regret import regret_legs, regret_map, regret_sentence
from itt_core.figures.route_tables import routes_table, timetable_table, unserved_table
from itt_core.figures.timeline import timeline
from itt_core.project.scores import ScoredPlan
from itt_core.project.state import Project
from itt_core.project.tasks import measuring
from itt_core.project.words import counted
from itt_core.schedule.violations import route_names


def days_stops(project: Project) -> None:
    if project.days_stops.has_positions:
        show.map_of(project, partial(stops_map, project.days_stops), "days-stops", height=500)


def problems(plan: ScoredPlan) -> None:
    """The stops that are left out."""
    if left := plan.plan.unserved:
        with st.expander(f"{counted(len(left), 'stop')} not served", icon=":material/warning:"):
            show.table(unserved_table(plan.outcome))


def timetables(project: Project, plan: ScoredPlan) -> None:
    settings = project.settings
    show.table(routes_table(plan.outcome, settings.currency))
    show.table(timetable_table(plan.outcome, settings.confidence))


def timelines(project: Project, plan: ScoredPlan) -> None:
    names = route_names(plan.outcome.problem, plan.plan.routes)
    name = st.selectbox("Route", names, width=240) if len(names) > 1 else "".join(names)
    table = timetable(plan.outcome, project.settings.confidence)
    if len(table):
        show.chart(
            timeline(table[table["vehicle"] == name], project.settings.confidence), "timeline"
        )


def regret(project: Project, plan: ScoredPlan) -> None:
    problem, found = plan.outcome.problem, plan.plan.regret
    if plan.changed:
        st.info("This plan's regret was measured on other inputs. Plan again to see it.")
    elif found is None:
        show.note("Regret is how much longer a plan takes than the best plan in hindsight.")
        solve_button("Measure its regret", partial(measuring, result=plan.result), type="secondary")
    else:
        st.markdown(show.plain(regret_sentence(problem, plan.plan)))
        if problem.stops.has_positions:
            show.map_of(project, partial(regret_map, problem, plan.plan), "regret-map", height=420)
        else:
            show.points(f"Rival: {line}" for line in route_lines(problem, found.rival))
        show.table(regret_legs(problem, plan.plan))
