"""The manager's report: one HTML file that opens offline and prints on A4."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from itt_core.advice import cautions, facts
from itt_core.advice.evidence import Evidence, evidence
from itt_core.advice.recommendation import Recommendation
from itt_core.advice.scorecard import METHOD, closed_days, describe_scorecard
from itt_core.figures import route_tables, tables
from itt_core.figures.backtest_charts import coverage_chart
from itt_core.figures.base_map import Backdrop, page_of
from itt_core.figures.comparison_charts import margin_chart, tour_time_boxplots, trade_off_chart
from itt_core.figures.driven import groups_chart
from itt_core.figures.key_figures import key_figures
from itt_core.figures.route_maps import plan_map
from itt_core.figures.scorecard import weeks_table
from itt_core.model.errors import InputError
from itt_core.project.days import title_of
from itt_core.project.scores import ScoredPlan, distinct
from itt_core.project.state import Project
from itt_core.project.words import RISKY, day_text

# The width of A4 inside the margins, in CSS pixels. Plotly does not redraw for the printer.
_WIDTH_PX = 680
# Three charts share a page, and the first page must keep room for the evidence.
_CHART_PX, _MOST_PLANS = 280, 5
_PAGES = Environment(
    loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined
)


def report_bytes(project: Project, found: Recommendation) -> bytes:
    """The report on the picked plan. If that is not fit to drive, the report opens by saying so."""
    settings, plan, outcome = project.settings, found.pick, found.pick.outcome
    compared = found.compared[:_MOST_PLANS]
    proof, no_proof = _evidence(project)
    closed = closed_days(project)
    data = [*facts.describe_data(project), facts.describe_basis(outcome.problem)]
    drawn = None
    if outcome.problem.stops.has_positions:
        drawn = plan_map(outcome, Backdrop(project))
    page = _PAGES.get_template("report.jinja").render(
        project=project,
        title=title_of(project),
        today=day_text(date.today()),
        recommendation=found,
        faults=cautions.faults(plan),
        warnings=[*cautions.warnings(plan), *cautions.doubts(project)],
        key_figures=key_figures(plan, found.mean, settings.currency),
        comparison=tables.comparison_table(compared, settings.currency, False, found.best),
        simulated=facts.describe_simulation(outcome),
        evidence=proof,
        no_evidence=no_proof,
        scorecard=(describe_scorecard(closed), weeks_table(closed), METHOD) if closed else None,
        trials=tables.trials_table(proof) if proof else None,
        map=drawn and page_of(drawn),
        routes=route_tables.routes_table(outcome, settings.currency),
        unserved=route_tables.unserved_table(outcome),
        charts=_charts(project, found, compared, proof) if outcome.served else {},
        risky=route_tables.risky_stops(outcome, settings.promise_style),
        risky_share=f"{RISKY:.0%}",
        data=data,
        fleet=route_tables.fleet_table(outcome.problem, settings.currency),
        assumptions=[
            *facts.assumptions(project, outcome),
            *(note for note in cautions.small_print(project, plan) if note not in data),
            *(
                []
                if plan.changed
                else [facts.describe_proof(outcome.problem, plan.plan), *plan.plan.notes]
            ),
        ],
        plotly=Markup(get_plotlyjs()),
    )
    return page.encode()


def _evidence(project: Project) -> tuple[Evidence | None, str]:
    if project.dataset.legs is None:
        return None, "There is no log of past drives to test it on."
    try:
        return evidence(project), ""
    except InputError as error:
        return None, str(error)


def _charts(
    project: Project, found: Recommendation, plans: Sequence[ScoredPlan], proof: Evidence | None
) -> dict[str, Markup]:
    settings, every = project.settings, found.candidates
    levels = settings.quantiles
    charts = {}
    if len(distinct(every)) > 1:
        by_time = not plans[0].outcome.problem.stops.has_deadlines
        charts["What reliability costs"] = trade_off_chart(
            every, settings.currency, by_time, found.best
        )
    boxes = f"How long a day takes (boxes from {levels.lower:.0%} to {levels.upper:.0%} of days)"
    charts[boxes] = tour_time_boxplots(plans, levels)
    charts["On time, by the margin allowed"] = margin_chart(plans)
    if proof and proof.driven.is_conclusive:
        along = groups_chart(proof.driven, "Place in the route", settings.margin)
        charts["Did promises hold along the routes really driven?"] = along
    if proof:
        charts["Did the intervals hold on later days?"] = coverage_chart(proof.coverage)
    return {title: _html(figure, at) for at, (title, figure) in enumerate(charts.items())}


def _html(figure: go.Figure, number: int) -> Markup:
    figure.update_layout(width=_WIDTH_PX, height=min(figure.layout.height, _CHART_PX))
    figure.update_layout(font={"family": "system-ui, sans-serif", "size": 12})
    config = {"displayModeBar": False}
    return Markup(
        figure.to_html(
            full_html=False, include_plotlyjs=False, config=config, div_id=f"chart-{number}"
        )
    )
