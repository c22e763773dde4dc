"""`itt plan`"""

from pathlib import Path
from typing import Annotated

import typer

from itt_core.advice.facts import describe_basis, describe_proof
from itt_core.cli.flags import with_flags
from itt_core.cli.printing import print_json, print_table
from itt_core.cli.project_flags import Json, project_flags
from itt_core.cli.reading import progress_printer, tell
from itt_core.evaluation.timetable import timetable
from itt_core.exports.formats import format_of
from itt_core.figures.tables import figures_of, routes_table, timetable_table, unserved_table
from itt_core.model.clock import format_clock
from itt_core.project.scores import ScoredPlan, scored_plans
from itt_core.project.settings import Settings
from itt_core.project.state import Project
from itt_core.project.tasks import planning
from itt_core.solvers import STRATEGIES


@with_flags(project=project_flags)
def plan(
    project: Project,
    strategy: Annotated[str, typer.Option(help=f"One of {', '.join(STRATEGIES)}.")],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="Also write .csv, .xlsx, .gpx, .geojson.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Plan the day's routes."""
    export = format_of(output) if output else None
    project = project.set(strategies=(strategy,))
    project = planning(project).run(project, progress_printer())
    (solved,) = scored_plans(project)
    for note in (describe_basis(solved.outcome.problem), *solved.plan.notes):
        tell(note)
    if output and export:
        export.write(project, output)
    if as_json:
        print_json(_document(solved))
    else:
        _print_text(solved, project.settings)


def _document(solved: ScoredPlan) -> dict[str, object]:
    plan, outcome = solved.plan, solved.outcome
    return {
        "strategy": plan.strategy,
        "routes": [
            {"stops": each.stops, "departure": format_clock(each.departure)} for each in plan.routes
        ],
        "unserved": plan.unserved,
        "regret": plan.regret and plan.regret.minutes,
        "regret_lower_bound": plan.regret and plan.regret.lower_bound,
        "regret_proven": plan.regret and plan.regret.proven,
        "proven": plan.proven,
        "simulated": {
            "days": outcome.days,
            "service_level": outcome.service_level,
            "minutes": outcome.tour_time,
            "lateness": outcome.lateness,
            "cost": outcome.cost if outcome.problem.fleet else None,
        },
        "notes": plan.notes,
    }


def _print_text(solved: ScoredPlan, settings: Settings) -> None:
    outcome, confidence = solved.outcome, settings.confidence
    print(f"{solved.name}. {describe_proof(outcome.problem, solved.plan)}")
    print(f"\nOn {outcome.days:,} simulated days, with 95% confidence intervals")
    for name, figure in figures_of(outcome, settings.currency).items():
        if figure:
            print(f"  {name}: {figure}")
    print_table("Routes", routes_table(outcome, settings.currency))
    print_table("Timetable", timetable_table(timetable(outcome, confidence), confidence))
    print_table("Left out", unserved_table(outcome))
