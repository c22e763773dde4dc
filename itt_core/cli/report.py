"""`itt report`"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from itt_core.advice.evidence import evidence
from itt_core.cli.flags import with_flags
from itt_core.cli.project_flags import project_flags
from itt_core.cli.promise_flags import promise_flags, promising
from itt_core.cli.reading import progress_printer, tell
from itt_core.evaluation.customer_windows import PromiseStyle
from itt_core.exports.formats import format_of
from itt_core.model.errors import InputError
from itt_core.project import tasks
from itt_core.project.state import Project


@with_flags(project=project_flags, style=promise_flags)
def report(
    project: Project,
    style: PromiseStyle,
    output: Annotated[
        Path, typer.Option("-o", "--output", help="The .html report, or a .itt project.")
    ],
    strategy: Annotated[
        str | None, typer.Option(help="The plan to hand over; else the one the figures favour.")
    ] = None,
    name: Annotated[str, typer.Option(help="The report's title.")] = "Delivery plan",
    curve: Annotated[
        bool, typer.Option("--curve", help="Also solve a range of buffers and targets.")
    ] = False,
) -> None:
    """Plan, compare with mean times and a flat buffer, backtest, and write a manager's report."""
    export, settings, show = format_of(output), project.settings, progress_printer()
    project = replace(promising(project, style), name=name).set(
        strategies=tuple(
            dict.fromkeys(["mean", "buffer", *([strategy] if strategy else settings.strategies)])
        ),
        hand_over=strategy and tasks.plan_name(strategy, settings.options),
    )
    project = tasks.planning(project).run(project, show)
    if curve:
        project = tasks.curve(project).run(project, show)
    try:
        project = tasks.backtesting(project, evidence(project).coverage.split).run(project, show)
    except InputError as error:
        tell(f"The report has no backtest. {error}")
    export.write(project, output)
    tell(f"Wrote {output}.")
