"""A tour through the case study's city."""

import plotly.graph_objects as go

from itt_core.evaluation.case_network import BORDER_KM, Network
from itt_core.figures.style import MUTED, chart, faint, strategy_colour
from itt_core.model.plan import Plan


def network_chart(network: Network, plan: Plan) -> go.Figure:
    """The city's border and places, with the plan's tour drawn through them."""
    figure = chart("East (km)", "North (km)", height=320)
    figure.add_shape(
        type="circle",
        **{"x0": -BORDER_KM, "y0": -BORDER_KM, "x1": BORDER_KM, "y1": BORDER_KM},
        line={"color": MUTED, "dash": "dash", "width": 1},
        fillcolor=faint(MUTED, 0.12),
        layer="below",
    )
    rows = [0, *map(int, plan.routes[0].stops), 0]
    colour = strategy_colour(plan.strategy)
    figure.add_scatter(
        x=network.xy_km[rows, 0],
        y=network.xy_km[rows, 1],
        mode="lines+markers+text",
        text=[str(row or "D") for row in rows],
        textfont={"color": "#FFFFFF", "size": 10},
        marker={"size": 18, "symbol": ["circle" if row else "square" for row in rows]},
        line={"color": colour, "width": 2},
        hoverinfo="skip",
    )
    figure.update_xaxes(showgrid=False).update_yaxes(scaleanchor="x", showgrid=False)
    return figure.update_layout(margin_t=5)
