"""`itt evaluate`"""

from dataclasses import asdict
from typing import Annotated

import pandas as pd
import typer

from itt_core.cli.flags import with_flags
from itt_core.cli.printing import print_json, print_table
from itt_core.cli.project_flags import Json, project_flags, split_ids
from itt_core.cli.reading import tell
from itt_core.evaluation.given_plans import given_plan, violations
from itt_core.model.plan import Route
from itt_core.project.derived import problem_of
from itt_core.project.state import Project
from itt_core.project.words import counted, regret_text
from itt_core.schedule.evaluate import total_cost_on
from itt_core.solvers import measure_regret, worst_scenario


@with_flags(project=project_flags)
def evaluate(
    project: Project,
    route: Annotated[list[str], typer.Option(help="Stop ids in order: 1,2,3. One per vehicle.")],
    as_json: Json = False,
) -> None:
    """Score given routes: their cost on mean and on upper times, and their regret."""
    problem = problem_of(project)
    plan = given_plan(problem, [Route(split_ids(each), problem.start) for each in route])
    if plan.unserved:
        # The rival must serve the same stops, or the comparison would mean nothing.
        tell(f"Leaving out {counted(len(plan.unserved), 'stop')} that no route names.")
        served = tuple(stop for each in plan.routes for stop in each.stops)
        problem = problem_of(project.set(stop_ids=served))
    for broken in violations(problem, plan):
        tell(broken)
    regret = measure_regret(problem, plan.routes, project.settings.options)
    worst = worst_scenario(problem, plan.routes)
    costs = {
        "mean": total_cost_on(problem, plan.routes, problem.intervals.mean),
        "upper": total_cost_on(problem, plan.routes, worst),
        "rival": total_cost_on(problem, regret.rival, worst),
    }
    rival = [each.stops for each in regret.rival]
    if as_json:
        found = {"regret": regret.minutes, "proven": regret.proven, "rival_routes": rival}
        print_json({**costs, **found})
        return
    print(f"Regret: {regret_text(regret)}\nRival: {' | '.join(map(','.join, rival))}")
    rows = ({"": name, **asdict(cost)} for name, cost in costs.items())
    print_table("Minutes", pd.DataFrame(rows).round(2))
