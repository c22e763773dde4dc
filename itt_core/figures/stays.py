"""Charts and tables of the time at stops, and of what makes a plan uncertain."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from itt_core.figures.leg_charts import interval_boxes
from itt_core.figures.style import ACCENT, chart, label_rows
from itt_core.model.stops import Stops

_STAY_COLOUR = "#AA4499"


def stay_boxplots(stops: Stops, stays: pd.DataFrame, seen: Mapping[str, np.ndarray]) -> go.Figure:
    """A box per row of `stays`, over the stays that the log shows there."""
    times = (stays[name].to_numpy() for name in ("lower", "mean", "upper"))
    observed = [seen.get(stop_id, np.empty(0)) for stop_id in stays["stop"]]
    labels = [stops[stop_id].label for stop_id in stays["stop"]]
    return interval_boxes("Stay (minutes)", "Observed stays", labels, np.array([*times]), observed)


def stays_table(stops: Stops, stays: pd.DataFrame) -> pd.DataFrame:
    basis = np.select(
        [stays["given"], stays["visits"] > 0], ["given in the list", "own visits"], "other visits"
    )
    return pd.DataFrame(
        {
            "Stop": [stops.caption(stop_id) for stop_id in stays["stop"]],
            "Mean (min)": stays["mean"].round(1).to_numpy(),
            "Lower (min)": stays["lower"].round(1).to_numpy(),
            "Upper (min)": stays["upper"].round(1).to_numpy(),
            "Visits": stays["visits"].to_numpy(),
            "Mean from": basis,
        }
    )


def sources_chart(stops: Stops, sources: pd.DataFrame) -> go.Figure:
    """A bar per row of `sources_of_spread`."""
    figure = chart("Share of the plan's variance (%)", "", height=110 + 27 * len(sources))
    is_stay = (sources["origin"] == "").to_numpy()
    for name, rows, colour in (("Stay", is_stay, _STAY_COLOUR), ("Drive", ~is_stay, ACCENT)):
        part = sources[rows]
        figure.add_bar(
            x=100 * part["share"],
            y=np.flatnonzero(rows),
            text=[f"{row.mean:.0f} ± {row.deviation:.1f} min" for row in part.itertuples()],
            orientation="h",
            name=name,
            marker_color=colour,
            hovertemplate="%{x:.1f}%<extra></extra>",
        )
    labels = [
        f"{stops[origin].label} → {stops[stop].label}" if origin else f"at {stops[stop].label}"
        for origin, stop in zip(sources["origin"], sources["stop"], strict=True)
    ]
    label_rows(figure, labels)
    return figure.update_layout(barmode="overlay", showlegend=True)


def places_table(places: pd.DataFrame) -> pd.DataFrame:
    """The places of `regular_places`, for a planner to read."""
    return pd.DataFrame(
        {
            "Place": places["name"],
            "Taken for": places["kind"],
            "Visits": places["visits"],
            "Usual stay (min)": places["usual_min"],
            "Nights": places["nights"],
            "Latitude": places["lat"],
            "Longitude": places["lon"],
        }
    ).dropna(axis=1, how="all")
