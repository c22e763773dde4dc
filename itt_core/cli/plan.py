"""`itt plan`"""

from pathlib import Path
from typing import Annotated

import typer

from itt_core.advice.cautions import labelled
from itt_core.advice.facts import describe_basis, describe_proof
from itt_core.cli.flags import with_flags
from itt_core.cli.plan_output import plan_document, plan_notes, print_plan
from itt_core.cli.printing import print_json
from itt_core.cli.project_flags import Json, project_flags
from itt_core.cli.promise_flags import promise_flags, promising
from itt_core.cli.reading import progress_printer, tell
from itt_core.evaluation.customer_windows import PromiseStyle
from itt_core.exports.formats import format_of
from itt_core.model.plan import Plan
from itt_core.project.scores import scored_plans
from itt_core.project.state import Project
from itt_core.project.tasks import planning
from itt_core.solvers import STRATEGIES


@with_flags(project=project_flags, style=promise_flags)
def plan(
    project: Project,
    style: PromiseStyle,
    strategy: Annotated[str, typer.Option(help=f"One of {', '.join(STRATEGIES)}.")],
    output: Annotated[
        Path | None, typer.Option("-o", "--output", help="Also write .csv, .xlsx, .gpx, .geojson.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Plan the day's routes."""
    export = format_of(output) if output else None
    project = promising(project, style).set(strategies=(strategy,))
    project = planning(project).run(project, progress_printer())
    (solved,) = scored_plans(project)
    outcome, notes = solved.outcome, plan_notes(project, solved)
    broken = [each.message for each in outcome.violations if as_json]
    for note in (describe_basis(outcome.problem), *broken, *notes):
        tell(note)
    if output and export:
        export.write(project, output)
    if as_json:
        print_json(_strategy_document(solved.plan) | plan_document(outcome) | {"notes": notes})
        return
    proof = describe_proof(outcome.problem, solved.plan) if outcome.served else ""
    print(f"{labelled(solved.name, solved)}. {proof}".strip())
    print_plan(outcome, project.settings)


def _strategy_document(solved: Plan) -> dict[str, object]:
    regret = solved.regret
    return {
        "strategy": solved.strategy,
        "proven": solved.proven,
        "regret": regret and regret.minutes,
        "regret_lower_bound": regret and regret.lower_bound,
        "regret_proven": regret and regret.proven,
    }
