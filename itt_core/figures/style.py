"""The colours, layout and safe text that all charts share."""

import html

import plotly.graph_objects as go

# From Okabe and Ito's and Paul Tol's palettes, which are safe for colour-blind readers.
_STRATEGY_COLOURS = {
    "mean": "#7A8591",
    "worst-case": "#D55E00",
    "hmu": "#0072B2",
    "regret": "#56B4E9",
    "exact": "#8570D6",
    "pessimism": "#CC79A7",
    "buffer": "#E69F00",
    "service-level": "#009E73",
}
_ROUTE_COLOURS = (
    "#0072B2",
    "#117733",
    "#AA4499",
    "#997700",
    "#332288",
    "#2A9D8F",
    "#882255",
    "#555555",
)
ACCENT = "#0072B2"
MUTED = "#8A939E"
RISK = "#CC3311"


def strategy_colour(strategy: str) -> str:
    """A strategy's colour, which is the same in every figure."""
    return _STRATEGY_COLOURS.get(strategy, "#A6761D")


def route_colour(number: int) -> str:
    """The colour of the route at this place in a plan."""
    return _ROUTE_COLOURS[number % len(_ROUTE_COLOURS)]


def faint(colour: str, opacity: float = 0.2) -> str:
    """A `#rrggbb` colour made partly transparent."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def chart_text(text: str) -> str:
    """Escape users' text for Plotly, which would read tags, `$maths$` and `%{fields}` in it."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def chart(x_title: str, y_title: str, height: int = 360) -> go.Figure:
    """An empty chart. It sets no background or text colour, so that it follows the page's theme."""
    return go.Figure(
        layout={
            "template": "none",
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
            "legend": {"orientation": "h", "yanchor": "bottom", "y": 1.02, "x": 0},
            "xaxis": {"title": x_title, "automargin": True, "zeroline": False},
            "yaxis": {"title": y_title, "automargin": True, "zeroline": False},
        }
    )


def label_rows(figure: go.Figure, labels: list[str]) -> None:
    """Name the rows 0, 1, 2 and so on from the top. Rows may share a name."""
    figure.update_yaxes(
        tickvals=list(range(len(labels))),
        ticktext=[chart_text(shortened(label, 46)) for label in labels],
        range=[len(labels) - 0.4, -0.6],
        showgrid=False,
    )


def shortened(text: str, length: int) -> str:
    """The text cut to `length` characters, with an ellipsis if it was longer."""
    return text if len(text) <= length else text[: length - 1] + "…"
