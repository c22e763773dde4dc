"""The choices that shape the intervals."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from dashboard.widgets import show
from dashboard.widgets.bound import NUMBER, PERCENT, SOME_OR_ALL, Form, bound, setting
from itt_core.model.intervals import LegType, leg_types
from itt_core.project.roads import network_of
from itt_core.project.state import Project
from itt_core.project.stays import shows_stays
from itt_core.project.words import METHOD_NAMES

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_ALL_HOURS = (0, 24)
_HOURS = Form(
    lambda hours: tuple(map(round, hours or _ALL_HOURS)),
    lambda hours: None if hours == _ALL_HOURS else hours,
)
# With more zones than this, a slider for each pair of them would bury the page.
_MOST_LEG_TYPES = 15


def travel_settings(project: Project) -> None:
    if not shows_stays(project):
        setting(
            st.slider,
            "Assumed spread of stays",
            "stay_spread",
            *(0, 100),
            form=Form(lambda share: PERCENT.shown(share or 0), PERCENT.stored),
            format="%d%%",
            help="A stay's standard deviation, as a share of its service time. At 0, service "
            "times are exact. A log of pings shows the real spread instead.",
        )
    if project.dataset.table is not None:
        show.note("The intervals of drives come from your table.")
        return
    _quantiles(project)
    if project.dataset.legs is None:
        if network_of(project) and project.settings.road_factor:
            setting(
                st.number_input,
                "Times the free-flow time",
                "road_factor",
                *(0.5, 6.0),
                form=NUMBER,
                step=0.1,
                help="Roads give the time on empty streets. City drives take 2 to 2.5 times that.",
            )
        else:
            setting(st.number_input, "Assumed speed (km/h)", "speed_kmh", 1.0, 130.0, form=NUMBER)
        setting(
            st.slider,
            "Assumed spread",
            "spread",
            *(0, 100),
            form=PERCENT,
            format="%d%%",
            help="A leg's standard deviation, as a share of its mean time.",
        )
        return
    setting(
        st.radio,
        "Method",
        "method",
        list(METHOD_NAMES),
        format_func=METHOD_NAMES.get,
        help="The pooled model learns from all drives at once, so it also knows legs that were "
        "rarely or never driven. The paper takes each leg's own quantiles.",
    )
    with st.expander("Which drives count"):
        _filters(project.dataset.legs)


def _quantiles(project: Project) -> None:
    levels = project.settings.quantiles
    slider = partial(st.slider, min_value=0, max_value=100, format="%d%%")
    bound(
        slider,
        "Quantiles",
        _percents(levels.lower, levels.upper),
        partial(_with_levels, None),
        help="An interval runs between these two quantiles of a leg's time. From 5% to 95% "
        "holds 9 in 10 drives.",
    )
    types = leg_types(project.days_stops)
    if 1 < len(types) <= _MOST_LEG_TYPES:
        own = {row[:2]: row[2:] for row in levels.by_type}
        with st.expander("Quantiles by type of leg"):
            for zones in types:
                bound(
                    slider,
                    " ↔ ".join(show.plain(zone or "no zone") for zone in zones),
                    _percents(*own.get(zones, (levels.lower, levels.upper))),
                    partial(_with_levels, zones),
                )


def _percents(lower: float, upper: float) -> tuple[int, int]:
    return round(100 * lower), round(100 * upper)


def _with_levels(zones: LegType | None, project: Project, percents: tuple[int, int]) -> Project:
    """A type of leg set to the overall levels follows them again."""
    levels, lower, upper = project.settings.quantiles, percents[0] / 100, percents[1] / 100
    if zones is None:
        return project.set(quantiles=replace(levels, lower=lower, upper=upper))
    rows = [row for row in levels.by_type if row[:2] != zones]
    if (lower, upper) != (levels.lower, levels.upper):
        rows.append((*zones, lower, upper))
    return project.set(quantiles=replace(levels, by_type=tuple(rows)))


def _filters(legs: pd.DataFrame) -> None:
    if legs.empty:
        return
    span = {
        "min_value": legs["departure"].min().date(),
        "max_value": legs["departure"].max().date(),
    }
    setting(st.date_input, "From", "log_filter.first_day", None, **span)
    setting(st.date_input, "Until", "log_filter.last_day", None, **span)
    many = partial(setting, st.multiselect, form=SOME_OR_ALL, placeholder="All")
    many("Weekdays", "log_filter.weekdays", range(7), format_func=_WEEKDAYS.__getitem__)
    setting(st.slider, "Hours of departure", "log_filter.hours", *_ALL_HOURS, form=_HOURS)
    if len(vehicles := sorted(legs["vehicle"].unique())) > 1:
        many("Vehicles", "log_filter.vehicles", vehicles)
    setting(
        st.toggle,
        "Leave out outliers",
        "log_filter.drop_outliers",
        help="Drives far beyond an ordinary jam, such as one with a lunch on the way.",
    )
