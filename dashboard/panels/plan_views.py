"""One plan in detail."""

from functools import partial

import streamlit as st

from dashboard.session import current
from dashboard.widgets import plans, show
from dashboard.widgets.files import take_files
from dashboard.widgets.jobs import solve_button
from dashboard.widgets.plan_picker import turn_to
from itt_core.advice.facts import describe_proof, describe_simulation, route_lines
from itt_core.evaluation.given_plans import GIVEN, given_plan
from itt_core.figures.data_maps import stops_map
from itt_core.figures.regret import regret_legs, regret_map, regret_sentence
from itt_core.figures.route_tables import routes_table, timetable_table, unserved_table
from itt_core.figures.tables import comparison_table
from itt_core.project.scores import ScoredPlan, scored_plans
from itt_core.project.state import Project
from itt_core.project.tasks import measuring
from itt_core.project.words import counted
from itt_core.readers import read_routes

_UPLOADED = "Driven today"
_MOST_UNFOLDED = 10


def days_stops(project: Project) -> None:
    if project.days_stops.has_positions:
        show.map_of(project, partial(stops_map, project.days_stops), "days-stops", height=500)


def small_print(project: Project, plan: ScoredPlan) -> None:
    """What the plan's figures rest on, and what was assumed."""
    solved = not plan.changed and plan.plan.strategy != GIVEN
    proof = describe_proof(plan.outcome.problem, plan.plan) if solved else ""
    show.note(describe_simulation(plan.outcome), proof, *(() if plan.changed else plan.plan.notes))
    plans.assumptions(project, plan)


def routes(project: Project, plan: ScoredPlan) -> None:
    show.table(routes_table(plan.outcome, project.settings.currency))
    if left := plan.plan.unserved:
        st.markdown(f"**{counted(len(left), 'stop')} not served**")
        rows = unserved_table(plan.outcome).to_numpy()
        with st.container(height=320 if len(rows) > _MOST_UNFOLDED else "content", border=False):
            show.points(f"{name}: {why}" for name, why in rows)


def timetables(project: Project, plan: ScoredPlan) -> None:
    show.table(timetable_table(plan.outcome, project.settings.promise_style))


def own_plan(project: Project, plan: ScoredPlan) -> None:
    """A plan from a file, such as the one driven today, scored beside the solved ones."""
    hint = "A row per stop in driving order, with columns vehicle and stop."
    if files := take_files("The plan driven today", hint):
        notes: list[str] = []
        routes = read_routes(
            files[0], fleet=project.settings.fleet, stops=project.stops, on_note=notes.append
        )
        given = given_plan(plan.outcome.problem, routes, notes)
        current().update(lambda now: now.with_given(_UPLOADED, given))
        turn_to(_UPLOADED)
        st.rerun()
    show.note(hint)
    show.table(comparison_table(scored_plans(project), project.settings.currency, expert=False))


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
