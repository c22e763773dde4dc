"""The manager's report: one HTML file that opens offline and prints on A4."""

from datetime import date
from pathlib import Path

import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from itt_core.advice import facts
from itt_core.advice.evidence import Evidence, evidence
from itt_core.advice.recommendation import Recommendation
from itt_core.evaluation.timetable import timetable
from itt_core.figures import tables
from itt_core.figures.backtest_charts import coverage_chart
from itt_core.figures.base_map import Backdrop
from itt_core.figures.comparison_charts import margin_chart, tour_time_boxplots, trade_off_chart
from itt_core.figures.key_figures import key_figures
from itt_core.figures.route_maps import plan_map
from itt_core.model.errors import InputError
from itt_core.project.scores import curve_plans, distinct, scored_plans
from itt_core.project.state import Project
from itt_core.project.words import RISKY, day_text, listed

# The width of A4 inside the margins, in CSS pixels. Plotly does not redraw for the printer.
_WIDTH_PX = 680
# Three charts share a page, and the first page must keep room for the evidence.
_CHART_PX, _MOST_PLANS = 280, 5
_PAGES = Environment(
    loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined
)


def report_bytes(project: Project, recommendation: Recommendation) -> bytes:
    settings, outcome = project.settings, recommendation.pick.outcome
    problem, stops = outcome.problem, timetable(outcome, settings.confidence)
    first = filter(None, (recommendation.pick, recommendation.mean, recommendation.buffer))
    beside = list({each.name: each for each in (*first, *scored_plans(project))}.values())[
        :_MOST_PLANS
    ]
    proof, no_proof = _evidence(project)
    drawn = None
    if problem.stops.has_positions:
        drawn = plan_map(outcome, settings.confidence, Backdrop(False, project.dataset.footprint))
    page = _PAGES.get_template("report.jinja").render(
        project=project,
        today=day_text(date.today()),
        recommendation=recommendation,
        changed=listed(recommendation.pick.changed),
        key_figures=key_figures(recommendation.pick, recommendation.mean, settings.currency),
        comparison=tables.comparison_table(beside, settings.currency, expert=False),
        simulated=facts.describe_simulation(outcome),
        evidence=proof,
        no_evidence=no_proof,
        trials=tables.trials_table(proof) if proof else None,
        map=drawn and drawn.get_root().render(),
        routes=tables.routes_table(outcome, settings.currency),
        unserved=tables.unserved_table(outcome),
        charts=_charts(project, proof),
        risky=tables.risky_stops(stops, settings.confidence),
        risky_share=f"{RISKY:.0%}",
        data=[*facts.describe_data(project), facts.describe_basis(problem)],
        assumptions=[
            *facts.assumptions(project, outcome),
            facts.describe_proof(problem, outcome.plan),
            *outcome.plan.notes,
        ],
        plotly=Markup(get_plotlyjs()),
    )
    return page.encode()


def _evidence(project: Project) -> tuple[Evidence | None, str]:
    try:
        return evidence(project), ""
    except InputError as error:
        return None, str(error)


def _charts(project: Project, proof: Evidence | None) -> dict[str, Markup]:
    settings, plans, every = project.settings, scored_plans(project), curve_plans(project)
    levels = settings.quantiles
    charts = {}
    if len(distinct(every)) > 1:
        by_time = not plans[0].outcome.problem.stops.has_deadlines
        charts["What reliability costs"] = trade_off_chart(every, settings.currency, by_time)
    boxes = f"How long a day takes (boxes from {levels.lower:.0%} to {levels.upper:.0%} of days)"
    charts[boxes] = tour_time_boxplots(plans, levels)
    charts["On time, by the margin allowed"] = margin_chart(plans)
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
