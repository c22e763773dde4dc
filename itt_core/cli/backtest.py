"""`itt backtest`"""

from pathlib import Path
from typing import Annotated

import typer

from itt_core.advice.evidence import Evidence, evidence, savings
from itt_core.advice.proof import SAVINGS_LIMITS, describe_savings
from itt_core.cli.flags import with_flags
from itt_core.cli.printing import print_json, print_table
from itt_core.cli.project_flags import Json, day_flags, with_log
from itt_core.cli.reading import progress_printer, reading_flags, tell
from itt_core.cli.travel_flags import parse_date
from itt_core.evaluation.coverage import CLAIMS
from itt_core.evaluation.savings import Savings
from itt_core.figures import driven
from itt_core.figures.tables import coverage_table, trials_table
from itt_core.project.state import Project
from itt_core.project.tasks import backtesting
from itt_core.readers import ReadOptions


@with_flags(project=day_flags, reading=reading_flags)
def backtest(
    log: Annotated[list[Path], typer.Argument(help="Pings, trips or legs.")],
    project: Project,
    reading: ReadOptions,
    split: Annotated[
        str | None, typer.Option(help="The first test day; else the last 30% of drives.")
    ] = None,
    strategy: Annotated[list[str] | None, typer.Option(help="One to replay. Repeat.")] = None,
    with_savings: Annotated[
        bool, typer.Option("--savings", help="Also plan the later days' own trips anew.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Learn from the days before a date, and test promises, intervals and plans on the rest."""
    project = with_log(project, log, reading).set(
        split=parse_date(split) if split else None,
        strategies=tuple(strategy or project.settings.strategies),
    )
    first_test_day = evidence(project).coverage.split
    found = evidence(backtesting(project, first_test_day).run(project, progress_printer()))
    for warning in found.warnings:
        tell(warning)
    if as_json and not found.driven.is_conclusive:
        tell(found.on_driven)
    saved, margin = savings(project) if with_savings else None, project.settings.margin
    if as_json:
        print_json(_document(found, margin) | ({"savings": _savings(saved)} if saved else {}))
        return
    print(found.on_driven)
    print_table("Promises on the routes really driven", driven.levels_table(found.driven, margin))
    for grouping in driven.GROUPINGS if found.driven.routes else ():
        table = driven.groups_table(found.driven, grouping, margin)
        print_table(f"90% windows by {grouping.lower()}", table)
    if saved:
        print_table("The order driven, and ours", driven.savings_table(saved))
        print(f"\n{describe_savings(saved)} {SAVINGS_LIMITS}")
    print(f"\n{found.on_intervals}")
    print_table("Intervals; a lower score is better", coverage_table(found.coverage))
    if found.trials:
        print_table("Plans, replayed on later days", trials_table(found))
        print(f"\n{found.on_filling}")


def _savings(saved: Savings) -> dict[str, object]:
    days = saved.days.to_dict("records")
    return {"share": saved.share if days else None, "days": days, "limits": SAVINGS_LIMITS}


def _document(found: Evidence, margin: float) -> dict[str, object]:
    coverage = found.coverage
    return {
        "split": coverage.split,
        "driven": {
            "routes": found.driven.routes,
            "arrivals": len(found.driven.arrivals),
            "visits": found.driven.visits,
            "days": found.driven.days,
            "coverage": found.driven.rows,
            "fixed_margin": found.driven.with_margin(margin).rows,
            "conclusive": found.driven.is_conclusive,
        },
        "fitted": {"days": coverage.fitted_days, "legs": coverage.fitted_legs},
        "later": {"days": coverage.later_days, "legs": coverage.later_legs},
        "drift": coverage.drift,
        "coverage": coverage.rows,
        "plans": [
            {
                "strategy": each.plan.strategy,
                "days": trial.days,
                "legs": trial.legs,
                "promised": {
                    "service_level": trial.promised.service_level,
                    "minutes": trial.promised.tour_time,
                    "lateness": trial.promised.lateness,
                },
                "kept": {
                    "service_level": trial.service_level,
                    "minutes": trial.tour_time,
                    "lateness": trial.lateness,
                },
                "tour_times": [{"claimed": c, "kept": trial.time_kept(c)} for c in CLAIMS],
            }
            for each, trial in found.trials
        ],
        "warnings": found.warnings,
    }
