"""`itt evaluate`"""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from itt_core.cli.flags import with_flags
from itt_core.cli.plan_output import plan_document, plan_notes, print_plan
from itt_core.cli.printing import print_json, print_table
from itt_core.cli.project_flags import Json, project_flags, split_ids
from itt_core.cli.reading import tell
from itt_core.evaluation.given_plans import given_plan
from itt_core.model.errors import InputError
from itt_core.model.plan import Plan, Regret, Route
from itt_core.model.problem import Problem
from itt_core.project.derived import problem_of
from itt_core.project.scores import scored_plans
from itt_core.project.state import Project
from itt_core.project.words import counted, regret_text
from itt_core.readers import read_routes
from itt_core.schedule.evaluate import Cost, total_cost_on
from itt_core.solvers import measure_regret, worst_scenario

_COST_NAMES = {
    "mean": "These routes on mean times",
    "upper": "These routes when their own legs are slow",
    "rival": "The best routes in that case (the rival)",
}


@with_flags(project=project_flags)
def evaluate(
    project: Project,
    route: Annotated[
        list[str] | None, typer.Option(help="Stop ids in order: 1,2,3. One per vehicle.")
    ] = None,
    plan: Annotated[
        Path | None, typer.Option(help="In place of --route: a table with vehicle and stop.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Score given routes: the rules they break, how punctual they are, their cost and regret."""
    if bool(route) == bool(plan):
        raise InputError("Give the routes in one way: as a file with --plan, or with --route.")
    problem = problem_of(project)
    # A departure of NaN is one that was not given.
    routes = [Route(split_ids(each), math.nan) for each in route or ()]
    read: list[str] = []
    if plan:
        routes = [*read_routes(plan, fleet=problem.fleet, stops=problem.stops, on_note=read.append)]
    given = given_plan(problem, routes, read)
    if not given.routes:
        raise InputError("The routes serve no stop. List the ids of the stops in driving order.")
    (scored,) = scored_plans(project.with_given("Given", given))
    notes = plan_notes(project, scored)
    if given.unserved:
        # The rival must serve the same stops, or the comparison would mean nothing.
        notes.append(f"Leaving out {counted(len(given.unserved), 'stop')} that no route names.")
        served = problem.stops.customers_among(s for each in given.routes for s in each.stops)
        problem = problem_of(project.set(stop_ids=served))
    regret = None
    try:
        regret = measure_regret(problem, given.routes, project.settings.options)
    except InputError as error:
        notes.append(f"The regret was not measured. {error}")
    for note in (*(each.message for each in given.violations if as_json), *notes):
        tell(note)

    costs = _costs(problem, given, regret)
    rival = [each.stops for each in regret.rival] if regret else []
    if as_json:
        found = {"regret": regret and regret.minutes, "proven": bool(regret and regret.proven)}
        shared = plan_document(scored.outcome)
        print_json({**costs, **found, "rival_routes": rival, **shared, "notes": notes})
        return
    if regret:
        print(f"Regret: {regret_text(regret)}\nRival: {' | '.join(map(','.join, rival))}")
    rows = ({"": _COST_NAMES[key], **asdict(cost)} for key, cost in costs.items() if cost)
    print_table("Minutes", pd.DataFrame(rows).round(2))
    print_plan(scored.outcome, project.settings)


def _costs(problem: Problem, plan: Plan, regret: Regret | None) -> dict[str, Cost | None]:
    worst = worst_scenario(problem, plan.routes)
    return {
        "mean": total_cost_on(problem, plan.routes, problem.intervals.mean),
        "upper": total_cost_on(problem, plan.routes, worst),
        "rival": total_cost_on(problem, regret.rival, worst) if regret else None,
    }
