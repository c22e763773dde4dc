"""Charts that set plans side by side. Plans with the same routes are drawn once."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from itt_core.advice.cautions import labelled
from itt_core.figures.style import (
    ACCENT,
    MUTED,
    chart,
    chart_text,
    faint,
    label_rows,
    strategy_colour,
)
from itt_core.model.intervals import Quantiles
from itt_core.project.scores import ScoredPlan, distinct, joint_name
from itt_core.project.words import STRATEGY_NAMES

_MOST_STOPS = 18
_DASHES = ("solid", "dash", "dot")
_SYMBOLS = ("circle", "diamond-open", "square-open")
_SIDES = {"buffer": "bottom right", "mean": "bottom right", "service-level": "top left"}


def tour_time_boxplots(plans: Sequence[ScoredPlan], quantiles: Quantiles) -> go.Figure:
    """A box per plan of how long a day takes, from the lower to the upper quantile.

    The whiskers reach the shortest and the longest simulated day.
    """
    groups = distinct(plans)
    fleet = plans[0].outcome.problem.fleet
    title = "Vehicle time a day (minutes)" if fleet else "Tour time (minutes)"
    figure = chart(title, "", height=100 + 46 * len(groups))
    for row, (first, *_) in enumerate(groups):
        levels = [0, quantiles.lower, 0.5, quantiles.upper, 1]
        least, lower, median, upper, most = np.quantile(first.outcome.daily_minutes, levels)
        colour = strategy_colour(first.plan.strategy)
        figure.add_box(
            y=[row],
            lowerfence=[least],
            q1=[lower],
            median=[np.clip(median, lower, upper)],
            q3=[upper],
            upperfence=[most],
            orientation="h",
            line_color=colour,
            fillcolor=faint(colour, 0.3),
            hoverinfo="x",
        )
    label_rows(figure, [_name(group) for group in groups])
    return figure.update_layout(showlegend=False).update_xaxes(hoverformat=".1f")


def margin_chart(plans: Sequence[ScoredPlan]) -> go.Figure:
    """A line per plan of the share on time if each stop allowed some minutes more."""
    windows = plans[0].outcome.problem.stops.has_deadlines
    title = "Margin past the window's end" if windows else "Margin promised on the planned arrival"
    figure = chart(f"{title} (minutes)", "On time (% of deliveries)", height=420)
    margins = np.arange(0.0, 46)
    drawn = Counter[str]()
    for group in distinct(plans):
        # A strategy keeps its colour, so its several plans differ in their dashes.
        dash = _DASHES[drawn[strategy := group[0].plan.strategy] % len(_DASHES)]
        drawn[strategy] += 1
        figure.add_scatter(
            x=margins,
            y=100 * group[0].outcome.on_time_by_margin(margins),
            mode="lines",
            name=chart_text(_name(group)),
            line={"color": strategy_colour(strategy), "width": 2.5, "dash": dash},
        )
    figure.update_layout(hovermode="x unified", showlegend=True)
    return figure.update_yaxes(hoverformat=".1f")


def per_stop_chart(plans: Sequence[ScoredPlan]) -> go.Figure:
    """Each stop's chance of being on time with its confidence interval, the riskiest first."""
    groups = distinct(plans)
    levels = [group[0].outcome.service_level_per_stop for group in groups]
    every = dict.fromkeys(stop for each in levels for stop in each)
    worst = {stop: min(each[stop].value for each in levels if stop in each) for stop in every}
    shown = sorted(worst, key=worst.__getitem__)[:_MOST_STOPS]
    figure = chart("On time (% of days)", "", height=420)
    drawn = Counter[str]()
    for group, each in zip(groups, levels, strict=True):
        symbol = _SYMBOLS[drawn[strategy := group[0].plan.strategy] % len(_SYMBOLS)]
        drawn[strategy] += 1
        rows = [row for row, stop in enumerate(shown) if stop in each]
        estimates = [each[shown[row]] for row in rows]
        figure.add_scatter(
            x=[100 * level.value for level in estimates],
            y=rows,
            error_x={
                "array": [100 * (level.high - level.value) for level in estimates],
                "arrayminus": [100 * (level.value - level.low) for level in estimates],
                "width": 0,
            },
            mode="markers",
            name=chart_text(_name(group)),
            marker={"color": strategy_colour(strategy), "size": 8, "symbol": symbol},
            hovertemplate="%{x:.1f}%",
        )
    label_rows(figure, [plans[0].outcome.problem.stops[stop].label for stop in shown])
    return figure.update_layout(showlegend=True)


def trade_off_chart(
    plans: Sequence[ScoredPlan],
    currency: str,
    bad_day: bool = False,
    best: ScoredPlan | None = None,
) -> go.Figure:
    """A point per distinct plan: its price against its service level, or its bad-day time.

    Each point's `customdata` is its place in `distinct(plans)`. `best` is ringed. A plan that
    breaks a rule or leaves out more than `best` does is drawn as a cross.
    """
    fleet = plans[0].outcome.problem.fleet
    figure = chart(
        f"Cost a day ({chart_text(currency)})" if fleet else "Average tour time (minutes)",
        "Time on a bad day (minutes)" if bad_day else "On time (% of deliveries)",
        height=420,
    )
    groups = distinct(plans)
    price = f"%{{x:,.0f}} {chart_text(currency) if fleet else 'minutes'} a day"
    measure = "%{y:,.0f} minutes on a bad day" if bad_day else "%{y:.1f}% on time"
    for strategy in dict.fromkeys(group[0].plan.strategy for group in groups):
        places = [at for at, group in enumerate(groups) if group[0].plan.strategy == strategy]
        places.sort(key=lambda at: groups[at][0].price)
        points = [groups[at][0] for at in places]
        heights = [p.outcome.bad_day_time if bad_day else p.outcome.service_level for p in points]
        scale = 1 if bad_day else 100
        figure.add_scatter(
            x=[point.price for point in points],
            y=[scale * height.value for height in heights],
            error_y={
                "array": [scale * height.half_width for height in heights],
                "color": faint(strategy_colour(strategy), 0.35),
                "width": 0,
            },
            name=STRATEGY_NAMES.get(strategy, "Made by hand"),
            customdata=places,
            text=[chart_text(_short_name(groups[at])) for at in places],
            hovertext=[chart_text(_name(groups[at])) for at in places],
            hovertemplate=f"%{{hovertext}}<br>{price}, {measure}<extra></extra>",
            mode="markers+text+lines" if fleet else "markers+text",
            textposition=_SIDES.get(strategy, "top right"),
            textfont={"size": 11, "color": strategy_colour(strategy)},
            marker={
                "size": 11,
                "color": strategy_colour(strategy),
                "symbol": ["x" if _falls_short(point, best) else "circle" for point in points],
            },
            line={"width": 1, "color": faint(MUTED, 0.6)},
            unselected={"marker": {"opacity": 0.5}, "textfont": {"color": MUTED}},
            cliponaxis=False,
        )
    if best:
        height = (
            best.outcome.bad_day_time.value if bad_day else 100 * best.outcome.service_level.value
        )
        figure.add_scatter(
            x=[best.price],
            y=[height],
            name="Recommended",
            mode="markers",
            marker={"symbol": "circle-open", "size": 22, "color": ACCENT, "line_width": 2},
            hoverinfo="skip",
        )
    prices = [each.price for each in plans]
    room = (0.1 if fleet else 0.25) * (max(prices) - min(prices)) or 1
    figure.update_xaxes(range=[min(prices) - room, max(prices) + room])
    return figure.update_layout(showlegend=True)


def _falls_short(plan: ScoredPlan, best: ScoredPlan | None) -> bool:
    return bool(plan.outcome.violations) or not plan.does_as_much_as(best or plan)


def _name(group: Sequence[ScoredPlan]) -> str:
    """The plans' joint name, saying so if they are out of date or break rules."""
    return labelled(joint_name(group), group[0])


def _short_name(group: Sequence[ScoredPlan]) -> str:
    """The legend names the strategy, so a point on a fleet's curve needs only its setting."""
    first, others = group[0], len({each.name for each in group}) - 1
    if first.outcome.problem.fleet and first.plan.strategy in ("buffer", "service-level"):
        return ", ".join(each.name.partition(" ")[2] or each.name for each in group)
    return first.name + f" and {others} more" * bool(others)
