"""`itt case-study`"""

from dataclasses import asdict
from typing import Annotated

import typer

from itt_core.cli.printing import print_json, print_table
from itt_core.cli.project_flags import Json
from itt_core.cli.reading import progress_printer
from itt_core.evaluation.case_network import OUR_LAYOUT
from itt_core.evaluation.case_study import SPREADS, Experiment, ResultRow
from itt_core.evaluation.worked_example import example_rows
from itt_core.figures import case_tables
from itt_core.solvers.batch import solve_all


def case_study(
    spread: Annotated[
        list[float] | None, typer.Option(help="An arterial's deviation over its mean. Repeat.")
    ] = None,
    samples: Annotated[int, typer.Option(min=2, max=10_000, help="Observations a leg.")] = 500,
    scenarios: Annotated[int, typer.Option(min=2, max=100_000, help="Days to test on.")] = 100,
    layouts: Annotated[int, typer.Option(min=0, max=1000, help="Random cities to survey.")] = 100,
    seed: Annotated[int, typer.Option(min=0, max=2**20)] = 0,
    as_json: Json = False,
) -> None:
    """The paper's worked example and its experiment, computed afresh."""
    experiment = Experiment(
        spreads=tuple(spread or SPREADS),
        samples=samples,
        scenarios=scenarios,
        layouts=layouts,
        seed=seed,
    )
    show = progress_printer()
    example = example_rows()
    rows = experiment.table(solve_all(experiment.table_requests()))
    patterns = experiment.survey(solve_all(experiment.survey_requests(), lambda _, p: show(p)))
    if as_json:
        print_json(
            {
                "note": OUR_LAYOUT,
                "worked_example": [
                    asdict(row)
                    | {"regret_without_windows": row.regret_without_windows, "regret": row.regret}
                    for row in example
                ],
                "table_3": [_document(row) for row in rows],
                "random_layouts": patterns,
            }
        )
        return
    print(OUR_LAYOUT)
    print_table("Table 1: minutes on midpoints", case_tables.table_1(example))
    print_table("Table 2: minutes without windows", case_tables.table_2_without_windows(example))
    print_table("Table 2: minutes with windows", case_tables.table_2_with_windows(example))
    print_table("Table 3: simulated, beside the paper's", case_tables.table_3(rows))
    print_table("Border crossings in random cities", case_tables.pattern_table(patterns))


def _document(row: ResultRow) -> dict[str, object]:
    figures = {name: value for name, value in vars(row).items() if name != "plan"}
    return {"strategy": row.plan.strategy, "stops": row.plan.routes[0].stops, **figures}
